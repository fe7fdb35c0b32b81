"""Tell the time for which a current flowed from the time for which the test stood still."""

import numpy as np

from analysis.data.exports.cycles import thresholds as th
from analysis.data.exports.signals.values import Signals, larger_neighbours, sample_of


def working_intervals_s(rows: Signals) -> tuple[np.ndarray, list[int]]:
    """Return each row's time since the last, less any pause, and the pauses that voltage showed."""
    time_s, current, voltage = (rows[q] for q in ("time", "current", "voltage"))
    steps_s = np.zeros(len(time_s))
    np.subtract(time_s[1:], time_s[:-1], out=steps_s[1:])
    if steps_s.max() <= th.SHORTEST_PAUSE_S:
        return steps_s, []
    intervals_s = _without_long_gaps(steps_s, current)
    at = np.flatnonzero(steps_s[2:-1] > th.SHORTEST_PAUSE_S) + 2
    at = at[
        (steps_s[at] > th.LONE_GAP * np.maximum(steps_s[at - 1], steps_s[at + 1]))
        & (current[at] != 0)
    ]
    paused = []
    for row in at.tolist():
        if (working_s := _working_s(time_s, current, voltage, row)) is not None:
            intervals_s[row] = working_s
            paused.append(row)
    return intervals_s, paused


def _working_s(
    time_s: np.ndarray, current: np.ndarray, voltage: np.ndarray, row: int
) -> float | None:
    """Return how long the current flowed in a gap over which the voltage has hardly moved."""
    near = np.arange(max(row - th.SLOPE_ROWS, 0), min(row + th.SLOPE_ROWS, len(time_s)))
    others = near[np.abs(current[near] - current[row]) > th.SAME_CURRENT_SHARE * abs(current[row])]
    first = others[others < row].max(initial=near[0] - 1) + 1
    stop = others[others > row].min(initial=near[-1] + 1)
    sides = [side for side in (slice(first, row), slice(row, stop)) if side.stop - side.start > 2]
    if first == row or not sides:
        return None
    moves_v = [np.sign(current[row]) * np.diff(voltage[side]) for side in sides]
    steps_s = [np.diff(time_s[side]) for side in sides]
    slope = min(v.sum() / max(s.sum(), 1e-9) for v, s in zip(moves_v, steps_s, strict=True))
    gap_s, all_steps_s = time_s[row] - time_s[row - 1], np.concatenate(steps_s)
    noise_v = min(np.abs(v).mean() for v in moves_v)
    if gap_s < th.CLEAR_GAP * all_steps_s.max() or slope * gap_s <= th.CLEAR_GAP * noise_v:
        return None
    move_v = np.sign(current[row]) * (voltage[row] - voltage[row - 1])
    if not -th.LARGEST_RECOVERY_V < move_v < th.PAUSED_SHARE * slope * gap_s:
        return None
    usual_s = (time_s[row + 1] - time_s[row - 2] - gap_s) / 2
    return float(np.clip(move_v / slope, 0, usual_s))


def _without_long_gaps(steps_s: np.ndarray, current: np.ndarray) -> np.ndarray:
    intervals_s = steps_s.copy()
    if intervals_s.max() <= th.LONG_PAUSE_S:
        return intervals_s
    # A slow check-up among fast cycles has long intervals too, but many in a row.
    alone = intervals_s > th.LONE_GAP * larger_neighbours(intervals_s)
    alone |= np.diff(np.sign(current), prepend=0) != 0
    for sign in (-1, 0, 1):
        rows = (np.sign(current) == sign) & (intervals_s > 0)
        if rows.any():
            long_s = np.quantile(sample_of(intervals_s[rows]), th.LONG_INTERVAL_QUANTILE)
            longest_s = max(th.LONG_PAUSE_INTERVALS * long_s, th.LONG_PAUSE_S)
            intervals_s[rows & alone & (intervals_s > longest_s)] = 0
    return intervals_s
