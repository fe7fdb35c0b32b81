"""Hold the current against the cycler's capacity counters, which are a witness to its unit."""

from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np
import pandas as pd

from analysis.data.exports.signals import thresholds as th
from analysis.data.exports.signals.values import is_multiple, sample_of, sampled_steps
from analysis.data.exports.tables.durations import HOUR_S
from analysis.data.exports.tables.header import Table
from analysis.data.exports.tables.vocabulary import COUNTERS
from analysis.errors import CycleLifeError


def is_about_one(ratio: float) -> bool:
    return abs(abs(ratio) - 1) < th.UNIT_SHARE


def strong_current(rows: pd.DataFrame) -> float:
    return rows["current"].abs().quantile(th.STRONG_QUANTILE)


def counter_ratio(time_s: np.ndarray, current: np.ndarray, counter: np.ndarray, sign: int) -> float:
    """Divide a counter's growth by current times time, where a current of this sign is steady.

    It is NaN if too few rows are steady, and 0 if the counter hardly ever moves in them.
    """
    at = sampled_steps(len(current), th.STRETCH_ROWS)
    before_a, now_a = sign * current[at], sign * current[at + 1]
    fewest = max(th.FEWEST_WITNESS_ROWS, th.FEWEST_WITNESS_SHARE * np.count_nonzero(now_a > 0))
    hours, growth = (time_s[at + 1] - time_s[at]) / HOUR_S, counter[at + 1] - counter[at]
    known = np.abs(now_a - before_a) < th.STEADY_SHARE * now_a
    known &= (hours >= 0) & np.isfinite(growth)
    expected, growth = ((now_a + before_a) / 2 * hours)[known], growth[known]
    if np.count_nonzero(expected) < fewest:
        return np.nan
    # Blocks smooth a coarse or lagging counter; their median ignores resets and gaps.
    block = int(np.clip(len(expected) // th.LAG_BLOCKS, 1, th.LAG_ROWS))
    starts = np.arange(0, len(expected), block)
    expected, growth = np.add.reduceat(expected, starts), np.add.reduceat(growth, starts)
    moving = (expected > 0) & (growth != 0)
    if not moving.any():
        return 0.0
    typical = np.median(growth[moving] / expected[moving])
    wild = th.WILD_STEP * np.quantile(np.abs(growth[moving]), th.USUAL_STEP_QUANTILE)
    usual = (np.abs(growth - typical * expected) <= wild) & (growth * typical >= 0)
    ratio = float(growth[usual].sum() / max(expected[usual].sum(), np.finfo(float).tiny))
    return ratio if moving.mean() >= th.FEWEST_WITNESS_SHARE or is_about_one(ratio) else 0.0


def counter_ratios(rows: pd.DataFrame, counters: Iterable[str]) -> Iterator[tuple[str, float]]:
    """Yield each counter that moves with the current, and how many times as fast."""
    time_s, current = rows["time"].to_numpy(), rows["current"].to_numpy()
    for counter, sign in product(counters, (-1, 1)):
        if (ratio := abs(counter_ratio(time_s, current, rows[counter].to_numpy(), sign))) > 0:
            yield counter, ratio


def current_from_charge(rows: pd.DataFrame) -> None:
    """Replace the charge since the previous row, which stands in ``current``, by its rate."""
    if "capacity" not in rows:
        rows["capacity"] = rows["current"].cumsum()
    intervals_s = rows["time"].diff()
    rates_a = HOUR_S * rows["current"] / intervals_s.where(intervals_s > 0)
    rows["current"] = rates_a.ffill().fillna(0)


def check_counters(table: Table, rows: pd.DataFrame, notes: list[str]) -> None:
    """Where the current and a counter disagree, mend the one that is shown wrong, or refuse."""
    counters = [counter for counter in COUNTERS if counter in rows and table.columns[counter].unit]
    if not counters:
        return
    heading = table.columns["current"].heading
    ratios = list(counter_ratios(rows, counters))
    agree = ratios and all(abs(ratio - 1) < th.ROUNDED_SHARE for _, ratio in ratios)
    if not (agree and len(ratios) > 1) and _unround_current(rows, counters):
        notes.append(
            f"'{heading}' is printed with too few digits, so the current was worked out from the "
            "capacity counter."
        )
        ratios = list(counter_ratios(rows, counters))
    if not ratios or any(is_about_one(ratio) for _, ratio in ratios):
        return  # The units are right. Any other gap is for the reconciliation.
    counter, ratio = min(ratios, key=lambda pair: abs(np.log(pair[1])))
    disputed = 1 / th.DISPUTED_RATIO < ratio < th.DISPUTED_RATIO
    both_ways = rows["current"].min() < 0 < rows["current"].max()
    if disputed and both_ways and [name for name, _ in ratios] == ["discharge_capacity"]:
        return  # The rows may miss a load's pulses, which the charge that went in will show.
    words = (
        f"'{table.columns[counter].heading}' grows {ratio:.3g} times as fast as "
        f"'{heading}' times the time"
    )
    thousands = 1000.0 ** round(np.log10(ratio) / 3)
    by_prefix = thousands != 1 and is_about_one(ratio / thousands)
    strongest_a = strong_current(rows)
    too_strong = strongest_a > th.LARGEST_CURRENT_A
    too_large = rows[counter].diff().abs().max() > th.LARGEST_CAPACITY_AH or (
        by_prefix and thousands * strongest_a > th.LARGEST_CURRENT_A
    )
    if table.columns["current"].unit_given or (ratio > 1 and too_large):
        for unused in counters:
            del rows[unused]
        notes.append(f"{table.source}: {words}, so the counters were not used.")
    elif by_prefix and ratio < 1 and too_strong:
        rows["current"] = thousands * rows["current"]
        table.columns["current"].unit = "ma" if thousands == 1e-3 else "ua"
        notes.append(
            f"{table.source}: {words}, and no cell draws such a current, so the current was "
            f"divided by {1 / thousands:,.0f}."
        )
    else:
        raise CycleLifeError(
            f"{table.source}: the current disagrees with the capacity counter. {words}, so the "
            "unit of one of the three is wrong, or the rows miss the load's pulses. State the "
            "right unit, as in "
            f'--column "current:mA={heading}" or --column {counter}:mAh=HEADING.'
        )


def _last_digit_a(current: np.ndarray) -> float:
    """Return the step to which the current was rounded, or 0 if that is too fine to matter."""
    levels = np.unique(np.abs(sample_of(current)))
    if levels[-1] == 0:
        return np.inf
    steps = 10.0 ** (np.floor(np.log10(levels[-1]) + 1e-6) - np.arange(th.FEWEST_DIGITS))
    return next((float(step) for step in steps if is_multiple(levels, step)), 0.0)


def _unround_current(rows: pd.DataFrame, counters: list[str]) -> bool:
    """Give each run of one printed current the counter's rate, if rounding explains their gap."""
    current = rows["current"].to_numpy()
    if not (digit_a := _last_digit_a(current)):
        return False
    one_way = [counter for counter in counters if counter != "capacity"]
    growth_ah = np.zeros(len(rows))
    for counter in one_way if len(one_way) == 2 else counters[-1:]:
        steps_ah = np.diff(np.abs(rows[counter].to_numpy()), prepend=np.nan)
        steps_ah[np.isnan(steps_ah)] = 0
        if counter == "capacity":
            stated = np.nan_to_num(rows["state"]) if "state" in rows else 0
            growth_ah += np.abs(steps_ah) * np.where(current == 0, stated, np.sign(current))
        else:
            growth_ah += steps_ah.clip(min=0) * (-1 if counter == "discharge_capacity" else 1)
    # Where the current is printed as zero, only the counters tell a slow step from a rest.
    hidden = np.where(current == 0, np.sign(growth_ah), 0)
    hidden[:-1] = np.where((hidden[:-1] == 0) & (current[:-1] == 0), hidden[1:], hidden[:-1])
    opens = (np.diff(current, prepend=np.nan) != 0) | (np.diff(hidden, prepend=0) != 0)
    starts = np.flatnonzero(opens)
    hours = np.diff(rows["time"], prepend=0) / HOUR_S
    lengths, printed_a = np.diff(np.r_[starts, len(rows)]), np.abs(current[starts])
    counted_ah = np.abs(np.add.reduceat(growth_ah * ~opens, starts))
    run_hours = np.add.reduceat(hours * ~opens, starts)
    rates_a = counted_ah / np.where(run_hours > 0, run_hours, np.inf)
    gaps_a = np.abs(rates_a - printed_a)
    explained = (lengths >= th.FEWEST_RUN_ROWS) & (rates_a > 0) & (gaps_a < digit_a)
    # A gap in a few runs is a pause or a reset. Rounding shows in every run at that current.
    rounded = np.zeros(len(starts), dtype=bool)
    for level_a in np.unique(current[starts][explained]):
        runs = (current[starts] == level_a) & (lengths >= th.FEWEST_RUN_ROWS) & (rates_a > 0)
        matters = np.median(gaps_a[runs]) > th.ROUNDED_SHARE * abs(level_a)
        if matters and explained[runs].mean() > th.MOST_RUNS_SHARE:
            rounded |= runs & explained
    if not rounded.any():
        return False
    # A current with the other convention keeps it, and is turned round later.
    convention = -1 if current @ growth_ah < 0 else 1
    signs = np.where(printed_a > 0, np.sign(current[starts]), convention * hidden[starts])
    rows["current"] = np.repeat(np.where(rounded, signs * rates_a, current[starts]), lengths)
    return True
