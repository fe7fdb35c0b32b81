"""Read a delimited text file, whatever its encoding, separator and preamble."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from analysis.data.exports import limits
from analysis.data.exports.tables import header as headers
from analysis.data.exports.tables import streams
from analysis.data.exports.tables import thresholds as th
from analysis.data.exports.tables.chunks import in_threads, joined_compactly
from analysis.data.exports.tables.columns import Choices
from analysis.data.exports.tables.decimals import decimal_mark
from analysis.data.exports.tables.header import Header, NotAnExportError, Table
from analysis.errors import CycleLifeError

_BLANKS = " "
_SEPARATORS = (",", "\t", ";", "|", _BLANKS)
_QUOTED_LINE = re.compile(r'"(?:[^"]|"")+"[,;\t]*')


class Layout(NamedTuple):
    """One way to read a text. ``quoted`` says that each whole line stands in quotes."""

    encoding: str
    separator: str
    lines: list[str]
    quoted: bool


def read_text(path: Path, choices: Choices, budget: limits.Budget) -> Table:
    streams.check_size(path, budget)
    layout, rows, header = _find_header(path, choices)
    if not headers.is_usable(header, choices):
        raise headers.refusal(str(path), header, choices, rows)
    sample = [row for row in rows[header.first_row :] if any(map(str.strip, row))]
    _check_width(path, header, sample)
    positions = {column.position for column in header.columns.values()}
    decimal = decimal_mark(sample, header.columns)
    # Neware nests records under cycle and step rows, which alone fill the leading columns.
    indent = [
        i
        for i in range(next(i for i, heading in enumerate([*header.headings, "."]) if heading))
        if 2 * sum(not "".join(row[: i + 1]).strip() for row in sample) > len(sample)
    ]
    table = _parse(path, layout, header, sorted({*positions, *indent}), decimal, budget)
    if indent:
        table = table[table[indent].isna().all(axis=1)]
    values = {quantity: table[column.position] for quantity, column in header.columns.items()}
    return Table(str(path), header, pd.DataFrame(values, copy=False), decimal)


def layouts(path: Path, head: bytes, most_lines: int) -> Iterator[Layout]:
    """Yield each way to read the first lines, the likeliest first."""
    for encoding in streams.encodings(head):
        text = head.decode(encoding, errors="replace")
        if not text.strip():
            raise NotAnExportError(f"{path} is empty. Export or save it again.")
        start = text[: th.SNIFFED_BYTES]
        if len(re.findall(r"[\x00-\x08]", start)) > th.BINARY_SHARE * len(start):
            raise NotAnExportError(
                f"{path} is a binary file, not a table. Export it as CSV, text or .xlsx."
            )
        lines = re.split(r"\r\n|\r|\n", text, maxsplit=most_lines)[:most_lines]
        filled = [line for line in lines if line][-th.SAMPLE_ROWS :]
        quoted = 2 * sum(bool(_QUOTED_LINE.fullmatch(line)) for line in filled) > len(filled)
        lines = [streams.unquoted(line) for line in lines] if quoted else lines
        ending = "".join(filled)
        for separator in sorted(_SEPARATORS, key=lambda s: (s == _BLANKS, s not in ending)):
            if separator in text or separator == _SEPARATORS[0]:
                yield Layout(encoding, separator, lines, quoted)


def _find_header(path: Path, choices: Choices) -> tuple[Layout, list[list[str]], Header]:
    with streams.open_bytes(path) as stream:
        head = stream.read(th.HEAD_BYTES)
    attempts = []
    for layout in layouts(path, head, limits.HEADER_SEARCH_ROWS):
        rows = [_split(line, layout.separator) for line in layout.lines]
        header = headers.best_header(rows, choices)
        if headers.is_usable(header, choices) and any(
            headers.is_record(row, header) for row in rows[header.first_row :]
        ):
            return layout, rows, header
        attempts.append((layout, rows, header))
    # Splitting at blanks cuts headings into words, so it explains a failure worst.
    return max(
        attempts,
        key=lambda a: (a[0].separator != _BLANKS and len(a[2].headings) > 1, headers.merit(a[2])),
    )


def _split(line: str, separator: str) -> list[str]:
    if separator == _BLANKS:
        line = line.replace("\t", " ").strip()
    if '"' not in line and separator != _BLANKS:
        return line.split(separator)[: limits.MAX_COLUMNS]
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])[
            : limits.MAX_COLUMNS
        ]
    except csv.Error:
        return []


def _check_width(path: Path, header: Header, sample: list[list[str]]) -> None:
    width = len(header.headings)
    wide = [row for row in sample if any(map(headers.is_value, row[width:]))]
    if len(wide) > (0 if header.by_cycle else len(sample) / 2):
        raise CycleLifeError(
            f"{path} has {width} headings but rows of {len(wide[0])} values, so its columns are "
            "ambiguous. If commas are both separator and decimal mark, save it with semicolons "
            "or decimal points; otherwise give every column a heading."
        )


def _parse(
    path: Path,
    layout: Layout,
    header: Header,
    positions: list[int],
    decimal: str,
    budget: limits.Budget,
) -> pd.DataFrame:
    separator = layout.separator
    # pandas takes the table's width from the first line, which may be a short comment.
    first_line = separator.join(map(str, range(len(header.headings)))) + "\n"

    def parse(block: str) -> pd.DataFrame:
        block = first_line + (streams.unquoted(block) if layout.quoted else block)
        return pd.read_csv(
            io.BytesIO(block.encode(errors="replace")),
            sep=r"\s+" if separator == _BLANKS else separator,
            usecols=positions,
            index_col=False,
            decimal=decimal,
            dtype=object if header.by_cycle else None,
            # Skipping blanks makes parsing slower by half, and few files have any to skip.
            skipinitialspace=" " in block and (f"{separator} " in block or "\n " in block),
            low_memory=False,
        )

    def chunks() -> Iterator[pd.DataFrame]:
        for chunk in in_threads(parse, streams.blocks(path, layout.encoding, header.first_row)):
            budget.take_rows(len(chunk))
            yield chunk.set_axis(positions, axis=1)

    try:
        return joined_compactly(chunks(), header.columns, path.stat().st_size // th.BLOCK_BYTES)
    except (pd.errors.ParserError, OverflowError) as error:
        raise CycleLifeError(
            f"{path} is not a well-formed table ({str(error).strip()}). "
            "Look for a stray quotation mark, or export it again."
        ) from error
