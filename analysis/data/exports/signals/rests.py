"""Make the current zero at rest, whatever noise or offset the logger shows there."""

import numpy as np
import pandas as pd

from analysis.data.exports.signals import thresholds as th
from analysis.data.exports.signals.values import sample_of, stretches


def zero_at_rest(rows: pd.DataFrame, notes: list[str]) -> np.ndarray:
    """Return the current. The evidence is the state column, and then the voltage."""
    current = rows["current"].to_numpy()
    sample_a = sample_of(current)
    flowing_a = np.abs(sample_a[sample_a != 0] if sample_a.any() else current[current != 0])
    if not len(flowing_a):
        return current
    # Where nearly every row is at rest, the working current is that of the few others.
    strong_a, strongest_a = np.quantile(flowing_a, [th.STRONG_QUANTILE, 1 - th.ZERO_SHARE])
    weak = (current < th.OFFSET_SHARE * strongest_a) & (current > -th.OFFSET_SHARE * strongest_a)
    if not current[weak].any():
        return current
    sizes_a = np.abs(current)
    resting = sizes_a < th.ZERO_SHARE * strong_a
    if (weak & ~resting).any():
        rests, floors_a = _offset_rests(rows, weak, resting), np.zeros(len(rows))
        floors_a += np.median([floor_a for *_, floor_a in rests] or [0])
        for start, stop, floor_a in rests:
            floors_a[start:stop] = np.maximum(floors_a[start:stop], floor_a)
        state = rows["state"].to_numpy() if "state" in rows else np.nan
        offset = weak & ~resting & np.where(np.isnan(state), sizes_a <= floors_a, state == 0)
        if offset.any():
            notes.append(
                "At rest the current is not quite zero. That was taken as the logger's offset, "
                "and as no charge."
            )
        resting |= offset
    return np.where(resting, 0, current)


def _offset_rests(
    rows: pd.DataFrame, weak: np.ndarray, zero: np.ndarray
) -> list[tuple[int, int, float]]:
    """Return the rests between a charge and a discharge, with the most that each one reads.

    A weak current is a rest if it passes little charge while the voltage relaxes and settles. The
    end of a hold does not relax, and a slow step does not settle.
    """
    time_s, current, voltage = (rows[q].to_numpy() for q in ("time", "current", "voltage"))
    start, stop = stretches(weak).T
    before, after = (start - 1).clip(min=0), stop.clip(max=len(rows) - 1)
    middle, moved = (start + stop) // 2, current * np.diff(time_s, prepend=time_s[0])
    passed = np.r_[0, np.cumsum(np.abs(moved))]
    largest = np.abs(np.diff(np.r_[0, np.cumsum(moved)][np.r_[0, stop, len(rows)]])).max()
    is_rest = (current[before] * current[after] < 0) | (start == 0) | (stop == len(rows))
    stops_short = np.abs(current[start]) < th.CUT_OFF_SHARE * np.abs(current[before])
    relaxes = np.abs(voltage[stop - 1] - voltage[before]) > th.RELAXED_V
    is_rest &= relaxes | stops_short | (start == 0)
    is_rest &= np.abs(voltage[stop - 1] - voltage[middle]) < th.SETTLED_SHARE * np.ptp(voltage)
    is_rest &= passed[stop] - passed[start] < th.OFFSET_CHARGE_SHARE * largest
    rests = []
    for first, late, last in zip(start[is_rest], middle[is_rest], stop[is_rest], strict=True):
        floor_a = 0.0
        if 2 * zero[late:last].sum() <= last - late or np.ptp(np.sign(current[late:last])) == 2:
            centre_a = np.median(current[late:last])
            noise_a = np.median(np.abs(current[late:last] - centre_a))
            floor_a = 2 * abs(centre_a) + th.NOISE_DEVIATIONS * noise_a
        rests.append((first, last, floor_a))
    return rests
