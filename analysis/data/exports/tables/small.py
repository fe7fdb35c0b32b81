"""Open a small table that a person typed, such as a list of cells, as rows of text."""

import csv
import os
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from analysis.data.exports import limits
from analysis.data.exports.names import plain_errors
from analysis.data.exports.tables import formats, streams, text, workbook
from analysis.errors import CycleLifeError

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


class Row(NamedTuple):
    """``line`` counts from 1, as an editor or a spreadsheet does."""

    line: int
    fields: list[str]


class SmallTable(NamedTuple):
    """A header and the rows below it.

    Attributes:
        source: The file, with the sheet if it is a workbook.
        header: The row of headings.
        rows: Each row that is neither empty nor the header again. It has the fields that were
            typed, stripped of blanks, however many those are.
        separator: What parts the fields; empty for a workbook.
    """

    source: str
    header: Row
    rows: list[Row]
    separator: str


def open_small_table(
    path: str | os.PathLike[str], is_header: Callable[[list[str]], bool]
) -> SmallTable | None:
    """Find the first row that ``is_header`` accepts, in any encoding, separator or sheet.

    Raises:
        CycleLifeError: If the file is unreadable, empty, damaged or too large.
    """
    with plain_errors(Path(path)):
        for source, separator, found in _readings(Path(path)):
            rows = [Row(n, [f.translate(_INVISIBLE).strip() for f in row]) for n, row in found]
            for start, header in enumerate(rows, start=1):
                if any(header.fields) and is_header(header.fields):
                    body = [r for r in rows[start:] if any(r.fields) and r.fields != header.fields]
                    return SmallTable(source, header, body, separator)
    return None


def _readings(path: Path) -> Iterator[tuple[str, str, list[Row]]]:
    too_large = CycleLifeError(
        f"{path} is too large for a list of cells, which may have {limits.MAX_LIST_ROWS:,} rows "
        f"and {limits.MAX_LIST_BYTES:,} bytes. Give the list, not an export."
    )
    if path.stat().st_size > limits.MAX_LIST_BYTES:
        raise too_large
    if (found := formats.format_of(path, limits.Budget(str(path)))) and found.words == "workbook":
        with formats.as_damage(path, found.words):
            books = [
                (source, list(map(workbook.as_text, islice(rows, limits.MAX_LIST_ROWS + 1))))
                for source, rows in workbook.sheets(path)
            ]
        for source, rows in books:
            if len(rows) > limits.MAX_LIST_ROWS:
                raise too_large
            yield source, "", [Row(*row) for row in enumerate(rows, start=1)]
        return
    streams.check_size(path, limits.Budget(str(path)))
    with streams.open_bytes(path) as stream:
        content = stream.read(limits.MAX_LIST_BYTES + 1)
    if len(content) > limits.MAX_LIST_BYTES:
        raise too_large
    for layout in text.layouts(path, content, limits.MAX_LIST_ROWS + 1):
        if len(layout.lines) > limits.MAX_LIST_ROWS:
            raise too_large
        yield str(path), layout.separator, _rows(path, layout.lines, layout.separator)


def _rows(path: Path, lines: list[str], separator: str) -> list[Row]:
    """A field in quotes may run over several lines, and then holds their line breaks."""
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for fields in reader:
            rows.append(Row(line, fields))
            line = reader.line_num + 1
    except csv.Error as error:
        raise CycleLifeError(f"{path}, row {line}: {error}. Look for a stray quote.") from None
    return rows
