"""Turn one stored table into rows of numbers in s, A, V and Ah."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.data.exports.signals import clocks, one_cell, values
from analysis.data.exports.signals.counters import check_counters, current_from_charge
from analysis.data.exports.signals.direction import give_direction
from analysis.data.exports.signals.glitches import zero_long_gaps
from analysis.data.exports.signals.timeline import put_in_order, runs_backwards
from analysis.data.exports.signals.units import settle_units
from analysis.data.exports.tables.columns import convert, is_one_electrode
from analysis.data.exports.tables.durations import durations_s, holds_durations
from analysis.data.exports.tables.header import Table
from analysis.data.exports.tables.vocabulary import IDENTITIES, REQUIRED
from analysis.errors import CycleLifeError

_TIME_SOURCES = ("time", "step_time", "date")


class ColumnTaken(NamedTuple):
    """``unit`` is the one in which the column was read, whatever its heading says."""

    quantity: str
    heading: str
    unit: str


class Part(NamedTuple):
    """One file or sheet of a cell.

    Attributes:
        source: How messages name it.
        rows: One column for each quantity found, in time order. ``seam`` grades each row at which
            the test starts again, and which may therefore begin another cell.
        spans_s: Its first and last date in seconds, read month first and day first; None for
            a reading that does not fit.
        file: The file that holds it.
        width: How many headings it has.
        columns: The columns that were used.
        cell_id: What the table calls the cell, if anything.
    """

    source: str
    rows: pd.DataFrame
    spans_s: list[tuple[float, float] | None]
    file: Path
    width: int
    columns: list[ColumnTaken]
    cell_id: str | None


def to_part(file: Path, table: Table, notes: list[str]) -> Part:
    source, columns = table.source, table.header.columns
    units = {quantity: column.unit for quantity, column in columns.items()}
    rows, stored, is_wall_clock = _numbers_of(table, units, notes)
    if runs_backwards(rows["time"].to_numpy()):
        rows, stored = rows.iloc[::-1].reset_index(drop=True), stored.iloc[::-1]
        notes.append(f"{source}: the rows run backwards in time and were reversed.")
    cell_id = one_cell.check_labels(table, stored, rows["time"].to_numpy())
    dates = stored.get("date")
    _take_cell_voltage(table, rows, notes)
    rows = settle_units(table, rows, units, None if is_wall_clock else dates, notes)

    rows["time"] = clocks.steady_time_s(rows, is_wall_clock, source, notes)
    if (dates_s := clocks.sampled_dates_s(dates, table.decimal)) is not None:
        rows["date"] = dates_s
    rows["seam"] = one_cell.find_seams(table, rows, dates, is_wall_clock)
    one_cell.check_one_timeline(source, rows)
    rows = put_in_order(rows, source, notes)
    if "current" not in columns:
        current_from_charge(rows)
        notes.append(f"{source} has no current, so '{columns['charge_step'].heading}' gave it.")
    one_cell.check_not_interleaved(source, rows)
    give_direction(rows, source, notes)
    check_counters(table, rows, units, notes)
    taken = [
        ColumnTaken(quantity, column.heading, units[quantity])
        for quantity, column in columns.items()
        if quantity in rows or quantity in ("date", "charge_step", "counter_electrode")
    ]
    width = len(table.header.headings)
    return Part(source, rows, clocks.spans_s(dates, table.decimal), file, width, taken, cell_id)


def _numbers_of(
    table: Table, units: dict[str, str], notes: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame, bool]:
    """Return the complete rows as numbers, their dates and labels, and if a date is the time."""
    stored = table.values
    time_source = next(
        (q for q in _TIME_SOURCES if q in stored and stored[q].notna().any()),
        next(q for q in _TIME_SOURCES if q in stored),
    )
    if (
        time_source == "time"
        and values.holds_dates(stored["time"])
        and not holds_durations(stored["time"])
    ):
        stored = stored.assign(date=stored["time"])
        time_source = "date"
    labels = [quantity for quantity in ("date", *IDENTITIES) if quantity in stored]

    read = {}
    for quantity in stored.columns.drop(
        [*labels, "time"] if time_source == "date" else labels, errors="ignore"
    ):
        read[quantity], units[quantity] = read_column(stored[quantity], units[quantity], table)
    if time_source == "date":
        read["time"], units["time"] = clocks.dates_s(stored["date"], table.decimal), "s"
    else:
        read["time"], units["time"] = read[time_source], units[time_source]
    if "charge_step" in read:  # It stands in for the current until the rows are in order.
        read["current"], units["current"] = np.nan_to_num(read.pop("charge_step")), "a"

    zero_long_gaps(read["voltage"], np.isfinite(read["current"]))
    complete = _complete_rows(table, stored, read, time_source, notes)
    kept = slice(None) if complete.all() else complete
    rows = pd.DataFrame(
        {q: column[kept] for q, column in read.items() if np.isfinite(column).any()}, copy=False
    )
    return rows, stored[labels][kept], time_source == "date"


def read_column(column: pd.Series, unit: str, table: Table) -> tuple[np.ndarray, str]:
    quantity = str(column.name)
    if quantity == "state":
        return values.directions(column), unit
    if quantity in ("time", "step_time") and holds_durations(column):
        return durations_s(column), "hms"
    return convert(values.numbers(column, table.decimal, unit), quantity, unit), unit


def _complete_rows(
    table: Table,
    stored: pd.DataFrame,
    read: dict[str, np.ndarray],
    time_source: str,
    notes: list[str],
) -> np.ndarray:
    """Mark the rows that have a time, a current and a voltage, and account for the others."""
    present = np.array([np.isfinite(read[quantity]) for quantity in REQUIRED])
    complete = np.asarray(present.all(axis=0))
    damaged = present.any(axis=0) & ~complete
    if complete.any() and not damaged.any():
        return complete  # What is left out is comments, totals or a repeated header.
    worst = int(present.sum(axis=1).argmin())
    quantity = [time_source, "current" if "current" in stored else "charge_step", "voltage"][worst]
    column = table.header.columns.get(quantity) or table.header.columns["time"]
    unreadable = stored[quantity][~present[worst] & (damaged | ~damaged.any())].dropna()
    example = f"'{str(unreadable.iloc[0])[:40]}'" if len(unreadable) else "an empty value"
    if not complete.any() or len(unreadable) > max(0.05 * len(stored), 3):
        raise CycleLifeError(
            f"{table.source}: the {REQUIRED[worst]} column '{column.heading}' holds {example} "
            f"where a number is needed. Correct it, or name another column with "
            f"--column {REQUIRED[worst]}=HEADING."
        )
    notes.append(
        f"{table.source}: left out {damaged.sum()} of {len(stored)} rows that lack a time, current "
        f"or voltage, such as {example} in '{column.heading}'."
    )
    return complete


def _take_cell_voltage(table: Table, rows: pd.DataFrame, notes: list[str]) -> None:
    """With a reference electrode, the cell's voltage lies between the other two."""
    voltage = table.header.columns["voltage"]
    if "counter_electrode" in rows:
        counter = rows.pop("counter_electrode").interpolate(limit_direction="both")
        rows["voltage"] = rows["voltage"] - counter
        notes.append(
            f"The cell's voltage was taken as '{voltage.heading}' less "
            f"'{table.header.columns['counter_electrode'].heading}'."
        )
    elif is_one_electrode(voltage) and "ewe" not in voltage.heading.lower():
        # BioLogic calls the voltage of a two-electrode cell Ewe too.
        notes.append(f"'{voltage.heading}' may be one electrode's potential, not the cell's.")
    if np.median(values.sample_of(rows["voltage"].to_numpy())) < -0.5:
        rows["voltage"] = -rows["voltage"]
        notes.append("The voltage is negative, so the leads were taken as swapped.")
