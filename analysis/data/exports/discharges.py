"""Find the discharges in a time series, from current and voltage rather than from labels."""

from typing import NamedTuple

import numpy as np
import pandas as pd

# Shares of a typical discharge. Anything smaller is a pulse or noise.
_SMALLEST_STEP = 0.05
_SMALLEST_RUN = 0.02
_SMALLEST_FALL_V = 0.005


class Discharge(NamedTuple):
    """Rows ``start`` up to ``stop``. Rests and changes of rate do not end a discharge."""

    start: int
    stop: int
    capacity_ah: float


def weighted_median(values: np.ndarray, weights: np.ndarray) -> float:
    order = np.argsort(values)
    total = np.cumsum(weights[order].clip(min=0))
    return float(values[order][np.searchsorted(total, total[-1] / 2)])


def fresh_starts(rows: pd.DataFrame) -> np.ndarray:
    """Mark where a discharge follows another, whether or not the charge between was exported."""
    fresh = np.zeros(len(rows), dtype=bool)
    flowing = np.flatnonzero(rows["current"] < 0)
    if len(flowing) < 2:
        return fresh
    voltage = rows["voltage"].to_numpy()[flowing]
    low, high = np.quantile(voltage, [0.01, 0.99])
    weights = -(rows["current"] * rows["interval"]).to_numpy()[flowing]
    rise = np.diff(voltage)
    recharged = (rise > max(0.3 * (high - low), 0.1)) & (
        voltage[1:] >= weighted_median(voltage, weights)
    )
    if "cycle" in rows:
        recharged |= (np.diff(rows["cycle"].to_numpy()[flowing]) > 0) & (rise > 0.1)
    fresh[flowing[1:][recharged]] = True
    return fresh


def find_discharges(rows: pd.DataFrame) -> list[Discharge]:
    """Return the discharges, given the columns that ``reader`` adds to the rows."""
    current = rows["current"].to_numpy()
    if not (current < 0).any():
        return []
    starts = np.flatnonzero(rows["opens"])
    edges = np.r_[starts[1:], len(rows)]
    stops = starts + np.add.reduceat(current != 0, starts, dtype=int)
    sign = np.sign(current[starts])
    # A run's charge may end on the first row of the next run, where it is zero for that run.
    given, taken = (np.r_[0, np.cumsum(rows[column])] for column in ("given", "taken"))
    ends = np.where(np.r_[sign[1:] == sign[:-1], True] & (stops == edges), stops, stops + 1)
    ends = ends.clip(max=len(rows))
    sizes_ah = np.where(sign < 0, given[ends] - given[starts], taken[ends] - taken[starts])

    fresh = rows["fresh"].to_numpy()[starts]
    block = np.cumsum(np.r_[True, np.diff(sign) != 0] | fresh) - 1
    block_ah = np.bincount(block, sizes_ah)[block]
    typical_ah = max(
        weighted_median(block_ah[sign == s], sizes_ah[sign == s]) for s in np.unique(sign)
    )
    smallest_ah = _SMALLEST_STEP * typical_ah
    divides = (block_ah > smallest_ah) & ((sign > 0) | fresh)

    voltage = rows["voltage"].to_numpy()
    discharges = []
    for runs in np.split(np.arange(len(starts)), np.flatnonzero(divides)):
        runs = _without_pulses(runs, sign, sizes_ah)
        if not len(runs):
            continue
        start, stop = starts[runs[0]], stops[runs[-1]]
        fall_v = voltage[max(start - 1, 0) : stop].max() - voltage[start:stop].min()
        if sizes_ah[runs].sum() > smallest_ah and fall_v > _SMALLEST_FALL_V and stop - start > 1:
            discharges.append(Discharge(int(start), int(stop), float(sizes_ah[runs].sum())))
    return discharges


def _without_pulses(runs: np.ndarray, sign: np.ndarray, sizes_ah: np.ndarray) -> np.ndarray:
    """Keep the discharging runs, less pulses before the discharge or in the next charge."""
    discharging = runs[sign[runs] < 0]
    sizes_ah = sizes_ah[discharging]
    major = discharging[sizes_ah > _SMALLEST_RUN * sizes_ah.sum()]
    if not len(major):  # Nothing but pulses, as in a drive cycle.
        return discharging
    charges_after = runs[(sign[runs] > 0) & (runs > major[-1])]
    stop = charges_after[0] if len(charges_after) else runs[-1] + 1
    return discharging[(discharging >= major[0]) & (discharging < stop)]
