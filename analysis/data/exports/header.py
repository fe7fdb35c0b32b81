"""Find the header among the first rows of a table, or say what is missing."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from analysis.data.exports import columns as known
from analysis.data.exports.columns import Choice, Column
from analysis.data.exports.names import listing
from analysis.errors import CycleLifeError

_VALUE = re.compile(r"\s*[-+−]?[.,]?\d[\d\s.,:/eEdTZ+-]*")


class NotAnExportError(CycleLifeError):
    """The file holds no time series, so a folder can be read without it."""


class Header(NamedTuple):
    """``first_row`` counts the rows above the data."""

    first_row: int
    headings: list[str]
    columns: dict[str, Column]


class Table(NamedTuple):
    """The recognised columns of a file or sheet, as stored, labelled by quantity."""

    source: str
    header: Header
    values: pd.DataFrame
    decimal: str


def is_value(field: str) -> bool:
    return bool(_VALUE.fullmatch(field))


def best_header(rows: Sequence[Sequence[str]], choices: Mapping[str, Choice]) -> Header:
    """Return the last usable header above the data, or else the row most like a header."""
    numbered = [choices[q].heading for q in known.REQUIRED if q in choices]
    if len(numbered) == len(known.REQUIRED) and all(n.isdecimal() for n in numbered):
        return _above_first_data(rows, [int(number) - 1 for number in numbered], choices)
    best = Header(0, [], {})
    for number, row in enumerate(rows):
        headings = [field.strip() for field in row]
        values = sum(map(is_value, headings))
        if values >= 3 and is_usable(best, choices) and values >= len(best.columns) / 2:
            break
        if 2 * values >= sum(map(bool, headings)):
            continue
        header = _with_units(rows, Header(number + 1, headings, {}), choices)
        if merit(header) > merit(best):
            best = header
    return best


def merit(header: Header) -> tuple[int, int, int]:
    return -len(known.missing(header.columns)), len(header.columns), len(header.headings)


def is_usable(header: Header, choices: Mapping[str, Choice]) -> bool:
    return not known.missing(header.columns) and not _unmet(header, choices)


def refusal(
    source: str, header: Header, choices: Mapping[str, Choice], row_count: int
) -> CycleLifeError:
    """Explain why a header is not usable."""
    absent = known.missing(header.columns)
    found = f"Columns found: {listing([h for h in header.headings if h], 40) or 'none'}."
    if {"current", "voltage"} <= set(absent) and {"cycle", "discharge_capacity"} <= {
        *header.columns
    }:
        return summary_refusal(source, f" It has no current or voltage column. {found}")
    if unmet := _unmet(header, choices):
        problem = f"has no column '{choices[unmet[0]].heading}', which was given for {unmet[0]}"
        remedy = "Give one of these, or a column's number."
    else:
        problem = f"has no {' or '.join(absent)} column"
        remedy = (
            "Export time, current and voltage, or name a column with "
            f"--column {absent[0]}=HEADING (columns= in Python)."
        )
    # Leaving a long, nearly complete table out of a folder would shift every later cycle.
    kind = CycleLifeError if len(absent) <= 1 and row_count > 200 else NotAnExportError
    return kind(f"{source} {problem}. {found} {remedy}")


def summary_refusal(source: str, detail: str = "") -> NotAnExportError:
    return NotAnExportError(
        f"{source} is a summary with one row per cycle and no discharge curves, so the "
        f"time-series file is needed (*_timeseries.csv in Battery Archive).{detail}"
    )


def _unmet(header: Header, choices: Mapping[str, Choice]) -> list[str]:
    return [q for q, choice in choices.items() if choice.heading and q not in header.columns]


def _with_units(
    rows: Sequence[Sequence[str]], header: Header, choices: Mapping[str, Choice]
) -> Header:
    """Recognise the columns, taking units from the next row if that is where they are."""
    found = known.recognise(header.headings, choices)
    below = rows[header.first_row] if header.first_row < len(rows) else []
    units = {
        quantity: unit
        for quantity, column in found.items()
        if column.position < len(below)
        and (unit := known.simplify(below[column.position])) in known.UNITS[quantity]
    }
    if not units or any(map(is_value, below)):
        return header._replace(columns=found)
    found = {
        q: column._replace(unit=column.unit or units.get(q, "")) for q, column in found.items()
    }
    return Header(header.first_row + 1, header.headings, found)


def _above_first_data(
    rows: Sequence[Sequence[str]], positions: list[int], choices: Mapping[str, Choice]
) -> Header:
    """With columns given by number, the table needs no header at all."""
    for number, row in enumerate(rows):
        if all(0 <= i < len(row) and is_value(row[i]) for i in positions):
            headings = [field.strip() for field in rows[number - 1]] if number else []
            if len(headings) <= max(positions):
                headings = [f"column {i + 1}" for i in range(len(row))]
            return Header(number, headings, known.recognise(headings, choices))
    return Header(0, [field.strip() for field in max(rows, key=len, default=[])], {})
