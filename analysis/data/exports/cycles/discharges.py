"""Find the discharges in a time series, from current and voltage rather than from labels."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analysis.data.exports.cycles import thresholds as th
from analysis.data.exports.signals.values import Signals, sample_of
from analysis.data.exports.tables.durations import HOUR_S


class Discharge(NamedTuple):
    """Rows ``start`` up to ``stop``. Rests, changes of load and braking do not end one."""

    start: int
    stop: int
    capacity_ah: float


class _Leg(NamedTuple):
    """A run of discharging rows. Legs with only rests between them are a block.

    ``charged_ah`` went in since the leg before, and took the voltage to ``charged_v``.
    ``closes_cycle`` says that no current follows it under the same cycle number.
    """

    start: int
    stop: int
    size_ah: float
    block_ah: float
    current_a: float
    start_v: float
    end_v: float
    charged_ah: float
    charged_v: float
    fresh: bool
    label: float
    closes_cycle: bool
    part: int


class _Scale(NamedTuple):
    """What is small for this cell, and the voltages beyond which it is empty, full or rested."""

    smallest_ah: float
    empty_v: float
    full_v: float
    rested_v: float


def weighted_quantile(values: np.ndarray, weights: np.ndarray, share: float = 0.5) -> float:
    order = values.argsort()
    total = np.maximum(weights[order], 0).cumsum()
    return float(values[order[total.searchsorted(share * total[-1])]])


def fresh_starts(rows: Signals, noise_v: float) -> np.ndarray:
    """Return the rows at which a discharge follows another, with or without the charge between."""
    flowing = np.flatnonzero(rows["current"] < 0)
    if len(flowing) < 2:
        return flowing[:0]
    voltage, current, sample = rows["voltage"], rows["current"], sample_of(flowing)
    leaps = np.flatnonzero(np.diff(voltage[flowing]) > th.SMALLEST_FRESH_V + noise_v)
    before, at = flowing[leaps], flowing[leaps + 1]
    window_v = np.ptp(np.quantile(voltage[sample], [th.LARGEST_PULSE, 1 - th.LARGEST_PULSE]))
    usual_v = weighted_quantile(voltage[sample], -current[sample] * rows["interval"][sample])
    lighter = current[at] > th.LIGHTER_LOAD * current[before]
    recharged = voltage[at] - voltage[before] > th.FRESH_SHARE * window_v * (1 + lighter) + noise_v
    recharged &= voltage[at] >= usual_v
    if "cycle" in rows:
        recharged |= rows["cycle"][at] > rows["cycle"][before]
    return at[recharged]


def find_discharges(rows: Signals, fresh: np.ndarray, noise_v: float) -> list[Discharge]:
    """Return the discharges, given the columns that ``assembly`` adds to the rows."""
    if not (rows["current"] < 0).any():
        return []
    legs, charge = _legs_of(rows, fresh)
    # How legs group depends on the cell's size and cut-offs, which only whole discharges show.
    blocks = [[leg._replace(size_ah=leg.block_ah)] for leg in legs]
    groups = _grouped(legs, _scale_of(blocks, th.EXTREME_SHARE, charge))
    for _ in range(th.MOST_PASSES):
        scale, count = _scale_of(groups, 0.5, charge), len(groups)
        if len(groups := _grouped(legs, scale)) == count:
            break
    groups = [_without_pulses(group, scale) for group in groups]
    taken = {group[-1].label for group in groups if _size_ah(group) > scale.smallest_ah}
    charged_parts = set(rows["part"][rows["opens"] & (rows["current"] > 0)].tolist())
    discharges = []
    for group in groups:
        start, stop, size_ah = group[0].start, group[-1].stop, _size_ah(group)
        # A file that holds nothing else, and takes the voltage well down, is no pulse.
        own_file = group[0].part > 0 and group[0].part not in charged_parts
        own_file &= group[-1].end_v < (scale.empty_v + scale.full_v) / 2
        whole = (size_ah > scale.smallest_ah or own_file) and stop - start > 1
        counts = whole or (size_ah <= scale.smallest_ah and _is_small_cycle(group, scale, taken))
        if counts and size_ah > 0 and _falls(rows, group, noise_v):
            discharges.append(Discharge(start, stop, size_ah))
    return discharges


def is_offset_rest(rows: Signals, discharge: Discharge, uncounted: bool, noise_v: float) -> bool:
    """With no real discharge beside it, an offset shows only in how the voltage settles.

    ``uncounted`` says that the cycler's own counter stands still.
    """
    current, voltage = (rows[q][discharge.start : discharge.stop] for q in ("current", "voltage"))
    if not 0 < (fall_v := np.ptp(voltage)) < th.LARGEST_RELAXATION_V + noise_v:
        return False
    if 0 < th.REST_CURRENT_SHARE * rows["current"].max() < -current.mean():
        return False
    *_, third_v, last_v = (part.mean() for part in np.array_split(voltage, min(4, len(voltage))))
    return uncounted or bool(third_v - last_v < th.SETTLED_SHARE * fall_v)


def _size_ah(group: list[_Leg]) -> float:
    return sum(leg.size_ah for leg in group)


def _falls(rows: Signals, group: list[_Leg], noise_v: float) -> bool:
    """Tell whether the voltage falls, or cannot be seen not to."""
    span, least_v = slice(group[0].start, group[-1].stop), th.SMALLEST_FALL_V + noise_v
    if group[0].start_v - group[-1].end_v > least_v or rows["blind"][span].any():
        return True
    return np.ptp(np.r_[group[0].start_v, rows["voltage"][span]]) > least_v


def _legs_of(rows: Signals, fresh_rows: np.ndarray) -> tuple[list[_Leg], tuple[float, float]]:
    """Also return a typical charge: its size, and the voltage at which it ends."""
    current, voltage = rows["current"], rows["voltage"]
    starts = np.flatnonzero(rows["opens"])
    ends = np.flatnonzero((current[:-1] != 0) & ((current[1:] == 0) | rows["opens"][1:])) + 1
    stops = np.r_[ends, len(current)][: len(starts)]
    out, fresh = current[starts] < 0, np.isin(starts, fresh_rows)
    # A run's charge may end on the first row of the next run, where it is zero for that run.
    sizes_ah = np.zeros(len(starts))
    for chosen, column in ((out, "given"), (~out, "taken")):
        sizes_ah[chosen] = np.add.reduceat(rows[column], starts[chosen])
    block = np.cumsum(np.r_[True, out[1:] != out[:-1]] | fresh) - 1
    block_ah, end_v = np.bincount(block, sizes_ah)[block], voltage[stops - 1]
    middles = (starts + stops - 1) // 2
    labels = rows["cycle"][middles] if "cycle" in rows else np.full(len(starts), np.nan)
    after_charge = np.r_[False, ~out[:-1]]
    fields = (
        *(starts, stops, sizes_ah, block_ah, np.abs(current[middles])),
        *(np.maximum(voltage[starts], voltage[(starts - 1).clip(min=0)]), end_v),
        *(np.roll(block_ah, 1) * after_charge, np.roll(end_v, 1) * after_charge, fresh, labels),
        *(np.r_[labels[1:] != labels[:-1], True], rows["part"][middles]),
    )
    legs = list(map(_Leg._make, zip(*(field[out].tolist() for field in fields), strict=True)))
    if out.all():
        return legs, (0, -np.inf)
    size_ah, top_v = (weighted_quantile(x[~out], sizes_ah[~out]) for x in (block_ah, end_v))
    return legs, (size_ah, top_v)


def _scale_of(groups: list[list[_Leg]], share: float, charge: tuple[float, float]) -> _Scale:
    """``share`` is the quantile of the groups' voltages that stands for a cut-off."""
    sizes_ah = np.array(list(map(_size_ah, groups)))
    lowest_v = np.array([min(leg.end_v for leg in group) for group in groups])
    bottom_v = weighted_quantile(lowest_v, sizes_ah, share)
    rested_v = weighted_quantile(np.array([g[0].start_v for g in groups]), sizes_ah, 1 - share)
    top_v = max(charge[1], rested_v)
    margin_v = th.CUTOFF_SHARE * abs(top_v - bottom_v)
    smallest_ah = th.SMALLEST_STEP * max(weighted_quantile(sizes_ah, sizes_ah), charge[0])
    return _Scale(smallest_ah, bottom_v + margin_v, top_v - margin_v, rested_v - 2 * margin_v)


def _grouped(legs: list[_Leg], scale: _Scale) -> list[list[_Leg]]:
    groups, so_far_ah, stored_ah = [[legs[0]]], legs[0].size_ah, legs[0].charged_ah
    for before, leg in pairwise(legs):
        if _starts_anew(before, leg, so_far_ah, stored_ah, scale):
            groups.append([])
            so_far_ah, stored_ah = 0, 0
        groups[-1].append(leg)
        so_far_ah, stored_ah = so_far_ah + leg.size_ah, stored_ah + leg.charged_ah
    return groups


def _starts_anew(
    before: _Leg, leg: _Leg, so_far_ah: float, stored_ah: float, scale: _Scale
) -> bool:
    """Tell a new discharge from the rest of one, which has given ``so_far_ah`` of ``stored_ah``."""
    renumbered, new_file = abs(leg.label - before.label) > 0, leg.part != before.part
    emptied, ends_empty = before.end_v < scale.empty_v, leg.end_v < scale.empty_v
    filled, needed_ah = leg.charged_v > scale.full_v, leg.charged_ah / th.RECHARGED_SHARE
    if leg.charged_ah > scale.smallest_ah:
        deeper = leg.block_ah > th.MOST_RETURNED * leg.charged_ah or not emptied
        braking = needed_ah < leg.block_ah or (ends_empty and deeper and not filled)
        refilled = emptied and (filled or leg.start_v > scale.rested_v)
        return renumbered or refilled or not (braking and needed_ah < so_far_ah)
    if renumbered and needed_ah > min(leg.block_ah, so_far_ah):
        return True
    # A failing cell crosses its whole window on very little charge.
    if needed_ah > leg.block_ah and emptied and (filled or new_file):
        return True
    if not (leg.fresh or (emptied and leg.start_v > scale.rested_v)):
        return False
    # It starts as if from full, so its charge may have been left out of the export.
    large = leg.block_ah > scale.smallest_ah
    if renumbered or (new_file and emptied):
        return large or ends_empty or new_file
    unexplained = so_far_ah + leg.block_ah > th.MOST_RETURNED * (stored_ah + leg.charged_ah)
    return unexplained and leg.block_ah > th.LARGEST_TOP_OFF * so_far_ah and (large or ends_empty)


def _is_small_cycle(group: list[_Leg], scale: _Scale, taken: set[float]) -> bool:
    """Tell a failing or a shallow cycle from a pulse that measures resistance during a charge."""
    first, last, size_ah = group[0], group[-1], _size_ah(group)
    from_full = first.charged_ah > size_ah * th.RECHARGED_SHARE or first.fresh
    from_full |= first.start_v > scale.rested_v
    if last.end_v < scale.empty_v and from_full:
        return True
    numbered = np.isfinite(last.label) and last.label not in taken and first.charged_ah > 0
    # A pulse is brief, or the charge of its cycle carries on after it.
    lasts = last.closes_cycle and HOUR_S * size_ah > th.LONGEST_PULSE_S * last.current_a
    return bool(numbered and (lasts or size_ah > th.LARGEST_PULSE * first.charged_ah))


def _without_pulses(group: list[_Leg], scale: _Scale) -> list[_Leg]:
    """Leave out the pulses before a steady discharge, and those in the charge after any."""
    if len(group) == 1:
        return group
    sizes_ah = np.array([leg.size_ah for leg in group])
    charged_ah = np.array([0, *(leg.charged_ah for leg in group[1:])])
    depth_ah = np.cumsum(sizes_ah - charged_ah)
    first, last = 0, int(max(depth_ah.argmax(), np.argmin([leg.end_v for leg in group])))
    if len(group) > th.MOST_PLAIN_LEGS and 2 * sizes_ah.max() < sizes_ah.sum():
        last = np.flatnonzero(depth_ah >= depth_ah[last] - scale.smallest_ah)[-1]
    else:
        first = int((sizes_ah > th.SMALLEST_LEG * sizes_ah.sum()).argmax())
        # What ran at the same current before a pause is the discharge's own start.
        shares = np.array([leg.current_a for leg in group]) / group[first].current_a
        alike = np.abs(shares - 1) < th.SAME_CURRENT_SHARE
        while first and alike[first - 1] and not charged_ah[first]:
            first -= 1
    # A charge's own file may open with a blip.
    end = group[last]
    blip = last > first and end.stop - end.start == 1 and end.part != group[last - 1].part
    return group[first : max(last, first) + (not blip)]
