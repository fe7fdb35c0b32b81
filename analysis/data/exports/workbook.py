"""Read the sheets of an .xlsx workbook that hold a time series."""

import datetime
import warnings
import zipfile
from collections.abc import Mapping
from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import Any

import openpyxl
import pandas as pd
from openpyxl.utils.datetime import to_excel

from analysis.data.exports import header as headers
from analysis.data.exports import limits
from analysis.data.exports.columns import Choice
from analysis.data.exports.header import Header, NotAnExportError, Table
from analysis.data.exports.values import decimal_mark
from analysis.errors import CycleLifeError

_MAX_COLUMNS = 256


def read_workbook(path: Path, choices: Mapping[str, Choice]) -> list[Table]:
    # Given a stream, openpyxl does not judge the file by its extension.
    with path.open("rb") as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns about styles, which we do not read.
        try:
            _check_archive(path)
            with closing(openpyxl.load_workbook(stream, read_only=True, data_only=True)) as book:
                return _read_sheets(path, book.worksheets, choices)
        except CycleLifeError:
            raise
        # A damaged workbook can raise nearly anything from zipfile, zlib or the XML parser.
        except Exception as error:
            raise CycleLifeError(
                f"{path} is a damaged or incomplete workbook ({error}). Copy or export it again."
            ) from error


def _check_archive(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
    if not any(member.filename.startswith("xl/") for member in members):
        raise NotAnExportError(
            f"{path} is an archive, not an .xlsx workbook. Unpack it, or export it as CSV or .xlsx."
        )
    # zipfile stops at a member's declared size, so the declaration can be relied on.
    unpacked = sum(member.file_size for member in members)
    limits.enforce(str(path), unpacked, limits.MAX_UNPACKED_BYTES, "bytes unpacked")


def _read_sheets(path: Path, sheets: list[Any], choices: Mapping[str, Choice]) -> list[Table]:
    tables: list[Table] = []
    nearest, nearest_rows = Header(0, [], {}), 0
    for sheet in sheets:
        sheet.reset_dimensions()  # Some cyclers declare the wrong size.
        rows = sheet.iter_rows(values_only=True)
        head = [row[:_MAX_COLUMNS] for row in islice(rows, limits.HEADER_SEARCH_ROWS)]
        text = [["" if value is None else str(value) for value in row] for row in head]
        header = headers.best_header(text, choices)
        if not headers.is_usable(header, choices):
            if headers.merit(header) > headers.merit(nearest):
                nearest, nearest_rows = header, len(head)
            continue
        room = limits.MAX_ROWS - sum(len(table.values) for table in tables)
        positions = [column.position for column in header.columns.values()]
        records = [
            [_plain(row[i]) if i < len(row) else None for i in positions]
            for row in islice(chain(head[header.first_row :], rows), room + 1)
        ]
        limits.enforce(str(path), limits.MAX_ROWS - room + len(records), limits.MAX_ROWS, "rows")
        values = pd.DataFrame(records, columns=list(header.columns))
        decimal = decimal_mark(
            (value for row in records[:1000] for value in row if isinstance(value, str)),
            (value for value in values["voltage"].iloc[:1000] if isinstance(value, str)),
        )
        tables.append(Table(f"{path} (sheet {sheet.title})", header, values, decimal))
    if not tables:
        raise headers.refusal(str(path), nearest, choices, nearest_rows)
    return tables


def _plain(value: object) -> object:
    """Write dates and durations as a text export would."""
    if not isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return value
    # A duration of a day or more in a time format arrives as a date early in 1900.
    if isinstance(value, datetime.date) and value.year > 1950:
        return str(value)
    minutes, seconds = divmod(round(to_excel(value) * 86400, 4), 60)
    return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:07.4f}"
