"""Turn tables with one row a cycle or a check-up into a ``Cell`` without curves."""

import numpy as np
import pandas as pd

from analysis.data.cell import SUMMARY_FIELDS, VOLTAGE_GRID_V, Cell, curve_table
from analysis.data.exports.cycles import thresholds as th
from analysis.data.exports.cycles.seams import carries_on
from analysis.data.exports.names import cycle_listing, listing
from analysis.data.exports.signals import values
from analysis.data.exports.signals.one_cell import DATED, several_cells
from analysis.data.exports.signals.records import read_column
from analysis.data.exports.signals.temperatures import read_temperatures
from analysis.data.exports.tables.columns import Column, convert, twins_of
from analysis.data.exports.tables.durations import HOUR_S
from analysis.data.exports.tables.header import Table
from analysis.data.exports.tables.vocabulary import unit_in_words
from analysis.errors import CycleLifeError

_CAPACITY = "discharge_capacity"
_FIELDS = {
    _CAPACITY: "discharge_capacity_ah",
    "charge_capacity": "charge_capacity_ah",
    "resistance": "internal_resistance_ohm",
    "temperature": "mean_temperature_c",
    "chamber_temperature": "chamber_temperature_c",
}


def cell_of_tables(
    name: str, source: str, tables: list[Table], notes: list[str]
) -> tuple[Cell, dict[str, dict[str, Column]]]:
    read = {table.source: _rows_of(table, notes) for table in tables}
    parts = sorted((rows for rows, _ in read.values()), key=lambda rows: rows["cycle"].iloc[0])
    rows = _numbered(source, pd.concat(parts, ignore_index=True), notes)
    summary = rows.rename(columns=_FIELDS)
    elapsed_s = rows["time"] if "time" in rows and rows["time"].is_monotonic_increasing else None
    cell = Cell(
        name,
        summary[[field for field in SUMMARY_FIELDS if field in summary]],
        curve_table(np.empty((0, len(VOLTAGE_GRID_V))), np.empty(0)),
        dates=pd.to_datetime(rows["date"].round(), unit="s") if "date" in rows else None,
        elapsed_h=None if elapsed_s is None else elapsed_s.rename("elapsed_h") / HOUR_S,
    )
    return cell, {source: taken for source, (_, taken) in read.items()}


def _rows_of(table: Table, notes: list[str]) -> tuple[pd.DataFrame, dict[str, Column]]:
    """Return the rows that have a cycle and a capacity, and the columns that gave them."""
    source, columns, stored = table.source, table.columns, table.values
    own = _CAPACITY if _CAPACITY in columns else "capacity"
    capacity = columns[own]
    if len(twins := twins_of(capacity, table.header.headings)) > 1 and not capacity.chosen:
        evidence = f"it has the columns {listing(twins)}"
        raise several_cells(source, evidence, f" Or pick one with --column {own}=NUMBER.")
    # The decimal mark that the cycles or the capacities show holds for the columns after them.
    cycles, table = _numbers(table, "cycle")
    capacities, table = _numbers(table, own)
    if not capacity.unit:
        is_large = pd.Series(capacities).abs().median() > th.LARGEST_UNSTATED_AH
        capacity.unit = "mah" if is_large else "ah"
        notes.append(
            f"'{capacity.heading}' states no unit, and was read in "
            f"{unit_in_words(own, capacity.unit)}. State it with --column {own}:UNIT=HEADING."
        )
    if charge := columns.get("charge_capacity"):
        charge.unit = charge.unit or capacity.unit
    read = {"cycle": cycles, _CAPACITY: np.abs(convert(capacities, own, capacity.unit))}
    read |= read_temperatures(table, notes)
    dates = stored.get("date")
    if "time" in stored and values.holds_dates(stored["time"]):
        dates, columns["date"] = stored["time"], columns.pop("time")
    for quantity in ("charge_capacity", "resistance", "time", "state"):
        if quantity in columns and (quantity != "time" or columns["time"].unit):
            read[quantity] = read_column(table, quantity)
    if dates is not None:
        read["date"] = _dates_s(dates, cycles, table, notes)
    rows = pd.DataFrame(read)
    if "state" in rows and (rows["state"] < 0).any():  # A row for each step.
        rows = rows[rows["state"] < 0]
    elif (totals := _row_of_totals(cycles, capacities)) is not None:
        notes.append(f"{source}: left out the last row, which holds the totals of the others.")
        rows = rows.drop(totals)

    numbered = rows["cycle"].between(0, th.LAST_CYCLE)
    usable = numbered & (rows[_CAPACITY] > 0)
    if not usable.any():
        raise CycleLifeError(
            f"{source} has no row with a number under '{columns['cycle'].heading}' and a capacity "
            f"under '{capacity.heading}'. Name the right columns with --column."
        )
    names = stored["cell_id"][rows.index[usable]].dropna().unique() if "cell_id" in stored else []
    if len(names) > 1:
        evidence = f"its column '{columns['cell_id'].heading}' names {listing(list(names))}"
        raise several_cells(source, evidence, " Or ignore the column with --column cell_id=.")
    if empty := sorted({*rows["cycle"][numbered]} - {*rows["cycle"][usable]}):
        listed = cycle_listing([round(cycle) for cycle in empty])
        notes.append(
            f"{source}: left out {listed}, where the capacity is empty, zero or no number."
        )
    if stray := (~numbered & (rows[_CAPACITY] > 0)).sum():
        notes.append(f"{source}: left out the rows with a capacity and no cycle number: {stray}.")
    rows = rows[usable].dropna(axis="columns", how="all")
    if not rows["cycle"].duplicated().any():
        rows = rows.sort_values("cycle")
    _undo_running_totals(rows, source, notes)
    return rows, {q: column for q, column in columns.items() if q in (*rows, own)}


def _numbers(table: Table, quantity: str) -> tuple[np.ndarray, Table]:
    """Read 1,070 as whichever of 1.07 and 1070 is more like the other values.

    Also return the table, with the decimal mark that was taken.
    """

    def roughness(numbers: np.ndarray) -> tuple[int, float]:
        sizes = np.log10(np.abs(numbers[np.isfinite(numbers) & (numbers != 0)]))
        return -len(sizes), int(np.sum(np.abs(np.diff(sizes)) > 2))

    column, unit, decimal = table.values[quantity], table.columns[quantity].unit, table.decimal
    numbers = values.numbers(column, decimal, unit)
    if roughness(numbers) != (-np.count_nonzero(numbers), 0):
        other = values.numbers(column, mark := ".,".strip(decimal), unit)
        if roughness(other) < roughness(numbers):
            return other, table._replace(decimal=mark)
    return numbers, table


def _row_of_totals(cycles: np.ndarray, capacities: np.ndarray) -> int | None:
    """A spreadsheet's totals add up the cycles too. Of three rows, 1 and 2 make 3 by chance."""
    at = np.flatnonzero(np.isfinite(cycles + capacities))
    pairs = np.array([cycles, capacities])[:, at]
    if len(at) > 3 and np.allclose(pairs[:, :-1].sum(axis=1), pairs[:, -1], rtol=th.TOTALS_SHARE):
        return int(at[-1])
    return None


def _dates_s(column: pd.Series, cycles: np.ndarray, table: Table, notes: list[str]) -> np.ndarray:
    """Of month first and day first, take the reading in which the dates follow the cycles."""

    def falls(dates_s: np.ndarray) -> int:
        in_order = dates_s[np.argsort(cycles, kind="stable")]
        return int(np.sum(np.diff(in_order[np.isfinite(in_order)]) < 0))

    one, other = values.date_readings_s(column, table.decimal)
    if falls(one) == falls(other) and not np.array_equal(one, other, equal_nan=True):
        notes.append(
            f"{table.source}: its dates were not used, as they may put the day or the month "
            "first. Save them as year-month-day."
        )
        return np.full(len(column), np.nan)
    return values.real_dates_s(min(one, other, key=falls))


def _undo_running_totals(rows: pd.DataFrame, source: str, notes: list[str]) -> None:
    """Arbin's statistics may add each cycle's charge to that of the cycles before."""
    for quantity in (q for q in (_CAPACITY, "charge_capacity") if q in rows):
        total_ah, cycles = rows[quantity], rows["cycle"]
        rises = (total_ah.diff().iloc[1:] > 0).all() and (cycles.diff().iloc[1:] > 0).all()
        if len(rows) > 2 and rises and total_ah.iloc[-1] > th.RUNNING_TOTAL * total_ah.iloc[0]:
            first_ah = total_ah.iloc[0] / max(cycles.iloc[0], 1)
            rows[quantity] = (total_ah.diff() / cycles.diff()).fillna(first_ah)
            notes.append(f"{source}: the capacity is a running total, so its steps were taken.")


def _numbered(source: str, rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Index the rows by whole cycle numbers from 1, each once."""
    if (again := rows.duplicated(["cycle", _CAPACITY])).any():
        notes.append(f"Left out the rows that repeat an earlier one: {again.sum()}.")
        rows = rows[~again]
    stated, capacities_ah = rows["cycle"].to_numpy(), rows[_CAPACITY].to_numpy()
    cycles = stated.copy()
    for row in np.flatnonzero(np.abs(np.abs(np.diff(np.log10(capacities_ah))) - 3) < th.UNIT_STEP):
        raise CycleLifeError(
            f"{source}: the capacity changes a thousandfold at cycle {cycles[row + 1]:g}, so its "
            "unit changes. Give the whole column in Ah, or in mAh."
        )
    for start in np.flatnonzero((np.diff(cycles) < 0) & rows["cycle"].duplicated().any()) + 1:
        if not carries_on(capacities_ah[:start], capacities_ah[start:], DATED):
            raise several_cells(
                source,
                f"its cycles start again after cycle {cycles[start - 1]:g}, and the capacity does "
                f"not carry on ({capacities_ah[start - 1]:.4g} Ah, then "
                f"{capacities_ah[start]:.4g} Ah)",
                " If it is one cell, number its cycles in one series.",
            )
        notes.append(f"The cycles start again after {cycles[start - 1]:g}, and were counted on.")
        cycles[start:] += stated[start - 1] + (stated[start] == 0)
    if (cycles != cycles.round()).any():
        notes.append("The cycle numbers are not whole, and were rounded.")
    cycles = cycles.round().astype("int64")
    if cycles.min() == 0:
        notes.append("The table counts from 0, so its cycle 0 is cycle 1 here.")
        every_cycle = 2 * len(np.unique(cycles)) > cycles.max()
        cycles = cycles + 1 if every_cycle else cycles.clip(min=1)
    rows = rows.set_axis(pd.Index(cycles, name="cycle"))
    if len(twice := rows.index[rows.index.duplicated()].unique()):
        spread = rows[_CAPACITY].groupby("cycle").agg(["min", "max"])
        if 2 * (spread["min"] < spread["max"]).sum() > len(spread) > 1 and "state" not in rows:
            raise several_cells(
                source,
                "most cycles have several rows, with different capacities",
                " If the rows are one cell's steps, keep only each cycle's discharge.",
            )
        listed = cycle_listing(sorted(twice))
        notes.append(f"Several rows share {listed}, and the largest capacity stands for each.")
    rows = rows.sort_values(_CAPACITY, kind="stable")
    return rows[~rows.index.duplicated(keep="last")].sort_index()
