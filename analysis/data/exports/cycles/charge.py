"""Work out the charge that passed between each row and the one before it.

The evidence is the cycler's counter, which misses no pulse, and then the integral of the current.
Working in increments makes it irrelevant whether a counter resets by step, by cycle or never.
"""

from typing import NamedTuple

import numpy as np

from analysis.data.exports.cycles import thresholds as th
from analysis.data.exports.signals.counters import counter_ratio, is_about_one
from analysis.data.exports.signals.thresholds import DISPUTED_RATIO, STEADY_SHARE, UNIT_SHARE
from analysis.data.exports.signals.values import Signals, is_multiple, sample_of
from analysis.data.exports.tables.durations import HOUR_S


class Integral(NamedTuple):
    """Current times time, whatever its direction.

    Attributes:
        ah: Each row's charge.
        changes: The rows at which the load changed since the row before.
        doubt_ah: For each of those, how much less had passed if the change came late.
    """

    ah: np.ndarray
    changes: np.ndarray
    doubt_ah: np.ndarray


class Passed(NamedTuple):
    """Each row's charge in one direction: as it is used, and as the counter has it, if one does."""

    used_ah: np.ndarray
    counted_ah: np.ndarray | None = None
    resolution_ah: float = 0.0


def integrate(rows: Signals, fresh: np.ndarray) -> Integral:
    """``rows`` needs ``interval``, and ``opens``, which marks the first row of a run of current."""
    current, intervals_s, voltage = rows["current"], rows["interval"], rows["voltage"]
    charge_ah = np.r_[0, current[1:] + current[:-1]]
    np.abs(charge_ah, out=charge_ah)
    charge_ah *= intervals_s
    charge_ah /= 2 * HOUR_S
    at = np.flatnonzero(np.r_[False, current[1:] != current[:-1]] | rows["opens"])
    changed = np.abs(current[at] - current[at - 1]) >= STEADY_SHARE * np.abs(current[at])
    at = at[rows["opens"][at] | changed]
    opens, signs, before_s = rows["opens"][at], np.sign(current[at]), intervals_s[at]
    # The current in its present direction, and the voltage, from two rows before to one after.
    near = (at + np.arange(-2, 2)[:, None]).clip(0, len(current) - 1)
    direction = np.where(signs, signs, np.sign(current[at - 1]))
    earlier, before, now, following = (direction * current[near]).clip(min=0)
    before[opens], after_s = 0, intervals_s[near[-1]]
    _, jump_v, drift_v = np.abs(np.diff(voltage[near], axis=0))

    # Cyclers log the end of a step, so a new load has lasted since the row before. After a rest
    # that is less sure, unless nearly every row has a new load. Voltage moves fastest at the start
    # of a step, so if most of that is still to come, the row is the start.
    ends_only = np.count_nonzero(signs < 0) > th.ENDS_ONLY_SHARE * np.count_nonzero(current < 0)
    unsure = opens & ~(ends_only & ((signs < 0) | (following == 0)))
    started = signs * (voltage[at] - voltage[near[1]]) > th.STEP_START_RATIO * drift_v
    # A discharge that carries on after a rest shows no such haste.
    resumes = (signs[opens] < 0) & (np.r_[0, signs[opens][:-1]] < 0) & ~np.isin(at[opens], fresh)
    started[opens] |= resumes
    lasted_s = np.where(unsure, started * np.minimum(before_s, after_s), before_s)
    own_s = rows["step_time"][at] if "step_time" in rows else np.full(len(at), np.nan)
    longest_s = (1 + th.UNSURE_SHARE) * np.maximum(before_s, after_s * opens)
    stated = (now > 0) & (own_s >= 0) & (own_s <= longest_s)
    lasted_s[stated] = own_s[stated]
    ampere_seconds = (now * lasted_s + before * (before_s - lasted_s).clip(min=0)) * (now > 0)

    # The logarithmic mean is exact for the exponential decay of a constant-voltage hold.
    falls_on = (following > 0) & (following < now) & (np.minimum(jump_v, drift_v) < th.HELD_V)
    held = (now > 0) & (now < before) & (falls_on | ((earlier > before) & (jump_v < th.HELD_V)))
    ampere_seconds[held] = ((now - before) * before_s)[held] / np.log(now[held] / before[held])
    charge_ah[at] = ampere_seconds / HOUR_S
    inner_s = np.where(now > 0, np.where(following > 0, after_s, before_s), intervals_s[near[1]])
    unsure_s = np.where(before * now > 0, before_s, np.minimum(before_s, inner_s))
    return Integral(charge_ah, at, (now - before) * unsure_s * ~(stated | held) / HOUR_S)


def charge_passed(
    rows: Signals, integral: Integral, sign: int, notes: list[str], taken_ah: float = 0
) -> Passed:
    """Return the discharge (``sign`` -1) or the charge (1). ``taken_ah`` is all of the charge."""
    flowing = rows["current"] < 0 if sign < 0 else rows["current"] > 0
    own = "discharge_capacity" if sign < 0 else "charge_capacity"
    for name in (name for name in (own, "capacity") if name in rows and flowing.any()):
        counter = rows[name]
        heading = ratio = counter_ratio(rows["time"], rows["current"], counter, sign)
        if np.isnan(ratio):  # Too few rows are steady. A counter of pulses rises as often as not.
            moves = np.diff(counter, prepend=0)[flowing]
            rises = np.mean(moves > 0) > th.RESET_SHARE and (counter[flowing] > 0).any()
            heading = 1 if rises else -np.any(moves < 0).astype(int)
        if heading == 0:
            if sign < 0:
                notes.append(f"The {name} column stands still in discharge, so it was not used.")
            continue
        signed = -counter if heading < 0 else counter
        used_ah, counted_ah, resolution_ah = _from_counter(
            rows, integral, flowing, signed, name == own
        )
        if not is_about_one(ratio):
            total_ah, whole_ah = counted_ah.sum(), integral.ah[flowing].sum()
            near = whole_ah / DISPUTED_RATIO < total_ah < DISPUTED_RATIO * whole_ah
            if not (near and (np.isnan(ratio) or is_about_one(total_ah / whole_ah))):
                # The two are at odds, and only the charge that went in can say which is right.
                wins = abs(total_ah - taken_ah) < min(abs(whole_ah - taken_ah), taken_ah / 2)
                used_ah = counted_ah if wins else integral.ah * flowing
        return Passed(used_ah, counted_ah, resolution_ah)
    return Passed(integral.ah * flowing)


def _from_counter(
    rows: Signals, integral: Integral, flowing: np.ndarray, counter: np.ndarray, one_way: bool
) -> tuple[np.ndarray, np.ndarray, float]:
    """Take the counter's increments wherever the current could have delivered them."""
    current, intervals_s = rows["current"], rows["interval"]
    known = counter
    if not np.isfinite(counter).all():
        known = np.where(flowing, counter, np.nan_to_num(counter))
    counted_ah = np.empty(len(known))
    counted_ah[0] = known[0]
    np.subtract(known[1:], known[:-1], out=counted_ah[1:])
    # Only these rows need thought. In a thinned export, a step's end shows on the row after it.
    limit_ah = (1 + UNIT_SHARE) * integral.ah
    odd = ~((counted_ah >= 0) & (counted_ah <= limit_ah) & (np.abs(known) > limit_ah))
    del limit_ah
    odd[integral.changes] = True
    odd &= flowing
    odd[1:] |= flowing[:-1] & ~flowing[1:] & one_way
    # Whole pulses may fall between two rows, even if both are at rest.
    starts = np.flatnonzero(rows["opens"])
    peaks_a, goes_on = _peaks_a(current, starts)
    if one_way and (goes_on & flowing[starts]).any():
        unseen = np.flatnonzero((counted_ah > 0) & ~flowing)
        runs = np.searchsorted(starts, unseen, "right") - 1
        odd[unseen] |= (goes_on & flowing[starts])[runs]
    at = np.flatnonzero(odd)
    last, flows, reading, growth = (at - 1).clip(min=0), flowing[at], counter[at], counted_ah[at]
    opens, expected = rows["opens"][at] & flows, integral.ah[at] * flows
    most_a = np.maximum(np.abs(current[at]) * flows, np.abs(current[last]) * flowing[last])
    around_s = np.maximum(intervals_s[at], intervals_s.take(at + 1, mode="clip"))
    spans_s = np.where(opens, around_s, rows["time"][at] - rows["time"][last])
    sample = sample_of(known)[np.isfinite(sample_of(known))]
    resolution_ah = next((step for step in th.COUNTER_STEPS_AH if is_multiple(sample, step)), 0.0)
    second_ah = most_a.max(initial=0) / HOUR_S
    slack_ah = th.COUNTER_LAG_S * second_ah + resolution_ah
    most_ah = (1 + UNIT_SHARE) * most_a * spans_s / HOUR_S

    reset = (growth < 0) & (np.abs(reading) < -growth)
    reset &= opens | ~flows | (reading == 0) | (growth < -second_ah)
    reset |= (growth > most_ah + slack_ah) & (reading <= most_ah + slack_ah)
    # A counter that resets with each short step may not even fall.
    new_load, miss_ah = flows & np.isin(at, integral.changes), np.abs(reading - expected)
    nearer = flows & (miss_ah < np.abs(growth - expected))
    reset |= nearer & (miss_ah < th.AGREEING_SHARE * expected)
    loads = at[new_load] if one_way else starts
    falls = np.count_nonzero((counted_ah[loads] < 0) & (counter[loads] >= 0))
    if falls > th.RESET_SHARE * len(loads) or 2 * nearer[new_load].sum() > new_load.sum():
        reset |= nearer | (opens & (reading >= 0) & (reading <= most_ah))
    counted = np.where(reset, reading, growth)
    peak_a = peaks_a[np.searchsorted(starts, at, "right") - 1]
    credible = counted <= (1 + UNIT_SHARE) * peak_a * spans_s / HOUR_S + slack_ah
    credible &= counted >= -slack_ah
    # What a counter shows as a step opens, or hides by a reset in mid-flow, is no evidence.
    silent = np.isnan(counted) | (~credible & (opens | ~flows))
    silent |= (reset & ~opens & (counted < expected / 2)) | (~flows & (reset | (counted < 0)))

    counted_ah[~flowing] = 0
    counted_ah[at] = np.where(silent, expected, counted)
    used_ah = counted_ah
    if (wild := ~credible & ~silent).any():
        used_ah = counted_ah.copy()
        used_ah[at[wild]] = expected[wild]
    if resolution_ah:
        used_ah = _refined(used_ah, integral.ah, flowing, rows["opens"], resolution_ah)
    return used_ah, counted_ah, resolution_ah


def _peaks_a(current: np.ndarray, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each run's strongest current, and whether the next run flows the same way.

    Runs with only rests between them are one load, and share their strongest current.
    """
    out = current[starts] < 0
    peaks_a = np.where(
        out, -np.minimum.reduceat(current, starts), np.maximum.reduceat(current, starts)
    )
    goes_on = np.r_[out[1:] == out[:-1], False]
    begins = np.r_[True, ~goes_on[:-1]]
    return np.maximum.reduceat(peaks_a, np.flatnonzero(begins))[begins.cumsum() - 1], goes_on


def _refined(
    counted_ah: np.ndarray,
    integral_ah: np.ndarray,
    flowing: np.ndarray,
    opens: np.ndarray,
    resolution_ah: float,
) -> np.ndarray:
    """Use the integral for each run in which it differs from the counter only by rounding."""
    starts, excess_ah = np.flatnonzero(opens[flowing]), (counted_ah - integral_ah)[flowing]
    lengths, total_ah = np.diff(np.r_[starts, len(excess_ah)]), excess_ah.cumsum()
    total_ah -= np.repeat(total_ah[starts] - excess_ah[starts], lengths)
    spread_ah = np.maximum.reduceat(total_ah, starts) - np.minimum.reduceat(total_ah, starts)
    agrees = np.repeat(spread_ah < th.ROUNDING_STEPS * resolution_ah, lengths)
    smooth_ah, refined_ah = integral_ah[flowing], counted_ah.copy()
    smooth_ah[starts] += np.add.reduceat(total_ah, starts) / lengths
    refined_ah[flowing] = np.where(agrees, smooth_ah, counted_ah[flowing])
    return refined_ah
