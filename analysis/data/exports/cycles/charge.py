"""Work out the charge that passed between each row and the one before it.

The evidence is the cycler's counter, which misses no pulse, and then the integral of the current.
Working in increments makes it irrelevant whether a counter resets by step, by cycle or never.
"""

from typing import NamedTuple

import numpy as np

from analysis.data.exports.cycles import thresholds as th
from analysis.data.exports.signals.counters import counter_ratio, is_about_one
from analysis.data.exports.signals.thresholds import UNIT_SHARE
from analysis.data.exports.signals.values import Signals, is_multiple, sample_of, steady_steps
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
    sizes_a = np.abs(current)
    charge_ah = np.r_[0, sizes_a[1:] + sizes_a[:-1]] * intervals_s / (2 * HOUR_S)
    changed = ~steady_steps(current) & (current[1:] != current[:-1])
    at = np.flatnonzero(np.r_[False, changed] | rows["opens"])
    last, following = (at - 1).clip(min=0), (at + 1).clip(max=len(current) - 1)
    opens, now, before_s, after_s = (
        rows["opens"][at],
        sizes_a[at],
        intervals_s[at],
        intervals_s[following],
    )
    before = np.where(opens, 0, sizes_a[last])
    jump_v, drift_v = np.abs(voltage[at] - voltage[last]), np.abs(voltage[following] - voltage[at])

    # Cyclers log the end of a step, so a new load has lasted since the row before.
    lasted_s = before_s.copy()
    # After a rest that is less sure. Voltage moves fastest at the start of a step, so if most of
    # that is still to come, the row is the start.
    lone = opens & (current[at] * current[following] <= 0)
    # Where nearly every row has a new load, each is the end of its leg.
    out = current[at] < 0
    ends_only = (lone | out) & (
        np.count_nonzero(out) > th.LIGHTER_LOAD * np.count_nonzero(current < 0)
    )
    inner_s = np.where(now > 0, np.where(lone, before_s, after_s), intervals_s[last])
    started = jump_v > th.STEP_START_RATIO * drift_v
    # A discharge that carries on after a rest shows no such haste.
    started[opens] |= (
        np.r_[False, out[opens][1:] & out[opens][:-1]]
        & (current[last] == 0)[opens]
        & ~np.isin(at[opens], fresh)
    )
    lasted_s = np.where(opens & ~ends_only, started * np.minimum(before_s, after_s), lasted_s)
    stated = np.zeros(len(at), dtype=bool)
    if "step_time" in rows:
        own_s = rows["step_time"][at]
        longest_s = np.where(opens, np.maximum(before_s, after_s), before_s)
        stated = (now > 0) & (own_s >= 0) & (own_s <= (1 + th.UNSURE_SHARE) * longest_s)
        lasted_s = np.where(stated, own_s, lasted_s)
    ampere_seconds = now * lasted_s + before * (before_s - lasted_s).clip(min=0)
    # The logarithmic mean is exact for the exponential decay of a constant-voltage hold.
    falling, falls_on = (
        (now > 0) & (now < before),
        (current[following] * current[at] > 0) & (sizes_a[following] < now),
    )
    fell = (current[(at - 2).clip(min=0)] * current[at] > 0) & (
        sizes_a[(at - 2).clip(min=0)] > before
    )
    decays = (
        falling
        & ~stated
        & ((falls_on & (np.minimum(jump_v, drift_v) < th.HELD_V)) | (fell & (jump_v < th.HELD_V)))
    )
    ampere_seconds[decays] = ((now - before) * before_s)[decays] / np.log(
        now[decays] / before[decays]
    )
    charge_ah[at] = ampere_seconds / HOUR_S
    unsure_s = np.where(before * now > 0, before_s, np.minimum(before_s, inner_s))
    unsure_s[stated | decays] = 0
    return Integral(charge_ah, at, (now - before) * unsure_s / HOUR_S)


def charge_passed(
    rows: Signals, integral: Integral, sign: int, notes: list[str], taken_ah: float = 0
) -> Passed:
    """Return the discharge (``sign`` -1) or the charge (1). ``taken_ah`` is all of the charge."""
    flowing = rows["current"] < 0 if sign < 0 else rows["current"] > 0
    integral_ah = integral.ah * flowing
    own = "discharge_capacity" if sign < 0 else "charge_capacity"
    for name in (name for name in (own, "capacity") if name in rows and integral_ah.any()):
        counter = rows[name]
        ratio = counter_ratio(rows["time"], rows["current"], counter, sign)
        heading = (
            ratio
            if np.isfinite(ratio)
            else np.nanmedian(np.r_[0, counter[1:][flowing[1:]] - counter[:-1][flowing[1:]]])
        )
        if heading == 0:
            if sign < 0:
                notes.append(f"The {name} column stands still in discharge, so it was not used.")
            continue
        # A counter that resets with every pulse falls as often as it rises.
        negative = heading < 0 and (np.isfinite(ratio) or _is_falling(counter, flowing))
        passed = _from_counter(
            rows, integral, flowing, -counter if negative else counter, name == own
        )
        counted_ah, whole_ah = np.sum(passed.counted_ah), integral_ah.sum()
        near = 1 / th.DISPUTED_RATIO < counted_ah / whole_ah < th.DISPUTED_RATIO
        if is_about_one(ratio) or (np.isnan(ratio) and near):
            return passed
        # The two are at odds, and only the charge that went in can say which is right.
        wins = abs(counted_ah - taken_ah) < min(abs(whole_ah - taken_ah), taken_ah / 2)
        return passed._replace(used_ah=passed.counted_ah if wins else integral_ah)
    return Passed(integral_ah)


def _is_falling(counter: np.ndarray, flowing: np.ndarray) -> bool:
    return bool(
        np.mean(np.diff(counter)[flowing[1:]] > 0) < th.RESET_SHARE
        or np.nanmax(counter[flowing]) <= 0
    )


def _from_counter(
    rows: Signals, integral: Integral, flowing: np.ndarray, counter: np.ndarray, one_way: bool
) -> Passed:
    """Take the counter's increments wherever the current could have delivered them."""
    growth_ah = np.diff(np.where(flowing | np.isfinite(counter), counter, 0), prepend=0)
    # In a thinned export, the end of a step shows only on the row after it.
    closes = np.r_[False, flowing[:-1] & ~flowing[1:]]
    odd = ~((growth_ah >= 0) & (growth_ah <= (1 + UNIT_SHARE) * integral.ah))
    odd[integral.changes] = True
    at = np.flatnonzero((odd & flowing) | (closes & one_way))
    last, following = (at - 1).clip(min=0), (at + 1).clip(max=len(counter) - 1)
    opens, flows, reading, growth = (
        rows["opens"][at] & flowing[at],
        flowing[at],
        counter[at],
        growth_ah[at],
    )
    expected = integral.ah[at] * flows
    now, before = np.abs(rows["current"][at]) * flows, np.abs(rows["current"][last]) * flowing[last]
    spans_s = rows["time"][at] - rows["time"][last]
    spans_s = np.where(
        opens, np.maximum(rows["interval"][at], rows["interval"][following]), spans_s
    )
    known = sample_of(counter)[np.isfinite(sample_of(counter))]
    resolution_ah = next((step for step in th.COUNTER_STEPS_AH if is_multiple(known, step)), 0.0)
    second_ah = max(now.max(initial=0), before.max(initial=0)) / HOUR_S
    slack_ah = th.COUNTER_LAG_S * second_ah + resolution_ah
    most_ah = (1 + UNIT_SHARE) * np.maximum(now, before) * spans_s / HOUR_S + slack_ah

    reset = (growth < 0) & (np.abs(reading) < -growth)
    reset &= opens | ~flows | (reading == 0) | (growth < -second_ah)
    new_load = flows & np.isin(at, integral.changes)
    miss_ah, growth_miss_ah = np.abs(reading - expected), np.abs(growth - expected)
    reset |= new_load & (miss_ah < th.AGREEING_SHARE * expected) & (miss_ah < growth_miss_ah)
    witnesses = (
        at[new_load] if one_way else integral.changes[rows["current"][integral.changes] != 0]
    )
    if (growth_ah[witnesses] < 0).sum() > th.RESET_SHARE * len(witnesses) and np.nanmin(
        counter
    ) >= 0:
        reset |= new_load & ((miss_ah < growth_miss_ah) | (opens & (reading <= most_ah - slack_ah)))
    counted = np.where(reset | ((growth > most_ah) & (reading <= most_ah)), reading, growth)
    credible = (counted >= -slack_ah) & (counted <= most_ah)
    # What a counter shows as a step opens, or hides by a reset in mid-flow, is no evidence.
    silent = np.isnan(counted) | (~credible & (opens | ~flows))
    silent |= reset & ~opens & (counted < expected / 2) | (~flows & (reset | (counted < 0)))

    counted_ah = (
        growth_ah * flowing if np.isfinite(growth_ah).all() else np.where(flowing, growth_ah, 0)
    )
    counted_ah[at] = np.where(silent, expected, counted)
    used_ah = counted_ah
    if not (credible | silent).all():
        used_ah = counted_ah.copy()
        used_ah[at] = np.where(credible | silent, counted_ah[at], expected)
    if resolution_ah:
        used_ah = _refined(used_ah, integral.ah, flowing, rows["opens"], resolution_ah)
    return Passed(used_ah, counted_ah, resolution_ah)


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
