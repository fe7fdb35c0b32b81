"""Tell a resumed test from another cell, where the test starts again."""

import numpy as np

from analysis.data.exports.cycles import thresholds as th
from analysis.data.exports.cycles.discharges import Discharge
from analysis.data.exports.signals.one_cell import DATED, NEW_FILE, UNDATED, several_cells
from analysis.data.exports.signals.values import Signals

_LARGEST_STEPS = {UNDATED: th.UNDATED_STEP, DATED: th.DATED_STEP, NEW_FILE: th.NEW_FILE_STEP}


def check_seams(source: str, rows: Signals, discharges: list[Discharge], notes: list[str]) -> None:
    """Refuse a file unless its capacity carries on across each seam. A folder gets a warning."""
    grades, current = rows["seam"], rows["current"]
    seams = np.flatnonzero(grades)
    middles = np.array([(start + stop) // 2 for start, stop, _ in discharges])
    capacities_ah = np.array([discharge.capacity_ah for discharge in discharges])
    firsts = [int(np.searchsorted(middles, row)) for row in (0, *seams, len(grades))]
    for grade, opening, first, stop in zip(
        grades[seams], firsts, firsts[1:], firsts[2:], strict=False
    ):
        before_ah, after_ah = capacities_ah[opening:first], capacities_ah[first:stop]
        # Without cycle numbers, a time that restarts in every cycle is a step's or a cycle's own.
        if len(before_ah) < (1 if "cycle" in rows else 2) or not len(after_ah):
            continue
        same_rate = (
            abs(current[middles[first]] / (current[middles[first - 1]] or 1) - 1)
            < th.SAME_CURRENT_SHARE
        )
        if (grade != UNDATED and not same_rate) or carries_on(before_ah, after_ah, grade):
            if grade != NEW_FILE:
                notes.append(
                    f"The test starts again after {first} discharges. Nothing shows another "
                    "cell, so it was read as one cell."
                )
            continue
        evidence = (
            f"test starts again after {first} discharges, and the capacity does not carry on "
            f"({before_ah[-1]:.4g} Ah, then {after_ah[0]:.4g} Ah)"
        )
        if grade != NEW_FILE:  # A folder is one cell on the user's word.
            remedy = " If it is one cell, put its parts in a folder, a file each."
            raise several_cells(source, f"the {evidence}", remedy)
        notes.append(f"The {evidence}. If the files are different cells, give each its own path.")


def carries_on(before_ah: np.ndarray, after_ah: np.ndarray, grade: int) -> bool:
    changes_ah = np.r_[np.diff(before_ah[-th.TREND_CYCLES :]), np.diff(after_ah[: th.TREND_CYCLES])]
    fade_ah = np.median(changes_ah) if len(changes_ah) else 0
    scatter_ah = (
        np.median(np.abs(changes_ah - fade_ah)) if 2 * len(changes_ah) > th.TREND_CYCLES else 0
    )
    largest_ah = (
        _LARGEST_STEPS[grade] * before_ah.max()
        + th.FADE_SHARE * abs(fade_ah)
        + th.STEP_DEVIATIONS * scatter_ah
    )
    last_ah, next_ah = before_ah[-1], after_ah[0]
    # The last discharge before a stop may be cut short, and so may the first after it.
    if len(before_ah) > 1 and last_ah < before_ah[-2] + fade_ah - largest_ah:
        last_ah = before_ah[-2] + fade_ah
    if grade != UNDATED and len(after_ah) > 1 and next_ah < after_ah[1] - fade_ah - largest_ah:
        next_ah = after_ah[1] - fade_ah
    step_ah = abs(next_ah - last_ah - fade_ah)
    # A cell that comes back to its first capacity is a new one, however little it had faded.
    as_new = abs(next_ah - before_ah[0]) < step_ah > th.FADE_SHARE * _LARGEST_STEPS[grade] * last_ah
    as_new |= _opens_as_before(before_ah, after_ah)
    return bool(step_ah < largest_ah and (grade == NEW_FILE or not as_new))


def _opens_as_before(before_ah: np.ndarray, after_ah: np.ndarray) -> bool:
    """A new cell often gains capacity at first, which one that has begun to fade does not."""
    if len(before_ah) < 3 * th.TREND_CYCLES or len(after_ah) < th.TREND_CYCLES:
        return False
    opening, closing, reopening = (
        np.median(np.diff(run_ah))
        for run_ah in (
            before_ah[: th.TREND_CYCLES],
            before_ah[-th.TREND_CYCLES :],
            after_ah[: th.TREND_CYCLES],
        )
    )
    return bool(
        reopening - closing
        > max(th.REOPENING_SHARE * (opening - closing), th.SMALLEST_GAIN * before_ah[0])
    )
