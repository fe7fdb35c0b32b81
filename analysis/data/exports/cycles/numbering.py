"""Give each discharge its true cycle number.

A prediction compares cycle 100 with cycle 10, so the cycler's numbers are kept where they make
sense, gaps included. Otherwise the discharges are counted from 1.
"""

import numpy as np

from analysis.data.exports.cycles import thresholds as th
from analysis.data.exports.cycles.discharges import Discharge
from analysis.data.exports.names import listing
from analysis.data.exports.signals.values import Signals


def number_cycles(
    rows: Signals, discharges: list[Discharge], notes: list[str]
) -> dict[int, Discharge]:
    labels = _labels(rows, discharges)
    if labels is None:
        if "cycle" in rows:
            notes.append("The cycle column is not usable, so discharges were counted from 1.")
        if _is_partial(discharges) and not (rows["current"][: discharges[0].start] > 0).any():
            notes.append("The test opens with a partial discharge, which is not counted.")
            discharges = discharges[1:]
        return dict(enumerate(discharges, start=1))

    if labels[0] == 0 and len(labels) > 1 and labels[1] == 1 and _is_preliminary(rows, discharges):
        notes.append("Cycle 0 is a partial or slow preliminary discharge, and is not counted.")
        labels, discharges = labels[1:], discharges[1:]
    steps = _steps(rows, discharges, labels, notes)
    if labels[0] == 0 and len(steps) and steps[0] > 1:  # A first check-up, and later ones.
        steps[0] -= 1
    numbers = max(labels[0], 1) + np.r_[0, np.cumsum(steps)]
    if labels[0] == 0:
        notes.append("The cycler counts from 0, so its cycle 0 is cycle 1 here.")
    elif labels[0] > 1:
        notes.append(
            f"The first discharge is in the cycler's cycle {labels[0]}, and keeps that number. "
            "To count from 1, add `--column cycle=` to the command."
        )
    if (steps > 1).any():
        gaps = [f"{n + 1}-{n + s - 1}" if s > 2 else n + 1 for n, s in zip(numbers, steps) if s > 1]  # noqa: B905
        notes.append(f"No discharge was found for these cycles: {listing(gaps)}.")
    if (steps == 0).any():
        notes.append(
            "The cycler puts two discharges in one cycle, and the larger stands for it: "
            f"cycle {listing(numbers[1:][steps == 0].tolist())}. "
            "To count each discharge, add `--column cycle=` to the command."
        )
    cycles: dict[int, Discharge] = {}
    for number, discharge in zip(numbers.tolist(), discharges, strict=True):
        if number not in cycles or discharge.capacity_ah > cycles[number].capacity_ah:
            cycles[number] = discharge
    return cycles


def _labels(rows: Signals, discharges: list[Discharge]) -> np.ndarray | None:
    """Return the cycler's number for each discharge, if these are whole and steady."""
    if "cycle" not in rows:
        return None
    column = rows["cycle"]
    labels = np.array([column[(start + stop) // 2] for start, stop, _ in discharges])
    if not ((labels >= 0) & (labels < th.LAST_CYCLE) & (labels == np.round(labels))).all():
        return None
    steady = [
        np.count_nonzero(column[start:stop] == label) > th.STEADY_LABEL_SHARE * (stop - start)
        for (start, stop, _), label in zip(discharges, labels, strict=True)
    ]
    if np.mean(steady) < th.STEADY_CYCLES_SHARE:
        return None
    if len(labels) > 1 and np.ptp(labels) == 0:
        if len(labels) > 2 or labels[0] > 1 or not _counter_runs_on(rows, *discharges):
            return None
    elif (
        len(labels) > 2
        and np.mean(np.diff(labels) == 1) < th.COUNTING_SHARE
        and (np.diff(labels) < 0).any()
    ):
        return None
    return labels.astype(int)


def _counter_runs_on(rows: Signals, first: Discharge, second: Discharge) -> bool:
    """Tell whether the cycler's own capacity counter treats two discharges as one cycle."""
    if "discharge_capacity" not in rows:
        return False
    counter = rows["discharge_capacity"]
    return bool(counter[second.start] >= counter[first.stop - 1] > 0)


def _steps(
    rows: Signals, discharges: list[Discharge], labels: np.ndarray, notes: list[str]
) -> np.ndarray:
    """Return by how much the cycle number grows from each discharge to the next."""
    stated = np.diff(labels)
    starts = np.array([discharge.start for discharge in discharges])
    steps = np.ones(len(stated), dtype=int)

    # Two discharges may share a cycle now and then. More often, and the counter is stuck.
    cycle = rows["cycle"]
    falls = np.flatnonzero(cycle[1:] < cycle[:-1])
    series = np.searchsorted(falls, starts) + rows["part"][starts]
    shared = (stated == 0) & (np.diff(series) == 0)
    pairs = shared & ~np.r_[False, shared][:-1] & ~np.r_[shared, False][1:]
    if pairs.sum() <= max(1, th.SHARED_CYCLES_SHARE * len(labels)):
        steps[pairs] = 0

    # A gap is real if there was time for the missing cycles, or the count is otherwise perfect.
    time_s = rows["time"]
    if (stated > 1).any():
        working_s = rows["interval"][rows["current"] != 0].sum() / len(discharges)
        had_time = np.diff(time_s[starts]) > th.HAD_TIME_SHARE * stated * working_s
        orderly = (stated >= 0).all() and (
            np.mean(stated <= 1) >= 0.5 or not _counts_steps(rows, labels)
        )
        skipped = (
            (stated <= th.LONGEST_SKIP) & (np.diff(series) == 0) & (np.mean(stated == 1) >= 0.5)
        )
        real = (stated > 1) & (orderly | skipped | (had_time & (stated > 2)))
        steps[real] = stated[real]
    if (steps != stated).any():
        notes.append(
            "The cycler's numbers restart, stick or jump, so cycles were counted on from the first."
        )
    return steps


def _counts_steps(rows: Signals, labels: np.ndarray) -> bool:
    """Tell whether the column numbers steps or half cycles: charges have numbers of their own."""
    charged = np.unique(rows["cycle"][rows["current"] > 0])
    return (
        len(charged) > 0
        and np.isin(labels, charged).mean() < 0.5
        and np.diff(labels).max() < th.MOST_STEPS_A_CYCLE
    )


def _is_partial(discharges: list[Discharge]) -> bool:
    later_ah = [discharge.capacity_ah for discharge in discharges[1 : 1 + th.OPENING_CYCLES]]
    return bool(later_ah and discharges[0].capacity_ah < th.PARTIAL_SHARE * np.median(later_ah))


def _is_preliminary(rows: Signals, discharges: list[Discharge]) -> bool:
    first_a, second_a = (-rows["current"][d.start : d.stop].min() for d in discharges[:2])
    return _is_partial(discharges) or first_a < th.SLOW_SHARE * second_a
