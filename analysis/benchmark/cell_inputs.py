"""From whole cells to the inputs that the methods may read."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from analysis.caching.cache import cached
from analysis.data.cell import VOLTAGE_GRID_V, Cell
from analysis.data.cleaning import NEIGHBOURHOOD_CYCLES, clean
from analysis.errors import CycleLifeError
from analysis.evaluation.early_data import CELLS, CURVES, FEATURES, SPAN, EarlyData
from analysis.features import curves
from analysis.features.dataset import Dataset
from analysis.features.layout import cut_off_v, own_curves_ah, resampled_ah
from analysis.features.scalars import features_as_given

VOLTAGE_COUNT = 100
_HIGHEST_LFP_VOLTAGE_V = 3.7
# Every tenth point, as Attia et al. (2021) take.
_LFP_VOLTAGES_V = VOLTAGE_GRID_V[:: len(VOLTAGE_GRID_V) // VOLTAGE_COUNT]


def lfp_early_data(datasets: Sequence[Dataset], names: pd.Index) -> EarlyData:
    """Cells of the four public batches, up to cycle 100."""

    def features() -> pd.DataFrame:
        return pd.concat([data.features() for data in datasets])

    if not all(data.cells for data in datasets):
        remedy = "The measurements are not here: run `cyclelife fetch`."
        return EarlyData(names, {FEATURES: features}, datasets, remedy=remedy, is_public=True)
    cells = {name: cell for data in datasets for name, cell in data.cells.items()}

    def changes() -> pd.DataFrame:
        return pd.concat(map(_lfp_changes, datasets))

    def known() -> dict[str, Cell]:
        return {name: _known(cells[name], curves.PREDICTION_CYCLE) for name in names}

    makers = {CURVES: changes, FEATURES: features, CELLS: known}
    return EarlyData(names, makers, datasets, is_public=True)


@cached
def _lfp_changes(data: Dataset) -> pd.DataFrame:
    names = data.catalogue.index
    rows = [curves.delta_q_ah(clean(data.cells[name], curves.PREDICTION_CYCLE)) for name in names]
    return pd.DataFrame(rows, names, VOLTAGE_GRID_V)[_LFP_VOLTAGES_V]


def early_data_of(cells: Mapping[str, Cell], last_cycle: int) -> EarlyData:
    """Cells of any chemistry, which need only two discharges by ``last_cycle``.

    The early discharge is the one nearest to cycle 10, or the first if there are only check-ups.
    """
    for name, cell in cells.items():
        if (cell.capacity_curves_ah.index <= last_cycle).sum() < 2:
            raise CycleLifeError(
                f"{name} has fewer than two discharges by cycle {last_cycle}. Leave it out, or "
                "raise last_cycle."
            )
    known = {name: _known(cell, last_cycle) for name, cell in cells.items()}
    high_v = min(own_curves_ah(cell).columns[0] for cell in known.values())
    low_v = max(map(cut_off_v, known.values()))
    if not high_v > low_v:
        raise CycleLifeError("The cells share no voltage window. Make a task of each kind of cell.")
    names = pd.Index(known, name="cell")
    spans = [_log_span(cell) for cell in known.values()]
    has_span = len(set(spans)) > 1
    # The papers' named features read Q(V) from 3.5 V down to 2.0 V, which suits no other chemistry.
    is_lfp = high_v < _HIGHEST_LFP_VOLTAGE_V

    @cache
    def changes(count: int = VOLTAGE_COUNT) -> pd.DataFrame:
        voltages_v = np.linspace(high_v, low_v, count)
        pairs = (
            resampled_ah(own_curves_ah(c).loc[_compared(c)], voltages_v) for c in known.values()
        )
        return pd.DataFrame([late - early for early, late in pairs], names, voltages_v)

    def features() -> pd.DataFrame:
        finely = changes(max(own_curves_ah(cell).shape[1] for cell in known.values())).to_numpy()
        table = pd.DataFrame(map(_statistics, known.values(), finely), names)
        if is_lfp:
            scalars = [features_as_given(cell, last_cycle) for cell in known.values()]
            table = pd.DataFrame(scalars, names).combine_first(table)[
                [*dict.fromkeys([*table, *scalars[0]])]
            ]
        return table.assign(**{SPAN: spans}) if has_span else table

    makers: dict = {CURVES: changes, FEATURES: features, CELLS: lambda: known}
    return EarlyData(names, makers, has_span=has_span)


def _known(cell: Cell, last_cycle: int) -> Cell:
    cell = cell.up_to(last_cycle)
    # Between a few check-ups, a large step is ageing and no fault.
    if len(cell.capacity_curves_ah) < NEIGHBOURHOOD_CYCLES:
        return replace(cell, full_curves_ah=own_curves_ah(cell))
    if cell.full_curves_ah is None:
        cell = clean(cell, last_cycle)
        return replace(cell, full_curves_ah=cell.capacity_curves_ah)
    mended = clean(replace(cell, capacity_curves_ah=cell.full_curves_ah), last_cycle)
    return replace(clean(cell, last_cycle), full_curves_ah=mended.capacity_curves_ah)


def _compared(cell: Cell) -> list[int]:
    cycles = own_curves_ah(cell).index
    is_dense = len(cycles) >= 2 * curves.REFERENCE_CYCLE
    return [cycles[np.abs(cycles - curves.REFERENCE_CYCLE).argmin() if is_dense else 0], cycles[-1]]


def _log_span(cell: Cell) -> float:
    cycles = _compared(cell)
    ends = cell.summary["throughput_ah"][cycles] if "throughput_ah" in cell.summary else cycles
    return float(np.log10(np.ptp(ends)))


def _statistics(cell: Cell, change_ah: np.ndarray) -> dict[str, float]:
    """Severson's statistics of ΔQ(V), as far as two discharges give them."""
    cycles = _compared(cell)
    early_ah, late_ah = cell.summary["discharge_capacity_ah"].reindex(cycles)
    return {
        "log_var_dq": curves.log_magnitude(curves.variance(change_ah)),
        "log_min_dq": curves.log_magnitude(change_ah.min()),
        "log_skew_dq": curves.log_magnitude(curves.skewness(change_ah)),
        "log_kurtosis_dq": curves.log_magnitude(curves.kurtosis(change_ah)),
        "first_capacity_ah": early_ah,
        "capacity_change_ah": late_ah - early_ah,
        "mean_loss_ah": -change_ah.mean(),
    }
