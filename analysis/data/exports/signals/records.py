"""Turn one stored table into rows of numbers in s, A, V and Ah, in order."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.data.exports.signals import clocks, one_cell, order, values
from analysis.data.exports.signals import thresholds as th
from analysis.data.exports.signals.counters import check_counters, current_from_charge
from analysis.data.exports.signals.direction import give_direction
from analysis.data.exports.signals.glitches import typical_voltage, zero_long_gaps
from analysis.data.exports.signals.temperatures import read_temperatures
from analysis.data.exports.signals.units import settle_units
from analysis.data.exports.tables import durations
from analysis.data.exports.tables.columns import Column, convert, is_one_electrode
from analysis.data.exports.tables.durations import durations_s, holds_durations
from analysis.data.exports.tables.header import Table
from analysis.data.exports.tables.vocabulary import IDENTITIES, REQUIRED, TEMPERATURES, quantity_of
from analysis.errors import CycleLifeError


@dataclass(eq=False)
class Part:
    """One file or sheet of a cell.

    Attributes:
        source: How messages name it.
        rows: One column for each quantity found, in time order. ``seam`` grades each row at which
            the test starts again, and which may therefore begin another cell.
        spans_s: Its first and last date in seconds, read month first and day first; None for
            a reading that does not fit.
        records: Its first and last record number.
        file: The file that holds it.
        width: How many headings it has.
        columns: The columns that were used, by quantity.
        cell_id: What the table calls the cell, if anything.
    """

    source: str
    rows: pd.DataFrame
    spans_s: list[clocks.Span | None]
    records: clocks.Span | None
    file: Path
    width: int
    columns: dict[str, Column]
    cell_id: str | None


def to_part(file: Path, table: Table, notes: list[str]) -> Part:
    source, columns, stored = table.source, table.columns, table.values
    present = [quantity for quantity in ("time", "step_time", "date") if quantity in stored]
    clock = next((quantity for quantity in present if stored[quantity].notna().any()), present[0])
    from_dates = clock == "date" or values.holds_dates(stored[clock])
    columns["time"] = columns[clock]
    read = _numbers_of(table, clock, from_dates) | read_temperatures(table, notes)
    rows = order.forwards(_complete_rows(table, read, clock, notes), source, notes)
    del read

    rows = order.sorted_by("record", rows, source, notes)
    records = tuple(rows.pop("record").iloc[[0, -1]]) if "record" in rows else None
    spans_s: list[clocks.Span | None] = [None, None]
    if (dates := stored.get(clock if from_dates else "date")) is not None:
        time, current = rows["time"].to_numpy(), rows["current"].to_numpy()
        rows["date"], spans_s = clocks.witness_dates_s(
            dates.iloc[rows.index], time, current, table.decimal
        )
    if not from_dates and rows.get("date", pd.Series()).max() > th.DATES_S[0]:
        rows = order.sorted_by("date", rows, source, notes)
    period_s = durations.period_s(stored[clock])
    time_s = clocks.unwrapped_s(rows, period_s, source, notes)
    rows["time"] = pd.Series(time_s, rows.index, copy=False)
    if clock == "step_time":
        rows["step_time"] = rows["time"]
    rows = order.sorted_by("time", rows, source, notes)
    cell_id = one_cell.check_labels(table, rows)

    _take_cell_voltage(table, rows, notes)
    rows = settle_units(table, rows, [] if from_dates else clocks.clock_ratios(rows), notes)
    rows = _on_one_time(source, rows, period_s > 0, notes)
    if "current" not in stored:
        current_from_charge(rows)
        notes.append(f"{source} has no current, so '{columns['charge_step'].heading}' gave it.")
    one_cell.check_not_interleaved(source, rows)
    give_direction(rows, source, notes)
    if "current" in stored:
        check_counters(table, rows, notes)
    used = {*rows, "record", "date", "charge_step", "counter_electrode"}
    taken = {quantity: columns[quantity] for quantity in stored if quantity in used}
    return Part(source, rows, spans_s, records, file, len(table.header.headings), taken, cell_id)


def _on_one_time(source: str, rows: pd.DataFrame, is_clock: bool, notes: list[str]) -> pd.DataFrame:
    """Add up a time that starts again, and refuse one that goes back in any other way."""
    time_s = clocks.without_skipped_hours_s(rows, is_clock, source, notes)
    rows["time"] = pd.Series(time_s, rows.index, copy=False)
    restarts = clocks.restart_rows(rows)
    rows["seam"] = one_cell.find_seams(source, rows, restarts)
    if (time_s[1:] < time_s[:-1]).any():
        rows["time"] = clocks.added_up_s(rows["time"].to_numpy(), restarts)
        rows = order.sorted_by("time", rows, source, notes)
        has_step_times = len(restarts) > 2 and not rows["seam"].iloc[1:].any()
        one_cell.check_one_timeline(source, rows["time"].to_numpy(), has_step_times)
        rows["time"] = rows["time"].cummax()
    if "date" in rows and not rows["date"].max() > th.DATES_S[0]:  # Only times of day.
        del rows["date"]
    return rows.reset_index(drop=True)


def _numbers_of(table: Table, clock: str, from_dates: bool) -> values.Signals:
    """Return each quantity as numbers. The time is that of the quantity ``clock``."""
    apart = {"date", *IDENTITIES, *TEMPERATURES, *[clock] * from_dates}
    read = {q: read_column(table, q) for q in table.values if quantity_of(q) not in apart}
    if from_dates:
        read["time"] = clocks.all_dates_s(table.values[clock], table.decimal)
        table.columns["time"].unit = "s"
    else:
        read["time"] = read[clock]
    if "charge_step" in read:  # It stands in for the current until the rows are in order.
        read["current"] = np.nan_to_num(read.pop("charge_step"))
        table.columns["current"] = replace(table.columns["charge_step"], unit="a")
    zero_long_gaps(read["voltage"], read["current"])
    return read


def read_column(table: Table, quantity: str) -> np.ndarray:
    stored, column = table.values[quantity], table.columns[quantity]
    if quantity == "state":
        return values.directions(stored)
    if quantity in ("time", "step_time") and holds_durations(stored):
        column.unit = "hms"
        return durations_s(stored)
    return convert(values.numbers(stored, table.decimal, column.unit), quantity, column.unit)


def _complete_rows(
    table: Table, read: values.Signals, clock: str, notes: list[str]
) -> pd.DataFrame:
    """Keep the rows that have a time, a current and a voltage, indexed by their place."""
    known = {q: column for q, column in read.items() if q in REQUIRED or np.isfinite(column).any()}
    rows, stored = pd.DataFrame(known, copy=False), table.values
    present = np.array([np.isfinite(read[quantity]) for quantity in REQUIRED])
    if present.all():
        return rows
    complete = np.asarray(present.all(axis=0))
    damaged = present.any(axis=0) & ~complete
    if complete.any() and not damaged.any():
        return rows[complete]  # What is left out is comments, totals or a repeated header.
    worst = int(present.sum(axis=1).argmin())
    quantity = (clock, "current", "voltage")[worst]
    heading = table.columns[quantity].heading
    unreadable = stored[quantity][~present[worst] & (damaged | ~damaged.any())].dropna()
    example = f"'{unreadable.iloc[0]!s:.40}'" if len(unreadable) else "an empty value"
    most = max(th.MOST_DAMAGED_SHARE * len(stored), th.MOST_DAMAGED_ROWS)
    if not complete.any() or len(unreadable) > most:
        raise CycleLifeError(
            f"{table.source}: the {REQUIRED[worst]} column '{heading}' holds {example} where a "
            "number is needed. Correct it, or name another column with "
            f"--column {REQUIRED[worst]}=HEADING."
        )
    notes.append(
        f"{table.source}: left out {damaged.sum()} of {len(stored)} rows that lack a time, current "
        f"or voltage, such as {example} in '{heading}'."
    )
    return rows[complete]


def _take_cell_voltage(table: Table, rows: pd.DataFrame, notes: list[str]) -> None:
    """With a reference electrode, the cell's voltage lies between the other two."""
    voltage = table.columns["voltage"]
    if "counter_electrode" in rows:
        counter = rows.pop("counter_electrode").interpolate(limit_direction="both")
        rows["voltage"] = rows["voltage"] - counter
        notes.append(
            f"The cell's voltage was taken as '{voltage.heading}' less "
            f"'{table.columns['counter_electrode'].heading}'."
        )
    elif is_one_electrode(voltage) and "ewe" not in voltage.heading.lower():
        # BioLogic calls the voltage of a two-electrode cell Ewe too.
        notes.append(f"'{voltage.heading}' may be one electrode's potential, not the cell's.")
    if typical_voltage(rows["voltage"].to_numpy()) < th.SWAPPED_LEADS_V:
        rows["voltage"] = -rows["voltage"]
        notes.append("The voltage is negative, so the leads were taken as swapped.")
