"""Settle the units that a table omits or misstates, from the evidence in its other columns."""

from itertools import product

import numpy as np
import pandas as pd

from analysis.data.exports.signals import thresholds as th
from analysis.data.exports.signals.counters import counter_ratios, is_about_one, strong_current
from analysis.data.exports.signals.glitches import typical_voltage
from analysis.data.exports.tables.columns import LOST_MICRO, Column, simplify
from analysis.data.exports.tables.header import Table
from analysis.data.exports.tables.vocabulary import COUNTERS, REQUIRED, UNITS
from analysis.errors import CycleLifeError

_TIME_UNITS = {"s": 1.0, "h": 3600.0, "min": 60.0, "ms": 1e-3, "days": 86400.0}
_COUNTER_UNITS = {"Ah": 1.0, "mAh": 1e-3}


def settle_units(
    table: Table, rows: pd.DataFrame, ratios: list[np.ndarray], notes: list[str]
) -> pd.DataFrame:
    """Rescale the columns whose unit is unstated or shown wrong, and record it in the table.

    ``ratios`` are the dates' seconds for each unit of the time.
    """
    time, current, voltage = (table.columns[quantity] for quantity in REQUIRED)
    factors: dict[str, float] = {}
    assumed = {}
    # Maccor heads millivolts "Volts" too.
    if typical_voltage(rows["voltage"].to_numpy()) > th.LARGEST_VOLTAGE_V:
        factors["voltage"], assumed["voltage"] = 1e-3, "mV"
    elif voltage.unit.startswith("m") and rows["voltage"].abs().max() < th.SMALLEST_VOLTAGE_V:
        factors["voltage"], assumed["voltage"] = 1e3, "V"

    counters = {counter: table.columns[counter] for counter in COUNTERS if counter in rows}
    if time.unit:
        times = {"": _factor_by_dates(table, rows, ratios, notes)}
    else:
        times = {u: f for u, f in _TIME_UNITS.items() if _agree(ratios, f)} or _TIME_UNITS
    currents = {"": 1.0} if current.unit else {"A": 1.0, "mA": 1e-3}
    if not current.unit and strong_current(rows) > th.LARGEST_CURRENT_A:
        del currents["A"]
    unstated = not all(column.unit for column in (time, current, *counters.values()))
    if unstated and (fitting := _fit_counters(rows, counters, times, currents)):
        time_unit, current_unit, counter_unit = fitting
        for counter, column in counters.items():
            if not column.unit:
                factors[counter], column.unit = _COUNTER_UNITS[counter_unit], simplify(counter_unit)
    else:
        time_unit, current_unit = next(iter(times)), next(iter(currents))
        if len(times) > 1:
            _check_seconds(table, rows)
    factors |= {"time": times[time_unit], "current": currents[current_unit]}
    if factors["time"] != 1 and "step_time" in rows and _step_time_is_as_wrong(table, rows):
        factors["step_time"] = factors["time"]

    # Arbin's bare headings always mean s and A, which is not worth a warning.
    is_arbin = "testtime" in map(simplify, table.header.headings)
    for quantity, unit in (("time", time_unit), ("current", current_unit)):
        table.columns[quantity].unit = simplify(unit) or table.columns[quantity].unit
        if unit and not (is_arbin and factors[quantity] == 1):
            assumed[quantity] = unit
    voltage.unit = simplify(assumed.get("voltage", "")) or voltage.unit or "v"
    _note_assumptions(table, assumed, notes)
    return rows.assign(**{q: rows[q] * f for q, f in factors.items() if f != 1})


def _note_assumptions(table: Table, assumed: dict[str, str], notes: list[str]) -> None:
    if assumed:
        readings = ", ".join(f"{quantity} in {unit}" for quantity, unit in assumed.items())
        notes.append(
            f"Some units are not stated, or cannot be as stated, so these were assumed: "
            f"{readings}. State them with --column QUANTITY:UNIT=HEADING."
        )
    for column in table.columns.values():
        if LOST_MICRO.search(column.heading) and not column.unit_given:
            notes.append(
                f"The unit in '{column.heading}' is unreadable. It was taken to start with µ, the "
                "only prefix that an encoding can lose."
            )


def _agree(ratios: list[np.ndarray], factor: float) -> bool:
    return any((np.abs(ratio / factor - 1) < th.CLOCK_SHARE).mean() > 0.5 for ratio in ratios)


def _factor_by_dates(
    table: Table, rows: pd.DataFrame, ratios: list[np.ndarray], notes: list[str]
) -> float:
    """Return what a time with a stated unit must be multiplied by to agree with the dates."""
    column = table.columns["time"]
    if column.unit_given or _agree(ratios, 1):
        return 1.0
    stated_s = UNITS["time"][column.unit]
    # Pauses make the dates run unevenly fast, and prove nothing.
    steady = [np.median(ratio) for ratio in ratios if _agree([ratio], np.median(ratio))]
    if not steady:
        return 1.0
    words = f"the time in '{column.heading}' disagrees with the dates"
    counters = [counter for counter in COUNTERS if counter in rows and table.columns[counter].unit]
    if any(is_about_one(ratio) for _, ratio in counter_ratios(rows, counters)):
        notes.append(f"{table.source}: {words}. The capacity counter agrees with the time.")
        return 1.0
    for unit, unit_s in (_TIME_UNITS | {"µs": 1e-6}).items():
        if _agree(ratios, unit_s / stated_s):
            notes.append(f"{table.source}: {words}, which show that it is in {unit}.")
            column.unit = simplify(unit)
            return unit_s / stated_s
    raise CycleLifeError(
        f"{table.source}: {words}, which run {steady[0]:.3g} times as fast. Ignore the wrong one, "
        "with --column time= or --column date=."
    )


def _step_time_is_as_wrong(table: Table, rows: pd.DataFrame) -> bool:
    if not table.columns["step_time"].unit:
        return True
    steps, own_steps = np.diff(rows["time"]), np.diff(rows["step_time"])
    return bool(np.isclose(steps, own_steps, rtol=th.CLOCK_SHARE, atol=0).mean() > 0.5)


def _fit_counters(
    rows: pd.DataFrame,
    counters: dict[str, Column],
    times: dict[str, float],
    currents: dict[str, float],
) -> tuple[str, str, str] | None:
    """Find the likeliest units in which capacity is current times time."""
    for counter, ratio in counter_ratios(rows, counters):
        sizes = ["Ah"] if counters[counter].unit else list(_COUNTER_UNITS)
        for time_unit, current_unit, size in product(times, currents, sizes):
            expected = times[time_unit] * currents[current_unit] / _COUNTER_UNITS[size]
            if is_about_one(ratio / expected):
                return time_unit, current_unit, size
    return None


def _check_seconds(table: Table, rows: pd.DataFrame) -> None:
    """Refuse to take times as seconds if no charge or discharge would then last a minute."""
    if np.ptp(rows["voltage"]) < th.CYCLED_SHARE * rows["voltage"].median():
        return
    elapsed = np.diff(rows["time"], prepend=rows["time"].iloc[0]).clip(min=0)
    sign = np.sign(rows["current"].to_numpy())
    starts = np.flatnonzero(np.diff(sign, prepend=np.nan))
    lengths = np.add.reduceat(elapsed, starts)[sign[starts] != 0]
    # Minutes give themselves away by rows that come faster than a cycler logs for hours on end.
    hurried = np.median(elapsed) < 1 and len(lengths) > 2 and lengths.max() < th.HURRIED_STEP_S
    if len(lengths) and (lengths.max() < th.SHORTEST_STEP_S or hurried):
        heading = table.columns["time"].heading
        raise CycleLifeError(
            f"{table.source}: the unit of '{heading}' is ambiguous. It is not stated, and in "
            f"seconds the longest step would last only {lengths.max():.3g} s. Give it, as in "
            f'--column "time:h={heading}" (s, min or h).'
        )
