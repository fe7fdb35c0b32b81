"""Mend the current's sign and the glitches in current and voltage."""

from itertools import pairwise

import numpy as np
import pandas as pd

from analysis.errors import CycleLifeError

_REST_FRACTION = 1e-3
_GLITCH_V = 0.01
_NOTABLE_GLITCH_V = 0.05
_LONGEST_GLITCH_ROWS = 3


def signed_current(rows: pd.DataFrame, source: str, notes: list[str]) -> np.ndarray:
    """Return the current, negative in discharge and exactly zero at rest."""
    current = rows["current"].to_numpy(copy=True)
    if not current.any():
        return current
    current[np.abs(current) < _REST_FRACTION * np.quantile(np.abs(current[current != 0]), 0.95)] = 0
    voltage = rows["voltage"].to_numpy()
    # Each file has its own convention if the cell moved to another cycler.
    bounds = np.r_[0, np.flatnonzero(np.diff(rows["part"])) + 1, len(rows)]
    overall = _voltage_trend(current, voltage)
    for start, stop in pairwise(bounds):
        part, part_voltage = current[start:stop], voltage[start:stop]
        if not part.any():
            continue
        if min((part > 0).sum(), (part < 0).sum()) <= 0.002 * np.count_nonzero(part):
            stated = _stated_directions(rows.iloc[start:stop], part != 0)
            if stated is not None:
                part[:] = np.abs(part) * stated
                continue
            if _flows_both_ways(part_voltage[part != 0]):
                raise CycleLifeError(
                    f"{source}: the current has one sign in both charge and discharge, so its "
                    "direction is ambiguous. Export a signed current, or name the column that "
                    "says which is which with --column state=HEADING."
                )
        trend = _voltage_trend(part, part_voltage)
        if (trend if abs(trend) > 0.3 else overall) < 0:
            part *= -1
            notes.append("The voltage falls under positive current, so that was read as discharge.")
    _mend_dropouts(current, voltage)
    return current


def _voltage_trend(current: np.ndarray, voltage: np.ndarray) -> float:
    """Sum the voltage's movement with the current: positive if positive current charges."""
    steady = np.abs(np.diff(current)) < 0.05 * np.abs(current[1:])
    # Clipping mutes the jump from one discharge to the next in an export without the charges.
    return float((np.sign(current[1:]) * np.diff(voltage).clip(-0.05, 0.05))[steady].sum())


def _stated_directions(rows: pd.DataFrame, flowing: np.ndarray) -> np.ndarray | None:
    """Take an unsigned current's direction from the state, or from which capacity is growing."""
    if "state" in rows and (rows["state"][flowing].abs() == 1).mean() > 0.5:
        return rows["state"].fillna(0).to_numpy()
    if "charge_capacity" in rows and "discharge_capacity" in rows:
        growth = rows[["charge_capacity", "discharge_capacity"]].abs().diff().clip(lower=0)
        sign = np.sign(growth["charge_capacity"] - growth["discharge_capacity"])
        if {-1, 1} <= set(sign[flowing].unique()):
            # A counter is updated less often than rows are logged; fill in within each step.
            step = np.cumsum(~flowing)
            sign = sign.where((sign != 0) & flowing).groupby(step).bfill().groupby(step).ffill()
            return sign.fillna(0).to_numpy()
    return None


def _flows_both_ways(voltage: np.ndarray) -> bool:
    """Tell whether the voltage both climbs and falls gradually through the middle of its range."""
    low, high = np.quantile(voltage, [0.25, 0.75])
    if high - low < 0.1:
        return False
    outside = np.flatnonzero((voltage <= low) | (voltage >= high))
    turn = np.diff((voltage[outside] >= high).astype(int))
    between = np.diff(outside) - 1
    climbing, falling = between[turn > 0].sum(), between[turn < 0].sum()
    return min(climbing, falling) > 0.1 * max(climbing, falling, 50)


def _mend_dropouts(current: np.ndarray, voltage: np.ndarray) -> None:
    """Restore a single odd reading in a steady discharge whose voltage carries on falling."""
    before, here, after = current[:-2], current[1:-1], current[2:]
    odd = (
        (np.abs(after - before) < -0.02 * before)
        & (np.abs(here - before) > -0.5 * before)
        & (voltage[2:] <= voltage[:-2])
        & (voltage[1:-1] <= voltage[:-2] + _GLITCH_V)
    )
    here[odd] = before[odd]


def mended_voltage(voltage: np.ndarray, current: np.ndarray, notes: list[str]) -> np.ndarray:
    """Interpolate over impossible readings, and over brief excursions within a discharge."""
    typical = np.median(voltage)
    glitch = np.zeros(len(voltage), dtype=bool)
    if typical > 2:  # A half cell's voltage does come near zero.
        glitch = (voltage < 0.1 * typical) | (voltage > 2 * typical)
    for width in range(1, min(_LONGEST_GLITCH_ROWS, len(voltage) - 2) + 1):
        count = len(voltage) - width - 1
        before, after = voltage[:count], voltage[width + 1 :]
        found = (current[:count] < 0) & (current[width + 1 :] < 0) & (after <= before + _GLITCH_V)
        above, below = found, found.copy()
        for shift in range(1, width + 1):
            inner = slice(shift, shift + count)
            above &= (current[inner] < 0) & (voltage[inner] > before + _GLITCH_V)
            below &= (current[inner] < 0) & (voltage[inner] < after - _GLITCH_V)
        for shift in range(1, width + 1):
            glitch[shift : shift + count] |= above | below
    if not glitch.any() or glitch.all():
        return voltage
    mended = voltage.copy()
    mended[glitch] = np.interp(np.flatnonzero(glitch), np.flatnonzero(~glitch), voltage[~glitch])
    if notable := np.count_nonzero(np.abs(mended - voltage) > _NOTABLE_GLITCH_V):
        notes.append(f"Voltage glitches were replaced from the rows around them: {notable}.")
    return mended
