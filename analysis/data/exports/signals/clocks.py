"""Use dates and times of day: as the time itself, and as a witness to the test time."""

import numpy as np
import pandas as pd

from analysis.data.exports.signals import values
from analysis.data.exports.tables.durations import durations_s, holds_durations

HOUR_S, DAY_S = 3600, 86400
_SAMPLES = 200
# Each sampled row is paired with a near one, since a test may stand still between far ones.
_NEAR_ROWS = 5


def dates_s(column: pd.Series, decimal: str) -> np.ndarray:
    """Return dates as seconds since 1970, and times of day as seconds since midnight."""
    if holds_durations(column):
        return durations_s(column)
    return min(values.date_readings_s(column, decimal), key=values.unevenness_s)


def _sampled_rows(dates: pd.Series) -> np.ndarray:
    """Dates are slow to parse, and a few hundred are enough to place the rows in time."""
    known = np.flatnonzero(dates.notna()) if dates.notna().any() else np.zeros(1, dtype=int)
    picks = np.linspace(0, len(known) - 1, _SAMPLES).astype(int)
    return known[np.unique(np.r_[picks, (picks + _NEAR_ROWS).clip(max=len(known) - 1)])]


def sampled_dates_s(dates: pd.Series | None, decimal: str) -> np.ndarray | None:
    """Return a date for some of the rows, and NaN for the others."""
    if dates is None or holds_durations(dates):
        return None
    rows, all_s = _sampled_rows(dates), np.full(len(dates), np.nan)
    all_s[rows] = dates_s(dates.iloc[rows], decimal)
    return all_s if ((all_s > values.EARLIEST_DATE_S) & (all_s < 1e10)).any() else None


def spans_s(dates: pd.Series | None, decimal: str) -> list[tuple[float, float] | None]:
    """Return the first and last date, read month first and day first, where that reading fits."""
    if dates is None:
        return [None, None]
    readings = values.date_readings_s(dates.iloc[_sampled_rows(dates)], decimal)
    jumps_s = [values.unevenness_s(reading) for reading in readings]
    return [
        (np.nanmin(reading), np.nanmax(reading))
        if 0 < jump_s <= min(jumps_s) + 1 and np.isfinite(jump_s)
        else None
        for reading, jump_s in zip(readings, jumps_s, strict=True)
    ]


def clock_ratios(time: np.ndarray, dates: pd.Series | None, decimal: str) -> list[np.ndarray]:
    """Return the dates' seconds for each unit of ``time``, over short, middling and long spans.

    The list is empty if the dates are no witness: too coarse, or only a count from some start.
    """
    if dates is None:
        return []
    rows = _sampled_rows(dates)
    sample = dates.iloc[rows]
    clock_s, of_day = dates_s(sample, decimal), holds_durations(sample)
    if not of_day and not (np.isfinite(clock_s).any() and np.nanmedian(clock_s) >= 1e8):
        return []
    # A time that restarts with each step still adds up to the time elapsed.
    elapsed = np.cumsum(np.diff(time, prepend=time[0]).clip(min=0))[rows]
    spans: list[tuple[int, np.ndarray | slice]] = [
        (1, np.diff(rows) <= _NEAR_ROWS),
        (2, slice(None)),
        (20, slice(None)),
    ]
    ratios = []
    for stride, pairs in spans[:1] if of_day else spans:  # A time of day loses count of the days.
        ticks_s, steps = np.diff(clock_s[::stride])[pairs], np.diff(elapsed[::stride])[pairs]
        moving = steps > 0
        if moving.sum() >= 3 and (ticks_s[moving] > 0).mean() > 0.8:
            ratios.append(ticks_s[moving] / steps[moving])
    return ratios


def steady_time_s(
    rows: pd.DataFrame, from_dates: bool, source: str, notes: list[str]
) -> np.ndarray:
    """Carry a wall clock over midnight, and undo its changes to and from summer time."""
    time_s = rows["time"].to_numpy()
    steps_s = np.diff(time_s)
    if (steps_s > 0).sum() <= 2 * (steps_s < 0).sum():  # Shuffled rows have jumps of every size.
        return time_s
    longest_s = 3 * np.quantile(values.sample_of(steps_s[steps_s > 0]), 0.99) + 2
    of_day = time_s.min() >= 0 and time_s.max() <= DAY_S
    # A step's own time falls too, but to zero and seldom from the last minutes of a day.
    longest_night_s = longest_s if time_s[0] <= longest_s / 3 and not from_dates else DAY_S / 2
    midnights = of_day & (steps_s < 0) & (steps_s + DAY_S <= longest_night_s)
    is_wall_clock = from_dates or time_s[0] > 1e8 or midnights.any()
    if not is_wall_clock and not (of_day and time_s[0] > longest_s):
        return time_s
    steps_s = steps_s + DAY_S * midnights

    back = (steps_s < -2) & (steps_s >= -HOUR_S - 1) & (steps_s + HOUR_S <= longest_s)
    back &= back.sum() <= 1 + np.ptp(time_s) / (300 * DAY_S)
    if not is_wall_clock:
        back &= time_s[1:] > longest_s
    forward = skipped_hours(steps_s, rows["current"].to_numpy())
    for jumps, words in ((back, "goes back"), (forward, "skips forward")):
        if jumps.any():
            notes.append(
                f"{source}: the clock {words} by an hour after {jumps.argmax() + 1:,} rows, which "
                "was taken as a change of summer time and undone."
            )
    shifts_s = DAY_S * midnights + HOUR_S * (back.astype(int) - forward)
    return time_s + np.r_[0, np.cumsum(shifts_s)]


def skipped_hours(steps_s: np.ndarray, current: np.ndarray) -> np.ndarray:
    """Mark the intervals under current that are an hour longer than those beside them."""
    beside_s = np.maximum(np.r_[0, steps_s[:-1]], np.r_[steps_s[1:], 0])
    rest_s = steps_s - HOUR_S
    # Among long intervals, only a regular beat shows that one is too long.
    fits = np.where(
        beside_s < 600, rest_s <= 3 * beside_s + 2, np.abs(rest_s - beside_s) <= 0.1 * beside_s
    )
    return (rest_s >= -1) & fits & (current[:-1] * current[1:] > 0)
