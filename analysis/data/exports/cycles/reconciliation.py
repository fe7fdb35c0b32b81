"""Hold each capacity against every independent witness in the file, and say which disagree.

The witnesses are the counter, the integral of the current, the dates, the charge that went in, and
the discharge that belongs to no cycle.
"""

import numpy as np

from analysis.data.exports.cycles import thresholds as th
from analysis.data.exports.cycles.charge import Integral, Passed
from analysis.data.exports.cycles.discharges import Discharge
from analysis.data.exports.names import cycle_listing
from analysis.data.exports.signals.thresholds import COARSEST_DATE_S, LARGEST_CURRENT_A
from analysis.data.exports.signals.values import Signals, sample_of, sums
from analysis.data.exports.tables.durations import HOUR_S


def reconcile(
    rows: Signals,
    integral: Integral,
    given: Passed,
    cycles: dict[int, Discharge],
    found: list[Discharge],
) -> list[str]:
    """Return a sentence for each disagreement. ``found`` has the uncounted discharges too."""
    numbers = np.array(list(cycles))
    start, stop, used_ah = (np.array(field) for field in zip(*cycles.values(), strict=True))
    # A discharge's last charge may show on the row after it.
    after = stop + (rows["current"].take(stop, mode="clip") >= 0)
    changes = np.searchsorted(integral.changes, [start, after])
    if given.counted_ah is None:
        doubt_ah = np.abs(sums(integral.doubt_ah, *changes))
        doubt_ah = np.maximum(doubt_ah, sums(_before_first_rows_ah(rows, integral), *changes))
        inner = changes[1] - changes[0] > th.MOST_PLAIN_LEGS
        notes = _unsure_integral(numbers, inner * doubt_ah / used_ah)
        notes += _unlikely_units(rows, start, stop, used_ah)
    else:
        integral_ah = sums(integral.ah * (rows["current"] < 0), start, stop)
        counted_ah = sums(given.counted_ah, start, after)
        # The rows' spacing excuses a gap only where the counter was followed.
        followed = np.abs(used_ah - counted_ah) <= th.AGREEING_SHARE * used_ah
        slack_ah = followed * sums(np.abs(integral.doubt_ah), *changes) + 2 * given.resolution_ah
        notes = _counter_and_integral(numbers, used_ah, counted_ah, integral_ah, slack_ah)
        notes += _counted_at_rest(rows, given, start, float(np.median(used_ah)))
    notes += _dates_and_time(rows, numbers, start, stop)
    return notes + _balance(rows, found) + _left_over(rows, cycles, found)


def _counter_and_integral(
    numbers: np.ndarray,
    used_ah: np.ndarray,
    counted_ah: np.ndarray,
    integral_ah: np.ndarray,
    slack_ah: np.ndarray,
) -> list[str]:
    close_ah = th.AGREEING_SHARE * used_ah
    differs = np.abs(counted_ah - integral_ah) > close_ah + slack_ah
    counter = np.abs(used_ah - counted_ah) <= close_ah / 2
    integral = ~counter & (np.abs(used_ah - integral_ah) <= close_ah / 2)
    outcomes = {
        "The counter was used.": counter,
        "The integral was used.": integral,
        "The counter was used, except in rows where it jumps.": ~counter & ~integral,
    }
    notes = []
    for outcome, chosen in outcomes.items():
        if (at := np.flatnonzero(differs & chosen)).size:
            gaps = counted_ah[at] / integral_ah[at].clip(min=np.finfo(float).eps) - 1
            worst, gap = at[np.abs(gaps).argmax()], gaps[np.abs(gaps).argmax()]
            notes.append(
                f"The capacity counter disagrees with the integral of the current in "
                f"{cycle_listing(numbers[at].tolist())}, by up to {gap:+.1%}: in cycle "
                f"{numbers[worst]} it has {counted_ah[worst]:.5g} Ah against "
                f"{integral_ah[worst]:.5g} Ah. {outcome}"
            )
    return notes


def _counted_at_rest(rows: Signals, given: Passed, start: np.ndarray, usual_ah: float) -> list[str]:
    """Rows that are in step with a load's pauses hide a whole discharge from the current."""
    if "discharge_capacity" not in rows:
        return []
    idle = np.flatnonzero(rows["current"][1:] == 0) + 1
    before_ah, after_ah = (np.abs(rows["discharge_capacity"][at]) for at in (idle - 1, idle))
    unseen_ah = np.fmax(after_ah - before_ah - given.used_ah[idle], 0)
    most_ah = np.bincount(np.searchsorted(start, idle), unseen_ah).max(initial=0)
    if most_ah <= th.SMALLEST_STEP * usual_ah:
        return []
    return [
        f"From one discharge to the next, the capacity counter grows by up to {most_ah:.4g} Ah in "
        "rows that show no current. That was not counted."
    ]


def _before_first_rows_ah(rows: Signals, integral: Integral) -> np.ndarray:
    """Return what each load would add had it come on a whole interval before its first row."""
    at = integral.changes
    usual_s = np.median(sample_of(rows["interval"][rows["current"] < 0]))
    whole_ah = -rows["current"][at] * np.minimum(rows["interval"][at], usual_s) / HOUR_S
    return (whole_ah - integral.ah[at]).clip(min=0) * (
        rows["opens"][at] & ("step_time" not in rows)
    )


def _unsure_integral(numbers: np.ndarray, doubt: np.ndarray) -> list[str]:
    if not (unsure := doubt > th.UNSURE_SHARE).any():
        return []
    return [
        f"The load changes between rows in {cycle_listing(numbers[unsure].tolist())}, and there is "
        f"no counter to show when, so the capacity may be off by about {doubt.max():.0%}. Export "
        "the capacity or the step time."
    ]


def _unlikely_units(
    rows: Signals, start: np.ndarray, stop: np.ndarray, used_ah: np.ndarray
) -> list[str]:
    """With no counter as a witness, only the size of the numbers can show a wrong unit."""
    span = slice(start[used_ah.argmax()], stop[used_ah.argmax()])
    hours = rows["interval"][span][rows["current"][span] < 0].sum() / HOUR_S
    current_a = used_ah.max() / hours
    if current_a < LARGEST_CURRENT_A and th.LIKELY_HOURS[0] < hours < th.LIKELY_HOURS[1]:
        return []
    return [
        f"A discharge lasts {hours:.3g} h at {current_a:.3g} A, which is unlikely. Check "
        "the units of time and current, and state them with --column QUANTITY:UNIT=HEADING."
    ]


def _dates_and_time(
    rows: Signals, numbers: np.ndarray, start: np.ndarray, stop: np.ndarray
) -> list[str]:
    """A pause or summer time parts the two in one discharge. A wrong clock does so in most."""
    dated = np.flatnonzero(np.isfinite(rows.get("date", [])))
    first, after = np.searchsorted(dated, [start, stop])
    first, last = dated[first[after > first]], dated[after[after > first] - 1]
    time_s = rows["time"][last] - rows["time"][first]
    if not (long := time_s > th.DATED_SPAN_S).any():
        return []
    time_s, dates_s = time_s[long], (rows["date"][last] - rows["date"][first])[long]
    differs = np.abs(dates_s - time_s) > th.CLOCKS_SHARE * time_s + COARSEST_DATE_S
    if 2 * differs.sum() <= len(differs) or np.ptp(rows["date"][dated] % HOUR_S) == 0:
        return []
    return [
        f"By the dates a discharge lasts {np.median(dates_s / time_s):.3g} times as long as by the "
        "test time. The test time was used."
    ]


def _balance(rows: Signals, found: list[Discharge]) -> list[str]:
    """From the end of one discharge to the end of another, no cell gives more than it takes."""
    span = slice(found[0].stop + 1, found[-1].stop + 1)
    given_ah, taken_ah = rows["given"][span].sum(), rows["taken"][span].sum()
    # An export may leave out the charges, and the first discharge may have been a partial one.
    spare_ah = max(discharge.capacity_ah for discharge in found) - found[0].capacity_ah
    if taken_ah <= th.SMALLEST_STEP * given_ah or given_ah < th.MOST_RETURNED * taken_ah + spare_ah:
        return []
    return [
        f"After its first discharge the cell gives {given_ah:.4g} Ah and takes in only "
        f"{taken_ah:.4g} Ah, so charges are missing or the current is off. The discharges were "
        "used as they are."
    ]


def _left_over(rows: Signals, cycles: dict[int, Discharge], found: list[Discharge]) -> list[str]:
    start, stop = np.array([discharge[:2] for discharge in found]).T
    outside_ah = sums(rows["given"], np.r_[0, stop + 1], np.r_[start, len(rows["given"])])
    typical_ah = np.median([discharge.capacity_ah for discharge in cycles.values()])
    if outside_ah.max() <= th.AGREEING_SHARE * typical_ah:
        return []
    return [
        f"Pulses and short steps outside the discharges give up to {outside_ah.max():.3g} Ah a "
        f"cycle, {outside_ah.max() / typical_ah:.1%} of a usual capacity. They were not counted."
    ]
