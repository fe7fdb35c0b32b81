"""Find the header among the first rows of a table, or say what is missing."""

import re
from collections.abc import Mapping, Sequence
from enum import Enum
from itertools import pairwise, zip_longest
from typing import NamedTuple

import pandas as pd

from analysis.data.exports.limits import HEADER_SEARCH_ROWS
from analysis.data.exports.names import listing
from analysis.data.exports.tables import columns as known
from analysis.data.exports.tables import thresholds as th
from analysis.data.exports.tables.columns import Choices, Column
from analysis.data.exports.tables.thermometers import thermometers
from analysis.data.exports.tables.vocabulary import REQUIRED, UNITS
from analysis.errors import CycleLifeError

_VALUE = re.compile(r"\s*[-+−]?[.,]?\d[\d\s.,:/eEdTZ+-]*")
# The first rows of a table, as text.
Rows = Sequence[Sequence[str]]


class Content(Enum):
    """What a file or sheet seems to hold, when it is no usable time series."""

    NOTHING = "empty, or not text"
    WORDS = "notes or settings"
    NUMBERS = "rows of numbers under unknown headings"
    SOME_SIGNALS = "rows with two of time, current and voltage"
    OTHER_MEASUREMENT = "a summary, a spectrum or a log of temperature"


class NotAnExportError(CycleLifeError):
    """No time series was found. ``content`` and ``width`` tell if a folder can do without it."""

    def __init__(self, message: str, content: Content = Content.NOTHING, width: int = 0) -> None:
        super().__init__(message)
        self.content, self.width = content, width


class Header(NamedTuple):
    """``first_row`` counts the rows above the data."""

    first_row: int
    headings: list[str]
    columns: dict[str, Column]
    # Whether it has a row for each cycle or check-up, and so no time series.
    by_cycle: bool = False
    # Headings that look like a temperature's, and are none of the columns.
    other_temperatures: Sequence[str] = ()


class Table(NamedTuple):
    """The recognised columns of a file or sheet, as stored, labelled by quantity."""

    source: str
    header: Header
    values: pd.DataFrame
    decimal: str = "."

    @property
    def columns(self) -> dict[str, Column]:
        return self.header.columns


def is_value(field: str) -> bool:
    return bool(_VALUE.fullmatch(field))


def field_at(row: Sequence[str], position: int) -> str:
    """A row may stop short of its last columns."""
    return row[position] if position < len(row) else ""


def is_record(row: Sequence[str], header: Header) -> bool:
    """Tell whether a row has a number under the header's voltage, or else under its cycle."""
    column = header.columns["cycle" if header.by_cycle else "voltage"]
    return is_value(field_at(row, column.position))


def best_header(rows: Rows, choices: Choices) -> Header:
    """Return the last usable header above the data, or else the row most like a header."""
    numbered = [choices[q].heading for q in REQUIRED if q in choices]
    if len(numbered) == len(REQUIRED) and all(n.isdecimal() for n in numbered):
        header = _above_first_data(rows, [int(number) - 1 for number in numbered], choices)
        return _with_thermometers(header, rows, choices)
    best = Header(0, [], {})
    for number, (row, below) in enumerate(pairwise([*rows, []])):
        headings = [field.strip() for field in row]
        if best.by_cycle and is_record(row, best):
            continue
        values = sum(map(is_value, headings))
        is_data = values >= max(len(REQUIRED), len(best.columns) / 2)
        if is_data and not best.by_cycle and is_usable(best, choices):
            break
        if 2 * values >= sum(map(bool, headings)):
            continue
        columns = known.recognise(headings, choices)
        first_row = number + 1 + _take_units(columns, below)
        header = Header(first_row, headings, columns, _is_by_cycle(columns, rows[first_row:]))
        if merit(header) > merit(best):
            best = header
    return _with_thermometers(best, rows, choices)


def _with_thermometers(header: Header, rows: Rows, choices: Choices) -> Header:
    """A unit may stand in a row under the headings, or, as Maccor has it, in the next column."""
    headings, units = header.headings, []
    if "voltage" in choices and known.repeated(headings):
        return header  # They may be another cell's.
    for i, (heading, beside) in enumerate(zip_longest(headings, headings[1:], fillvalue="")):
        in_column = beside.lower().startswith("unit")
        row, at = header.first_row - 1 + in_column, i + in_column
        unit = field_at(rows[row], at).strip() if 0 <= row < len(rows) else ""
        units.append("" if unit == heading else unit)
    found, others = thermometers(headings, units, header.columns, choices)
    return header._replace(columns=header.columns | found, other_temperatures=others)


def _is_by_cycle(columns: Mapping[str, Column], rows: Rows) -> bool:
    """A time series that lacks a column has cycles and capacities too, but many rows to a cycle."""
    if not known.has_capacities(columns):
        return False
    at = columns["cycle"].position
    numbers = [row[at] for row in rows if is_value(field_at(row, at))]
    changes = sum(a != b for a, b in pairwise(numbers))
    if not known.missing(columns):  # As in Arbin's statistics.
        return 0 < changes == len(numbers) - 1
    return len(numbers) < th.FEWEST_SERIES_ROWS * max(1, changes)


def merit(header: Header) -> tuple[bool, bool, int, int, int]:
    absent = len(known.missing(header.columns))
    return (
        not (absent or header.by_cycle),
        header.by_cycle,
        -absent,
        len(header.columns),
        len(header.headings),
    )


def is_usable(header: Header, choices: Choices) -> bool:
    if header.by_cycle:
        return not _unmet(header, choices)
    if known.missing(header.columns) or _unmet(header, choices):
        return False
    return "voltage" in choices or not known.repeated(header.headings)


def refusal(source: str, header: Header, choices: Choices, rows: Rows) -> NotAnExportError:
    """Explain why a header is not usable. ``rows`` are the first of the file."""
    absent = known.missing(header.columns)
    found = (
        f"Columns found: {listing([h for h in header.headings if h], th.MOST_LISTED) or 'none'}."
    )
    data = [row for row in rows[header.first_row :] if sum(map(is_value, row)) >= 2]
    content = _content(header, data)
    if twins := known.repeated(header.headings):
        return side_by_side_refusal(source, twins)
    if unmet := _unmet(header, choices):
        problem = f"has no column '{choices[unmet[0]].heading}', which was given for {unmet[0]}"
        remedy = "Give one of these, or a column's number."
    else:
        problem = f"has no {' or '.join(absent)} column"
        remedy = (
            "Export time, current and voltage, or name a column with "
            f"--column {absent[0]}=HEADING (columns= in Python)."
        )
        if len(absent) > 1 and "cycle" in header.columns and content is not Content.NUMBERS:
            problem = "has one row a cycle, and no column of discharge capacity in Ah or mAh"
            remedy = (
                "Give each cell its own file, or name the column with --column "
                "discharge_capacity:Ah=HEADING. For a prediction the time-series file is needed."
            )
        elif len(absent) > 1 and len(rows) >= HEADER_SEARCH_ROWS:
            remedy += f" The header must be within the first {HEADER_SEARCH_ROWS:,} rows."
        elif len(absent) > 1:
            remedy += " A table with one row a cycle needs only cycle and discharge_capacity."
    width = max(map(len, data), default=0)
    return NotAnExportError(f"{source} {problem}. {found} {remedy}", content, width)


def _content(header: Header, data: list[Sequence[str]]) -> Content:
    absent = known.missing(header.columns)
    if "cycle" in header.columns and len(absent) > 1:
        position = header.columns["cycle"].position
        numbers = [row[position] for row in data if position < len(row)]
        # A row for each cycle, or for each step.
        if len(set(numbers)) > th.CYCLES_A_ROW * len(numbers):
            return Content.OTHER_MEASUREMENT
    if len(data) < th.FEWEST_SERIES_ROWS:
        return Content.WORDS
    names = " ".join(header.headings).lower()
    electrical = re.search("curr|volt|cap|strom", names) or len(absent) <= 1
    if "freq" in names or (
        re.search("temp|humid", names) and not electrical and len(data[0]) < th.NARROWEST_EXPORT
    ):
        return Content.OTHER_MEASUREMENT
    return Content.SOME_SIGNALS if len(absent) <= 1 else Content.NUMBERS


def side_by_side_refusal(source: str, voltages: list[str]) -> NotAnExportError:
    return NotAnExportError(
        f"{source} holds more than one cell, side by side: it has the columns {listing(voltages)}. "
        "Save each cell to its own file, or pick one by its columns' numbers, as in "
        "--column time=1 --column current=3 --column voltage=4.",
        Content.SOME_SIGNALS,
    )


def header_of_names(source: str, names: list[str], choices: Choices, row_count: int) -> Header:
    """Recognise the columns of a format that names them."""
    found = known.recognise(names, choices)
    header = Header(0, names, found, len(known.missing(found)) > 1 and known.has_capacities(found))
    if not is_usable(header, choices):
        # Only the number of rows is known, and it tells a series from a list of settings.
        rows = [["0"] * len(names)] * min(row_count, th.FEWEST_SERIES_ROWS)
        raise refusal(source, header, choices, rows)
    return _with_thermometers(header, [], choices)


def table_of_frame(source: str, frame: pd.DataFrame, choices: Choices) -> Table:
    """Make a table of what a library has read."""
    header = header_of_names(source, [str(name) for name in frame], choices, len(frame))
    values = {q: frame.iloc[:, column.position] for q, column in header.columns.items()}
    for quantity, column in values.items():
        if pd.api.types.is_datetime64_any_dtype(column):
            since_1970 = pd.to_datetime(column, utc=True) - pd.Timestamp(0, tz="UTC")
            values[quantity] = since_1970.dt.total_seconds()
            header.columns[quantity].unit = "s"
    return Table(source, header, pd.DataFrame(values).reset_index(drop=True))


def _unmet(header: Header, choices: Choices) -> list[str]:
    return [q for q, choice in choices.items() if choice.heading and q not in header.columns]


def _take_units(columns: Mapping[str, Column], row: Sequence[str]) -> bool:
    """Tell whether this is a row of units, and if so give them to the headings that have none."""
    fields = {q: known.simplify(field_at(row, column.position)) for q, column in columns.items()}
    units = {quantity: field for quantity, field in fields.items() if field in UNITS[quantity]}
    if not units or any(map(is_value, row)):
        return False
    for quantity, unit in units.items():
        columns[quantity].unit = columns[quantity].unit or unit
    return True


def _above_first_data(rows: Rows, positions: list[int], choices: Choices) -> Header:
    """With columns given by number, the table needs no header at all."""
    for number, row in enumerate(rows):
        if all(0 <= i < len(row) and is_value(row[i]) for i in positions):
            headings = [field.strip() for field in rows[number - 1]] if number else []
            if len(headings) <= max(positions):
                headings = [f"column {i + 1}" for i in range(len(row))]
            return Header(number, headings, known.recognise(headings, choices))
    return Header(0, [field.strip() for field in max(rows, key=len, default=[])], {})
