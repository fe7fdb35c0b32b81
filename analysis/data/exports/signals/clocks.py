"""Give the rows one time that never runs backwards.

The evidence is the test time, then the steps' own times added up, then the dates. Whichever is
used, the dates are held against it: for its unit, for hours that it has lost, and for its order.
"""

import numpy as np
import pandas as pd

from analysis.data.exports.signals import order, values
from analysis.data.exports.signals import thresholds as th
from analysis.data.exports.tables.durations import DAY_S, HOUR_S, durations_s, holds_durations
from analysis.data.exports.tables.vocabulary import REQUIRED
from analysis.errors import CycleLifeError

Span = tuple[float, float]


def all_dates_s(column: pd.Series, decimal: str) -> np.ndarray:
    """Return dates as seconds since 1970, and times of day as seconds since midnight."""
    if holds_durations(column):
        return durations_s(column)
    return min(values.date_readings_s(column, decimal), key=values.unevenness_s)


def witness_dates_s(
    column: pd.Series, time: np.ndarray, current: np.ndarray, decimal: str
) -> tuple[np.ndarray, list[Span | None]]:
    """Parse the dates that are needed, and leave the others NaN.

    Also return the first and last, read month first and day first, where that reading fits.
    """
    dates_s, known = np.full(len(column), np.nan), np.flatnonzero(column.notna())
    if not len(known):
        return dates_s, [None, None]
    picks = np.linspace(0, len(known) - 1, th.DATED_ROWS).astype(int)
    back = order.falls(time)
    back = np.flatnonzero(back | _load_changes(current) if back.any() else back)
    near = known[(picks + th.NEAR_ROWS).clip(max=len(known) - 1)]
    rows = np.unique(np.r_[known[picks], near, back, back + 1])
    if holds_durations(column.iloc[rows]):
        dates_s[rows] = durations_s(column.iloc[rows])
        return dates_s, [None, None]
    readings = [values.real_dates_s(r) for r in values.date_readings_s(column.iloc[rows], decimal)]
    jumps_s = list(map(values.unevenness_s, readings))
    dates_s[rows] = readings[int(np.argmin(jumps_s))]
    if len(back) and (order.falls(dates_s[rows]).any() or time.max() < HOUR_S):
        dates_s[known] = values.real_dates_s(all_dates_s(column.iloc[known], decimal))
        dates_s = filled_dates_s(dates_s, time)
    # Dates with no time of day cannot place the files of one day.
    return dates_s, [
        (np.nanmin(reading), np.nanmax(reading))
        if 0 < jump_s <= min(jumps_s) + 1 < np.inf and np.nansum(reading % DAY_S)
        else None
        for reading, jump_s in zip(readings, jumps_s, strict=True)
    ]


def filled_dates_s(
    dates_s: np.ndarray, time_s: np.ndarray, rows: np.ndarray | None = None
) -> np.ndarray:
    """Give these rows, or all, a date by counting on from the last row that has one."""
    dated = np.flatnonzero(np.isfinite(dates_s))
    rows = np.arange(len(time_s)) if rows is None else rows
    if not len(dated):
        return dates_s[rows]
    near = dated[(np.searchsorted(dated, rows, side="right") - 1).clip(min=0)]
    return dates_s[near] + time_s[rows] - time_s[near]


def clock_ratios(rows: pd.DataFrame) -> list[np.ndarray]:
    """Return the dates' seconds for each unit of time, over short, middling and long spans.

    The list is empty if there are no dates, or only coarse ones.
    """
    if "date" not in rows or not len(dated := np.flatnonzero(rows["date"].notna())):
        return []
    time, dates_s = rows["time"].to_numpy(), rows["date"].to_numpy()[dated]
    # A time that restarts with each step still adds up to the time elapsed.
    steps = np.diff(time, prepend=time[0])
    elapsed = np.cumsum(np.where(steps < -time, time, steps.clip(min=0)))[dated]
    spans: list[tuple[int, np.ndarray | slice]] = [(1, np.diff(dated) <= th.NEAR_ROWS)]
    if dates_s.max() > DAY_S:  # A time of day loses count of the days.
        spans += [(stride, slice(None)) for stride in th.DATE_STRIDES]
    ratios = []
    for stride, pairs in spans:
        ticks_s, steps = np.diff(dates_s[::stride])[pairs], np.diff(elapsed[::stride])[pairs]
        moving = steps > 0
        if moving.sum() > 2 and (ticks_s[moving] > 0).mean() > th.TICKING_SHARE:
            ratios.append(ticks_s[moving] / steps[moving])
    return ratios


def _longest_s(steps_s: np.ndarray) -> float:
    """Return the longest interval at which two rows can still be neighbours."""
    forward_s = values.sample_of(steps_s[steps_s > 0])
    usual_s = np.quantile(forward_s, th.USUAL_QUANTILE) if len(forward_s) else 0
    return float(th.LONG_INTERVAL * usual_s + th.JITTER_S)


def _load_changes(current: np.ndarray) -> np.ndarray:
    sizes_a = np.abs(current)
    least_a = th.OFFSET_SHARE * np.quantile(values.sample_of(sizes_a), 1 - th.ZERO_SHARE)
    least_a = least_a + th.NEW_LOAD_SHARE * np.maximum(sizes_a[1:], sizes_a[:-1])
    return np.abs(np.diff(current)) > least_a


def _is_step_time(rows: pd.DataFrame, back: np.ndarray, changes: np.ndarray) -> bool:
    """Tell whether the time is each step's own: by its heading, or as it falls with the load."""
    if "step_time" in rows:
        return rows["time"].equals(rows["step_time"])
    return bool(2 * (back & changes).sum() > max(changes.sum(), 2))


def unwrapped_s(rows: pd.DataFrame, period_s: int, source: str, notes: list[str]) -> np.ndarray:
    """Carry a clock over the hours or days that it does not show, and the end of summer time.

    ``period_s`` is what a time with colons can show at most, and 0 for a number or a date.
    """
    time_s = rows["time"].to_numpy()
    if not (back := order.falls(time_s)).any():
        return time_s
    # Some Neware exports write a time of zero on the first row of each step.
    before, here, after = time_s[:-2], time_s[1:-1], time_s[2:]
    lone = (here == 0) & (before <= after) & (after - before < before)
    if 2 * lone.sum() > back.sum():
        time_s = np.r_[time_s[0], np.where(lone, before, here), time_s[-1]]
    steps_s, back = np.diff(time_s), order.falls(time_s)
    is_clock, period_s = period_s > 0, period_s or DAY_S
    dated = "date" in rows and bool((rows["date"] > DAY_S).all())
    # Shuffled rows have jumps of every size, and so have rows nearly a period apart.
    scattered = (steps_s > 0).sum() <= 2 * back.sum()
    longest_s, current = _longest_s(steps_s), rows["current"].to_numpy()
    changes = _load_changes(current)
    weak = np.abs(current) < th.OFFSET_SHARE * np.abs(current).max()
    by_step = _is_step_time(rows, back, changes)
    running = ~(changes & by_step)
    back &= running
    wraps = back & (steps_s + period_s <= longest_s) & (time_s.max() <= period_s)
    # A rest may be logged far less often.
    if period_s == HOUR_S or (2 * wraps.sum() >= back.sum() - 1 and wraps.any()):
        wraps |= back & (weak[1:] | weak[:-1]) & (steps_s < -period_s / 2)
    periods = (wraps & ~scattered).astype(float)
    if dated and time_s.max() <= period_s and is_clock:
        lost_s = np.diff(rows["date"].to_numpy()) - steps_s
        shown = np.abs(lost_s - period_s * np.round(lost_s / period_s)) <= th.COARSEST_DATE_S
        periods = np.maximum(periods, running * shown * np.round(lost_s / period_s))
    if period_s == HOUR_S and not by_step and (back & (periods == 0)).any():
        raise CycleLifeError(
            f"{source}: the time shows no hours, as a spreadsheet saves it (mm:ss.0), and its rows "
            "are too far apart or out of order to restore them. Use the cycler's own export, or "
            "format the column as [h]:mm:ss.0 before saving it."
        )
    if periods.any() and period_s == HOUR_S:
        how = "from the dates" if dated else "on the assumption that rows are under an hour apart"
        notes.append(f"{source}: the time shows no hours, which were restored {how}.")
    shifts_s = period_s * periods
    back &= periods == 0
    summer = back & (steps_s >= -HOUR_S - 1) & (steps_s + HOUR_S <= longest_s)
    summer &= _is_wall_clock(time_s, is_clock, longest_s) and period_s == DAY_S
    if 0 < summer.sum() == back.sum() <= 1 + np.ptp(time_s) / (th.SUMMER_TIME_DAYS * DAY_S):
        # Unlike a misplaced or repeated block, the test itself carries on.
        moves_v = np.abs(np.diff(rows["voltage"]))
        beside_v = values.larger_neighbours(moves_v)
        summer &= changes | (moves_v <= th.LONG_INTERVAL * beside_v + th.GLITCH_V)
        summer &= ~rows[list(REQUIRED)].duplicated().to_numpy()[1:] | (current[1:] == 0)
        summer &= (time_s[1:] > longest_s) | periods.any()
        shifts_s += HOUR_S * _noted(summer, "goes back", source, notes)
    shifts_s = np.cumsum(shifts_s)
    shifts_s -= np.maximum.accumulate(shifts_s * ((steps_s < 0) & ~running))  # Steps start anew.
    return time_s + np.r_[0, shifts_s]


def _is_wall_clock(time_s: np.ndarray, is_clock: bool, longest_s: float) -> bool:
    return bool(time_s[0] > th.DATES_S[0] or (is_clock and longest_s < time_s[0] <= DAY_S))


def _noted(jumps: np.ndarray, words: str, source: str, notes: list[str]) -> np.ndarray:
    if jumps.any():
        notes.append(
            f"{source}: the clock {words} by an hour after {jumps.argmax() + 1:,} rows, which was "
            "taken as a change of summer time and undone."
        )
    return jumps


def without_skipped_hours_s(
    rows: pd.DataFrame, is_clock: bool, source: str, notes: list[str]
) -> np.ndarray:
    """Undo the start of summer time."""
    time_s = rows["time"].to_numpy()
    if not is_clock and time_s[0] < th.DATES_S[0]:
        return time_s
    steps_s = np.diff(time_s)
    if not _is_wall_clock(time_s, is_clock, _longest_s(steps_s)):
        return time_s
    skips = skipped_hours(steps_s, rows["current"].to_numpy())
    _noted(skips, "skips forward", source, notes)
    return time_s - HOUR_S * np.r_[0, np.cumsum(skips)]


def skipped_hours(steps_s: np.ndarray, current: np.ndarray) -> np.ndarray:
    """Mark the intervals under current that are an hour longer than those beside them."""
    beside_s = values.larger_neighbours(steps_s)
    rest_s = steps_s - HOUR_S
    fits = np.where(
        beside_s < th.SPARSE_INTERVAL_S,
        rest_s <= th.LONG_INTERVAL * beside_s + th.JITTER_S,
        np.abs(rest_s - beside_s) <= th.REGULAR_SHARE * beside_s,
    )
    return (rest_s >= -1) & fits & (current[:-1] * current[1:] > 0)


def restart_rows(rows: pd.DataFrame) -> np.ndarray:
    """Return the rows at which the time starts again, with a step, a cycle or a test."""
    time_s, current = rows["time"].to_numpy(), rows["current"].to_numpy()
    if not (time_s[1:] < time_s[:-1]).any() or not (back := np.diff(time_s) < -th.JITTER_S).any():
        return np.zeros(0, dtype=int)
    steps_s = np.diff(time_s)
    soon = time_s[1:] <= max(_longest_s(steps_s), th.RESTART_S)
    restarts = (steps_s < 0) & soon & (time_s[1:] <= time_s[:-1] / 2)
    if _is_step_time(rows, back, changes := _load_changes(current)):
        # A step's first row comes as soon as its next one does. A misplaced block's does not.
        after_s = np.r_[steps_s[1:], -1]
        soon |= (after_s < 0) | (time_s[1:] <= th.LONG_INTERVAL * after_s)
        restarts |= (steps_s < 0) & soon & (changes | back)
        # The dates also show a step whose first row is later than the last step's end.
        if "date" in rows:
            ticks_s = np.diff(rows["date"].to_numpy())
            miss_s = np.minimum(th.JITTER_S, np.abs(ticks_s - steps_s))
            restarts |= changes & (np.abs(ticks_s - time_s[1:]) < miss_s)
    return np.flatnonzero(restarts) + 1


def added_up_s(time_s: np.ndarray, restarts: np.ndarray) -> np.ndarray:
    if not len(restarts):
        return time_s
    offsets_s = np.zeros(len(time_s))
    offsets_s[restarts] = time_s[restarts - 1]
    return time_s + np.cumsum(offsets_s)
