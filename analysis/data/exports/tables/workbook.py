"""Read the sheets of an .xlsx or .xls workbook."""

import datetime
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import Any

import pandas as pd

from analysis.data.exports import limits
from analysis.data.exports.tables import header as headers
from analysis.data.exports.tables import thresholds as th
from analysis.data.exports.tables.columns import Choices
from analysis.data.exports.tables.decimals import decimal_mark
from analysis.data.exports.tables.header import NotAnExportError, Table

_LONGEST_DURATION = datetime.timedelta(days=th.LONGEST_DURATION_DAYS)


def read_workbook(
    path: Path, choices: Choices, budget: limits.Budget
) -> list[Table | NotAnExportError]:
    return [_read_sheet(source, rows, choices, budget) for source, rows in sheets(path)]


def sheets(path: Path) -> Iterator[tuple[str, Iterator[Sequence]]]:
    """Yield how messages name each sheet, and its rows. Dates and durations come as text."""
    with path.open("rb") as stream:
        is_zip = stream.read(2) == b"PK"
    for name, rows in _xlsx_sheets(path) if is_zip else _xls_sheets(path):
        yield f"{path} (sheet {name})", rows


def as_text(row: Sequence) -> list[str]:
    """A number such as 1.048 gets a fourth decimal, so that it cannot be taken for 1,048."""
    return [
        re.sub(r"(\.\d{3})$", r"\g<1>0", f"{value:.15g}")
        if isinstance(value, float)
        else ("" if value is None else str(value))
        for value in row[: limits.MAX_COLUMNS]
    ]


def _xlsx_sheets(path: Path) -> Iterator[tuple[str, Iterator[Sequence]]]:
    import openpyxl
    from openpyxl.utils.datetime import to_excel

    def plain(value: Any) -> object:
        if isinstance(value, datetime.datetime) and value - book.epoch < _LONGEST_DURATION:
            value = datetime.timedelta(days=to_excel(value, book.epoch))
        return _written(value)

    # Given a stream, openpyxl does not judge the file by its extension.
    with (
        path.open("rb") as stream,
        closing(openpyxl.load_workbook(stream, read_only=True, data_only=True)) as book,
    ):
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some cyclers declare the wrong size.
            yield sheet.title, (list(map(plain, row)) for row in sheet.iter_rows(values_only=True))


def _xls_sheets(path: Path) -> Iterator[tuple[str, Iterator[Sequence]]]:
    import xlrd

    def plain(cell: Any) -> object:
        if cell.ctype != xlrd.XL_CELL_DATE:
            return None if cell.ctype == xlrd.XL_CELL_ERROR or cell.value == "" else cell.value
        if cell.value < _LONGEST_DURATION.days:
            return _written(datetime.timedelta(days=cell.value))
        return _written(xlrd.xldate_as_datetime(cell.value, book.datemode))

    try:
        book = xlrd.open_workbook(
            file_contents=path.read_bytes(), logfile=io.StringIO(), on_demand=True, ragged_rows=True
        )
    except xlrd.XLRDError as error:
        # Word's files and Windows' thumbnails start as an old workbook does.
        raise NotAnExportError(
            f"{path} is password-protected, damaged or no workbook ({error}). "
            "Save it as plain .xlsx or CSV."
        ) from error
    for number, name in enumerate(book.sheet_names()):
        yield name, (list(map(plain, row)) for row in book.sheet_by_index(number).get_rows())
        book.unload_sheet(number)


def _written(value: object) -> object:
    """Write dates and durations as a text export would."""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 4), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:07.4f}"
    return str(value) if isinstance(value, datetime.date | datetime.time) else value


def _read_sheet(
    source: str, rows: Iterator[Sequence], choices: Choices, budget: limits.Budget
) -> Table | NotAnExportError:
    head = list(islice(rows, limits.HEADER_SEARCH_ROWS))
    text = list(map(as_text, head))
    header = headers.best_header(text, choices)
    if not headers.is_usable(header, choices):
        return headers.refusal(source, header, choices, text)
    positions = [column.position for column in header.columns.values()]
    records = [
        [row[i] if i < len(row) else None for i in positions]
        for row in islice(chain(head[header.first_row :], rows), limits.MAX_ROWS - budget.rows + 1)
    ]
    budget.take_rows(len(records))
    values = pd.DataFrame(records, columns=list(header.columns))
    typed = [[v if isinstance(v, str) else "" for v in row] for row in head[header.first_row :]]
    return Table(source, header, values, decimal_mark(typed, header.columns))
