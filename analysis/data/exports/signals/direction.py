"""Make the current negative in discharge.

The evidence is the current's sign, then the state column, then the counters. The way that the
voltage moves is held against whichever is used.
"""

from itertools import pairwise

import numpy as np
import pandas as pd

from analysis.data.exports.signals import thresholds as th
from analysis.data.exports.signals.glitches import noise_band_v
from analysis.data.exports.signals.rests import zero_at_rest
from analysis.data.exports.signals.values import (
    Signals,
    sample_of,
    sampled_steps,
    steady_steps,
    stretches,
)
from analysis.errors import CycleLifeError


def give_direction(rows: pd.DataFrame, source: str, notes: list[str]) -> None:
    """Give one table's current opposite signs in charge and discharge, and zero at rest."""
    current, voltage = zero_at_rest(rows, notes), rows["voltage"].to_numpy()
    if not (flowing := current != 0).any():
        return
    fewer = min(np.count_nonzero(current > 0), np.count_nonzero(current < 0))
    one_sign = bool(fewer <= th.ONE_SIGN_SHARE * np.count_nonzero(flowing))
    doubtful = _flows_both_ways(rows["time"].to_numpy(), current, voltage, one_sign)
    if (one_sign or doubtful) and (stated := _stated_directions(rows, flowing)) is not None:
        if not one_sign and (stated * current < 0).any() and (stated * current > 0).any():
            notes.append(
                f"{source}: the current's sign changes its meaning, so the direction was taken "
                "from the state column or the counters."
            )
        current = np.abs(current) * stated
    elif doubtful:
        fault = "has one sign in both charge and discharge"
        raise CycleLifeError(
            f"{source}: the current {fault}{'' if one_sign else ' in part of the test'}, so its "
            "direction is ambiguous. Export a signed current, or name the column that says which "
            "is which with --column state=HEADING."
        )
    elif "state" in rows:
        current = _compared_with_state(rows["state"].to_numpy(), current, voltage, source, notes)
    rows["current"] = pd.Series(current, copy=False)


def signed_current(rows: Signals, notes: list[str]) -> np.ndarray:
    """Return the joined tables' current, negative where the voltage shows a discharge."""
    voltage, part = rows["voltage"], rows["part"]
    # Each file has its own convention if the cell moved to another cycler.
    bounds = np.r_[0, np.flatnonzero(part[1:] != part[:-1]) + 1, len(part)]
    # A file of nothing but rest had only its own noise to compare with.
    current = rows["current"]
    if part.any():
        current = zero_at_rest(pd.DataFrame(rows, copy=False), notes)
    trends = [_voltage_trend(current[a:b], voltage[a:b]) for a, b in pairwise(bounds)]
    for (start, stop), trend in zip(pairwise(bounds), trends, strict=True):
        own = current[start:stop]
        if abs(trend) <= th.CLEAR_TREND_V:
            stated = "state" in rows and np.nansum(rows["state"][start:stop] * own) > 0
            trend = 1 if stated else sum(trends)
        if trend < 0 and own.any():
            current = np.require(current, requirements="W")
            current[start:stop] *= -1
            notes.append("The voltage falls under positive current, so that was read as discharge.")
    return current


def _compared_with_state(
    state: np.ndarray, current: np.ndarray, voltage: np.ndarray, source: str, notes: list[str]
) -> np.ndarray:
    """Where the state column says the opposite of the sign, the voltage decides."""
    against = state * current < 0
    if against.sum() <= th.CONTRADICTED_SHARE * np.count_nonzero(current):
        return current
    if _voltage_trend(current, voltage) <= -th.CLEAR_TREND_V:
        return current  # The other convention, which is turned round later.
    if _voltage_trend(current * against, voltage) > 0:
        notes.append(
            f"{source}: the state column contradicts the current's sign. The voltage agrees with "
            "the sign, which was kept."
        )
        return current
    notes.append(f"{source}: the state column and the voltage overrule the current's sign.")
    return np.where(against, -current, current)


def _voltage_trend(current: np.ndarray, voltage: np.ndarray) -> float:
    """Sum the voltage's movement with the current: positive if positive current charges.

    It drifts with the current. It also jumps with a change of current, which counts for less, as
    some loggers read the voltage a row late.
    """
    first = int((current != 0).argmax())
    current, voltage = (signal[first : first + th.SAMPLE_ROWS] for signal in (current, voltage))
    most_v = th.LARGEST_STEP_V + noise_band_v(current, voltage)
    steps_v = np.diff(voltage).clip(-most_v, most_v)
    same_load = np.abs(np.diff(current)) < th.NEW_LOAD_SHARE * np.abs(current[1:])
    drift_v = (np.sign(current[1:]) * same_load) @ steps_v
    jumps_v = (np.sign(np.diff(current)) * ~steady_steps(current)) @ steps_v
    return float(drift_v + np.clip(jumps_v, -th.CLEAR_TREND_V, th.CLEAR_TREND_V))


def _stated_directions(rows: pd.DataFrame, flowing: np.ndarray) -> np.ndarray | None:
    """Take an unsigned current's direction from the state, or from which capacity is growing."""
    if "state" in rows and (rows["state"][flowing].abs() == 1).mean() > 0.5:
        return rows["state"].fillna(0).to_numpy()
    if "charge_capacity" in rows and "discharge_capacity" in rows:
        counters = rows[["charge_capacity", "discharge_capacity"]].abs()
        growth = counters.diff().mask(lambda steps: steps < -counters, counters).clip(lower=0)
        sign = np.sign(growth["charge_capacity"] - growth["discharge_capacity"])
        if {-1, 1} <= set(sign[flowing].unique()):
            # A counter is updated less often than rows are logged; fill in within each step.
            step = np.cumsum(~flowing)
            sign = sign.where((sign != 0) & flowing).groupby(step).bfill().groupby(step).ffill()
            return sign.fillna(0).to_numpy()
    return None


def _flows_both_ways(
    time_s: np.ndarray, current: np.ndarray, voltage: np.ndarray, one_sign: bool
) -> bool:
    """Tell whether the voltage both climbs and falls a long way under one sign of the current."""
    if not one_sign:  # A sign that changes its meaning does so for long, and a sample shows it.
        at = sampled_steps(len(current), th.LONG_STRETCH_ROWS)
        time_s = np.cumsum(time_s[at + 1] - time_s[at])
        current, voltage = current[at + 1], voltage[at + 1]
    noise_v, steps_v = noise_band_v(current, voltage), np.diff(voltage)
    # Noise cancels only along an unbroken path, so then changes of load must be part of it.
    noisy = noise_v > th.LARGEST_STEP_V
    steady = current[1:] * current[:-1] > 0 if noisy else steady_steps(current)
    steady &= (voltage[1:] != 0) & (voltage[:-1] != 0)
    for chosen in (current < 0, current > 0):
        at = np.flatnonzero(chosen[1:] & steady)
        if len(at) < th.FEWEST_RUN_ROWS:
            continue
        ends = [th.ONE_SIGN_SHARE, 1 - th.ONE_SIGN_SHARE]
        window_v = np.ptp(np.quantile(sample_of(voltage[at] if one_sign else voltage), ends))
        share = th.TURN_SHARE if one_sign else th.SIGNED_TURN_SHARE
        turn_v = max(share * window_v, th.SMALLEST_TURN_V) + noise_v
        if one_sign and _steps_go_both_ways(time_s, voltage, chosen, 2 * turn_v - noise_v):
            return True
        most_v = th.JUMP_SHARE * turn_v + noise_v
        path_v = np.cumsum(steps_v[at].clip(-most_v, most_v))
        # The path goes one way as a whole, and back from its furthest so far.
        onward_v = path_v if path_v[-1] > 0 else -path_v
        if (np.maximum.accumulate(onward_v) - onward_v).max() < turn_v:
            continue
        passed = np.cumsum(np.abs(current[at]) * (time_s[at + 1] - time_s[at]))
        turns = _turning_points(path_v, turn_v)
        legs, rising = np.diff(passed[turns]), np.diff(path_v[turns]) > 0
        if min(legs[rising].sum(), legs[~rising].sum()) > th.WRONG_WAY_SHARE * passed[-1]:
            return True
    return False


def _steps_go_both_ways(
    time_s: np.ndarray, voltage: np.ndarray, chosen: np.ndarray, far_v: float
) -> bool:
    """A charge may have only a row or two between its rests, which makes too short a path."""
    first, stop = stretches(chosen).T
    lone = stop - first == 1
    before, after = (first - lone).clip(min=0), (stop - 1 + lone).clip(max=len(voltage) - 1)
    ends_v, lasts_s = np.array([voltage[before], voltage[after]]), time_s[after] - time_s[before]
    counts = ends_v.min(axis=0) > th.LOST_SHARE * ends_v.max(axis=0)
    counts &= lasts_s > th.WRONG_WAY_SHARE * np.median(lasts_s[lasts_s >= lasts_s.mean()])
    moves_v = (ends_v[1] - ends_v[0])[counts]
    climbs, falls = (moves_v > far_v).sum(), (moves_v < -far_v).sum()
    return bool(min(climbs, falls) > th.BALANCED_SHARE * max(climbs, falls))


def _turning_points(path: np.ndarray, turn: float) -> list[int]:
    """Return where the path starts, each peak or trough from which it moves ``turn``, its end."""
    points = [0]
    lowest = highest = heading = 0
    levels = path.tolist()
    for position, level in enumerate(levels):
        lowest = position if level < levels[lowest] else lowest
        highest = position if level > levels[highest] else highest
        if heading <= 0 and level - levels[lowest] >= turn:
            points += [lowest] * (heading != 0)
            heading, highest = 1, position
        elif heading >= 0 and levels[highest] - level >= turn:
            points += [highest] * (heading != 0)
            heading, lowest = -1, position
    return [*points, len(levels) - 1]
