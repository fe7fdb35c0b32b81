"""Turn one stored table into rows of numbers in s, A, V and Ah."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.data.exports import values
from analysis.data.exports.columns import REQUIRED, convert
from analysis.data.exports.header import NotAnExportError, Table, summary_refusal
from analysis.data.exports.timeline import put_in_order
from analysis.data.exports.units import settle_units
from analysis.errors import CycleLifeError

_DATE_SAMPLES = 200


class Part(NamedTuple):
    """One file or sheet of a cell.

    Attributes:
        source: How messages name it.
        rows: One column of floats for each quantity found, in time order.
        spans_s: Its first and last date in seconds, read month first and day first; None for
            a reading that does not fit.
    """

    source: str
    rows: pd.DataFrame
    spans_s: list[tuple[float, float] | None]


def to_part(table: Table, notes: list[str]) -> Part:
    stored = table.values.dropna(how="all")
    if stored.empty:
        raise NotAnExportError(f"{table.source} has a header but no rows. Export it again.")
    units = {quantity: column.unit for quantity, column in table.header.columns.items()}
    time_source = next(
        (q for q in ("time", "step_time", "date") if q in stored and stored[q].notna().any()),
        next(q for q in ("time", "step_time", "date") if q in stored),
    )
    if time_source == "time" and values.holds_dates(stored["time"]):
        stored = stored.assign(date=stored["time"])
        time_source = "date"

    read = {}
    for quantity in stored.columns.drop("date", errors="ignore"):
        read[quantity], units[quantity] = _read_column(stored[quantity], units[quantity], table)
    if time_source == "date":
        readings = values.date_readings_s(stored["date"], table.decimal)
        read["time"], units["time"] = min(readings, key=values.unevenness_s), "s"
    else:
        read["time"], units["time"] = read[time_source], units[time_source]

    complete = _complete_rows(table, stored, read, time_source, notes)
    rows = pd.DataFrame(
        {q: column[complete] for q, column in read.items() if np.isfinite(column).any()}, copy=False
    )
    dates = _sample_dates(stored.loc[complete, "date"], table.decimal) if "date" in stored else None
    rows = settle_units(table, rows, units, dates, notes)
    if _is_summary(rows):
        raise summary_refusal(table.source)
    return Part(table.source, put_in_order(rows, table.source, notes), _spans(dates))


def _read_column(column: pd.Series, unit: str, table: Table) -> tuple[np.ndarray, str]:
    quantity = str(column.name)
    if quantity == "state":
        return values.directions(column), unit
    if quantity in ("time", "step_time") and values.holds_durations(column):
        return values.durations_s(column), "s"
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
    quantity = [time_source, "current", "voltage"][worst]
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


def _sample_dates(column: pd.Series, decimal: str) -> pd.DataFrame:
    """Parse enough dates to place the part in time. The index is the row's position."""
    positions = np.unique(np.linspace(0, len(column) - 1, _DATE_SAMPLES).astype(int))
    readings = values.date_readings_s(column.iloc[positions], decimal)
    return pd.DataFrame(np.transpose(readings), index=positions)


def _spans(dates: pd.DataFrame | None) -> list[tuple[float, float] | None]:
    if dates is None:
        return [None, None]
    jumps_s = [values.unevenness_s(dates[reading].to_numpy()) for reading in dates]
    return [
        (dates[reading].min(), dates[reading].max())
        if 0 < jump_s <= min(jumps_s) + 1 and np.isfinite(jump_s)
        else None
        for reading, jump_s in zip(dates, jumps_s, strict=True)
    ]


def _is_summary(rows: pd.DataFrame) -> bool:
    """Arbin's per-cycle statistics have a time, a current and a voltage too."""
    if "cycle" not in rows or len(rows) < 2:
        return False
    return bool((np.diff(rows["cycle"]) > 0).all() and np.median(np.diff(rows["time"])) > 600)
