"""Settle the units that a table does not state, from the evidence in its other columns."""

from itertools import product

import numpy as np
import pandas as pd

from analysis.data.exports.charge import counter_ratio
from analysis.data.exports.columns import COUNTERS, simplify
from analysis.data.exports.header import Table
from analysis.errors import CycleLifeError

_TIME_UNITS = {"s": 1.0, "h": 3600.0, "min": 60.0, "ms": 1e-3, "days": 86400.0}
_LARGEST_CURRENT_A = 400
_LARGEST_VOLTAGE_V = 100
_SHORTEST_STEP_S = 60


def settle_units(
    table: Table,
    rows: pd.DataFrame,
    units: dict[str, str],
    dates: pd.DataFrame | None,
    notes: list[str],
) -> pd.DataFrame:
    """Rescale the columns whose unit is unstated. Columns with a stated unit are already right."""
    factors: dict[str, float] = {}
    assumed = {}
    # Maccor heads millivolts "Volts" too.
    if rows["voltage"].median() > _LARGEST_VOLTAGE_V:
        factors["voltage"], assumed["voltage"] = 1e-3, "mV"

    times = {"": 1.0} if units["time"] else _time_units_by_dates(rows, dates)
    currents = {"": 1.0} if units["current"] else {"A": 1.0, "mA": 1e-3}
    if not units["current"] and rows["current"].abs().quantile(0.95) > _LARGEST_CURRENT_A:
        del currents["A"]
    counters = [counter for counter in COUNTERS if counter in rows]
    fitting = _fit_counters(rows, counters, units, times, currents)
    if fitting:
        time_unit, current_unit, counter_factor = fitting
        factors |= {counter: counter_factor for counter in counters if not units[counter]}
    else:
        time_unit, current_unit = next(iter(times)), next(iter(currents))
        if len(times) > 1:
            _check_seconds(table, rows)
    factors |= {"time": times[time_unit], "current": currents[current_unit]}
    if not units.get("step_time", "s"):
        factors["step_time"] = factors["time"]

    # Arbin's bare headings always mean s and A, which is not worth a warning.
    is_arbin = "testtime" in map(simplify, table.header.headings)
    for quantity, unit in (("time", time_unit), ("current", current_unit)):
        if unit and not (is_arbin and factors[quantity] == 1):
            assumed[quantity] = unit
    if assumed:
        readings = ", ".join(f"{quantity} in {unit}" for quantity, unit in assumed.items())
        notes.append(
            f"Some units are not stated, so these were assumed: {readings}. "
            "State them with --column QUANTITY:UNIT=HEADING."
        )
    return rows.assign(**{q: rows[q] * f for q, f in factors.items() if q in rows and f != 1})


def _time_units_by_dates(rows: pd.DataFrame, dates: pd.DataFrame | None) -> dict[str, float]:
    """Return the one unit that agrees with the dates, or else all of them."""
    if dates is not None:
        elapsed = np.diff(rows["time"].to_numpy()[dates.index])
        clock_s = np.diff(dates[0])
        usable = (elapsed > 0) & (clock_s > 0)
        if usable.sum() > 0.8 * len(usable):
            ratio = np.median(clock_s[usable] / elapsed[usable])
            for unit, factor in _TIME_UNITS.items():
                if 0.8 < ratio / factor < 1.25:
                    return {unit: factor}
    return _TIME_UNITS


def _fit_counters(
    rows: pd.DataFrame,
    counters: list[str],
    units: dict[str, str],
    times: dict[str, float],
    currents: dict[str, float],
) -> tuple[str, str, float] | None:
    """Find the likeliest units in which capacity is current times time."""
    if all(units[quantity] for quantity in ("time", "current", *counters)):
        return None
    time, current = rows["time"].to_numpy(), rows["current"].to_numpy()
    for counter, sign in product(counters, (-1, 1)):
        ratio = abs(counter_ratio(time, sign * current, rows[counter].to_numpy()))
        factors = [1.0] if units[counter] else [1.0, 1e-3]
        for time_unit, current_unit, factor in product(times, currents, factors):
            if 0.9 < ratio * factor / (times[time_unit] * currents[current_unit]) < 1.1:
                return time_unit, current_unit, factor
    return None


def _check_seconds(table: Table, rows: pd.DataFrame) -> None:
    """Refuse to take times as seconds if no charge or discharge would then last a minute."""
    if np.ptp(rows["voltage"]) < 0.1 * rows["voltage"].median():
        return
    elapsed = np.diff(rows["time"], prepend=rows["time"].iloc[0]).clip(min=0)
    sign = np.sign(rows["current"].to_numpy())
    starts = np.flatnonzero(np.diff(sign, prepend=np.nan))
    lengths = np.add.reduceat(elapsed, starts)[sign[starts] != 0]
    # Minutes give themselves away by rows that come faster than a cycler logs for hours on end.
    hurried = np.median(elapsed) < 1 and len(lengths) > 2 and lengths.max() < 3 * _SHORTEST_STEP_S
    if len(lengths) and (lengths.max() < _SHORTEST_STEP_S or hurried):
        columns = table.header.columns
        heading = (columns.get("time") or columns["step_time"]).heading
        raise CycleLifeError(
            f"{table.source}: the unit of '{heading}' is ambiguous. It is not stated, and in "
            f"seconds the longest step would last only {lengths.max():.3g} s. Give it, as in "
            f'--column "time:h={heading}" (s, min or h).'
        )
