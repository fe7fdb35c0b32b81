"""How Q(V) moves over the early cycles, for a cell of any chemistry and any ``Layout``.

Curves are divided by the cell's own capacity and read at voltages relative to its own plateau, so
a constant contact resistance changes nothing. A trend through all the cycles replaces the
difference of two noisy ones.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from analysis.data.cell import VOLTAGE_GRID_V, Cell, curve_table
from analysis.data.cleaning import NEIGHBOURHOOD_CYCLES, clean
from analysis.features.curves import FIRST_CYCLE, REFERENCE_CYCLE
from analysis.features.layout import (
    TERMS,
    Layout,
    own_curves_ah,
    plateau_v,
    reference_curve_ah,
    resampled_ah,
    typical_curve_ah,
)

SPREAD, SCATTER, SPAN = "log_spread", "scatter", "log_cycles_spanned"
CAPACITY, PLATEAU = "capacity_ah", "plateau_v"
# The capacity rises at first, and that rise dies away over about this many cycles.
BREAK_IN_CYCLES = 6
_REWEIGHTINGS = 8


def band_name(term: str, band: int) -> str:
    """Bands count from 1, at the lowest voltage."""
    return f"{term}_band{band}"


def term_columns(columns: Iterable[str], term: str) -> list[str]:
    return [name for name in columns if name.startswith(f"{term}_band")]


def model_columns(table: pd.DataFrame) -> list[str]:
    """Those of a wider table's columns that ``ageing_features`` gave, and that have values."""
    table = table.dropna(axis="columns", how="all")
    bands = [name for term in (*TERMS, SCATTER) for name in term_columns(table.columns, term)]
    return [name for name in (SPREAD, *bands, SPAN, CAPACITY, PLATEAU) if name in table]


def window_curves_ah(cell: Cell, layout: Layout) -> pd.DataFrame:
    """The discharges that are read, on the layout's voltages and with broken ones mended."""
    voltages_v = layout.voltages_v
    on_grid = np.array_equal(voltages_v, VOLTAGE_GRID_V)
    curves_ah = cell.capacity_curves_ah if on_grid else own_curves_ah(cell)
    cycles = layout.cycles_read(curves_ah.index.to_numpy())
    curves_ah = curves_ah.loc[cycles[0] : cycles[-1]]
    if not on_grid:
        curves_ah = curve_table(resampled_ah(curves_ah, voltages_v), curves_ah.index, voltages_v)
    # Between a few check-ups, a large step is ageing and no fault.
    if len(curves_ah) >= NEIGHBOURHOOD_CYCLES:
        bare = Cell(cell.name, pd.DataFrame(index=curves_ah.index), curves_ah)
        curves_ah = clean(bare, curves_ah.index[-1]).capacity_curves_ah
    return curves_ah.loc[FIRST_CYCLE:] if layout.every_cycle else curves_ah


def ageing_features(curves_ah: pd.DataFrame, layout: Layout) -> dict[str, float]:
    """Turn the result of ``window_curves_ah`` into the features of one cell."""
    cycles, values_ah = curves_ah.index.to_numpy(), curves_ah.to_numpy()
    early_ah = reference_curve_ah(curves_ah) if layout.every_cycle else values_ah[0]
    capacity_ah, level_v = early_ah[-1], plateau_v(early_ah, layout.voltages_v)
    weights = band_weights(layout.voltages_v - level_v, layout.bands_mv)
    bands = values_ah @ weights / capacity_ah
    if layout.every_cycle:
        last = layout.last_cycle
        change_ah = typical_curve_ah(curves_ah, last - last // 10 + 1, last) - early_ah
        coefficients, residuals = robust_fit(trend_basis(cycles, last), bands)
        by_band, others = {SCATTER: scatter_pattern(residuals)}, {}
    else:
        # Changes are scaled to the usual span; the span is kept, as ageing is seldom linear.
        stretch = (layout.late_cycle - layout.early_cycle) / np.ptp(cycles)
        progress = 2 * (cycles - cycles[0]) / np.ptp(cycles) - 1
        basis = np.vander(progress, len(layout.terms) + 1, increasing=True)
        fit = robust_fit if len(cycles) >= NEIGHBOURHOOD_CYCLES else np.linalg.lstsq
        coefficients = stretch * fit(basis, bands)[0]
        change_ah = 2 * stretch * np.linalg.lstsq(basis, values_ah)[0][1]
        by_band, others = {}, {SPAN: np.log10(np.ptp(cycles))}
    by_band = dict(zip(layout.terms, coefficients[1:], strict=True)) | by_band
    features = {SPREAD: np.log10(max(np.std(change_ah) / capacity_ah, 1e-6))}
    for term, values in by_band.items():
        features |= {band_name(term, band): value for band, value in enumerate(values, 1)}
    return features | others | {CAPACITY: capacity_ah, PLATEAU: level_v}


def fitted_changes(table: pd.DataFrame, layout: Layout) -> tuple[np.ndarray, np.ndarray]:
    """Undo the features into the trends that they describe, as shares of the capacity.

    Returns some cycles, and the change since the first of them, in shape (cells, cycles, bands).
    """
    first = REFERENCE_CYCLE if layout.every_cycle else layout.early_cycle
    cycles = np.linspace(first, layout.late_cycle, 30)
    if layout.every_cycle:
        basis = trend_basis(cycles, layout.last_cycle)
    else:
        basis = np.vander(np.linspace(-1, 1, len(cycles)), len(layout.terms) + 1, increasing=True)
    terms = [table[term_columns(table.columns, term)].to_numpy() for term in layout.terms]
    return cycles, np.einsum("ct,tnb->ncb", (basis - basis[0])[:, 1:], terms)


def band_weights(above_plateau_v: np.ndarray, bands_mv: Sequence[Sequence[float]]) -> np.ndarray:
    """One column for each band: a bell over voltage that sums to one."""
    offsets_mv, widths_mv = np.array(bands_mv).T
    squared = ((1000 * above_plateau_v[:, None] - offsets_mv) / widths_mv) ** 2
    # A band that falls outside the window reads the nearest voltage.
    bells = np.exp(-0.5 * (squared - squared.min(axis=0)))
    return bells / bells.sum(axis=0)


def trend_basis(cycles: np.ndarray, last_cycle: int) -> np.ndarray:
    """Columns: a constant, then ``TERMS``. Progress runs from -1 at cycle 10 to 1 at the last."""
    progress = 2 * (cycles - REFERENCE_CYCLE) / (last_cycle - REFERENCE_CYCLE) - 1
    break_in = np.exp((FIRST_CYCLE - cycles) / BREAK_IN_CYCLES)
    return np.column_stack([np.ones(len(cycles)), progress, progress**2, break_in])


def robust_fit(basis: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return coefficients and residuals. A cycle that strays loses weight in every band."""
    weights = np.ones((len(values), 1))
    for _ in range(_REWEIGHTINGS):
        coefficients = np.linalg.lstsq(basis * weights, values * weights)[0]
        residuals = values - basis @ coefficients
        strays = residuals / (np.median(np.abs(residuals), axis=0) + 1e-7)
        weights = (1 + (strays**2).mean(axis=1, keepdims=True) / 4) ** -0.5
    return coefficients, residuals


def scatter_pattern(residuals: np.ndarray) -> np.ndarray:
    """The unit pattern over voltage that explains most of the cycle-to-cycle scatter."""
    pattern = np.linalg.svd(residuals, full_matrices=False)[2][0]
    return pattern if pattern.sum() > 0 else -pattern
