"""What a cell's early discharge curves add to its capacities."""

from typing import NamedTuple

import numpy as np

from analysis.data.cell import Cell
from analysis.features.curves import PREDICTION_CYCLE, REFERENCE_CYCLE

STATISTICS = ("spread", "plateau", "end", "start")
# The median of this many curves is not upset by a broken one.
_CURVES = 5
_LATEST_CYCLE = 500


class EarlyCurves(NamedTuple):
    """``statistics`` of ΔQ(V) follow ``STATISTICS``, and are known from ``cycle`` on."""

    cycle: float
    statistics: np.ndarray


NO_CURVES = EarlyCurves(np.inf, np.full(len(STATISTICS), np.nan))


def early_curves(cell: Cell) -> EarlyCurves:
    """Compare cycle 100 with cycle 10 or, with check-ups, the nearest ones around them."""
    curves = cell.capacity_curves_ah
    # The shared grid ends at 3.5 V, by when a cell that is not LFP has given much of its charge.
    if cell.full_curves_ah is not None and len(curves):
        first = curves.iloc[:_CURVES].to_numpy()
        if not np.median(first[:, 0]) < 0.1 * np.median(first[:, -1]):
            curves = cell.full_curves_ah
    cycles = curves.index.to_numpy()
    later = int(np.searchsorted(cycles, PREDICTION_CYCLE))
    if not 0 < later < len(cycles) or cycles[later] > _LATEST_CYCLE:
        return NO_CURVES
    earlier = max(int((cycles <= REFERENCE_CYCLE + _CURVES // 2).sum()) - 1, 0)

    def curve_ah(last: int) -> np.ndarray:
        near = (cycles <= cycles[last]) & (cycles > cycles[last] - _CURVES)
        middle = np.median(curves.to_numpy()[near], axis=0)
        return np.interp(np.arange(100) / 100, np.linspace(0, 1, len(middle)), middle)

    before = curve_ah(earlier)
    per_cycles = (PREDICTION_CYCLE - REFERENCE_CYCLE) / (cycles[later] - cycles[earlier])
    change = (curve_ah(later) - before) * per_cycles / np.abs(before).max()
    spread, end = change.std(), change[-10:].mean()
    if not spread > 0:
        return NO_CURVES
    plateau = np.log(abs(change[38:48].mean() - end) + 1e-4)
    statistics = [np.log(spread), plateau, end / spread, change[20:32].mean() / spread]
    return EarlyCurves(cycles[later], np.array(statistics))
