"""Where a model reads Q(V), and in which cycles: all taken from its training cells.

Nothing here looks at a life.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.data.cell import Cell
from analysis.data.exports.names import printable
from analysis.errors import CycleLifeError
from analysis.features.curves import FIRST_CYCLE, REFERENCE_CYCLE

TERMS = ("slope", "bend", "break_in")
BAND_COUNT = 10
GRID_POINTS = 1000
# A break-in can be told from a slope only in a long and nearly complete record.
_FEWEST_CYCLES_FOR_BREAK_IN = 30
COMPLETE_SHARE = 0.8
FEWEST_AT_EITHER_END = 5
# A band's standard deviation, as a share of the distance between bands.
_BAND_OVERLAP = 0.35
_PLATEAU_SHARES = np.linspace(0.2, 0.6, 9)
_A123_BANDS_MV = (
    *((-1012.9, 73.99), (-801.5, 73.95), (-590.5, 73.64), (-381.6, 71.49), (-194.2, 51.84)),
    *((-92.1, 25.09), (-37.9, 15.16), (0.0, 12.01), (30.4, 9.71), (62.0, 30.88)),
)


@dataclass(frozen=True)
class Layout:
    """How curves become features.

    Attributes:
        high_v: The top of the voltage window.
        low_v: Its bottom, which every training cell reaches.
        bands_mv: Each band's distance from a cell's own plateau, and its width.
        terms: The terms of the trend that every training cell has enough discharges for.
        early_cycle: The usual cycle of the first discharge that is read.
        late_cycle: The usual cycle of the last.
        last_cycle: The last cycle that may be read.
    """

    high_v: float
    low_v: float
    bands_mv: tuple[tuple[float, float], ...]
    terms: tuple[str, ...]
    early_cycle: int
    late_cycle: int
    last_cycle: int

    @property
    def every_cycle(self) -> bool:
        """Whether it needs nearly every cycle, or only check-ups."""
        return self.terms == TERMS

    @property
    def voltages_v(self) -> np.ndarray:
        return np.linspace(self.high_v, self.low_v, GRID_POINTS)

    def cycles_read(self, cycles: np.ndarray) -> np.ndarray:
        """Which of a cell's discharges are read. Check-ups go on until the terms are fixed."""
        if self.every_cycle:
            return cycles[cycles <= self.last_cycle]
        count = len(self.terms)
        cycles = cycles[cycles <= max(self.last_cycle, cycles[count])]
        # A fuller record starts where the training cells' did.
        return cycles[np.abs(cycles[:-count] - self.early_cycle).argmin() :]


def a123_layout(last_cycle: int) -> Layout:
    """What ``learn_layout`` finds for the A123 cells. The bundled store is computed with it."""
    terms = TERMS if last_cycle >= _FEWEST_CYCLES_FOR_BREAK_IN else TERMS[:2]
    return Layout(3.5, 2.0, _A123_BANDS_MV, terms, FIRST_CYCLE, last_cycle, last_cycle)


def typical_curve_ah(curves_ah: pd.DataFrame, first_cycle: int, last_cycle: int) -> np.ndarray:
    """Average the middle half of these cycles' values, at each voltage."""
    ordered = np.sort(curves_ah.loc[first_cycle:last_cycle].to_numpy(), axis=0)
    cut = len(ordered) // 4
    return ordered[cut : len(ordered) - cut].mean(axis=0)


def reference_curve_ah(curves_ah: pd.DataFrame) -> np.ndarray:
    return typical_curve_ah(curves_ah, REFERENCE_CYCLE - 3, REFERENCE_CYCLE + 3)


def plateau_v(curve_ah: np.ndarray, voltages_v: np.ndarray) -> float:
    """The mean voltage between 20% and 60% of the discharge."""
    rising_ah = np.maximum.accumulate(curve_ah)
    return float(np.interp(_PLATEAU_SHARES * curve_ah[-1], rising_ah, voltages_v).mean())


def own_curves_ah(cell: Cell) -> pd.DataFrame:
    return cell.capacity_curves_ah if cell.full_curves_ah is None else cell.full_curves_ah


def resampled_ah(curves_ah: pd.DataFrame, voltages_v: np.ndarray) -> np.ndarray:
    own_v = curves_ah.columns.to_numpy(float)
    return np.array([np.interp(-voltages_v, -own_v, curve) for curve in curves_ah.to_numpy()])


def has_every_cycle(cycles: pd.Index, last_cycle: int) -> bool:
    """An export often ends in mid-cycle, or lacks a few cycles. A trend hardly notices either."""
    cycles = cycles[(cycles >= FIRST_CYCLE) & (cycles <= last_cycle)]
    at_ends = (cycles <= REFERENCE_CYCLE).sum(), (cycles > last_cycle - 10).sum()
    return (
        last_cycle >= _FEWEST_CYCLES_FOR_BREAK_IN
        and len(cycles) >= COMPLETE_SHARE * last_cycle
        and min(at_ends) >= FEWEST_AT_EITHER_END
        and (np.abs(cycles - REFERENCE_CYCLE) <= 3).any()
        and cycles[-1] > last_cycle - last_cycle // 10
    )


def cut_off_v(cell: Cell) -> float:
    """The voltage that nearly all of the cell's discharges reach."""
    curves_ah = own_curves_ah(cell)
    if (ends_v := cell.summary.get("discharge_end_voltage_v")) is None:
        return float(curves_ah.columns[-1])
    usual_v = ends_v.reindex(curves_ah.index).astype(float).quantile(0.9, "higher")
    return float(np.fmax(usual_v, curves_ah.columns[-1]))


def learn_layout(cells: Sequence[Cell], last_cycle: int) -> Layout:
    """``cells`` hold only the discharges that are to be read: at least two each."""
    curves = [own_curves_ah(cell) for cell in cells]
    high_v = float(np.median([table.columns[0] for table in curves]))
    low_v = max(map(cut_off_v, cells))
    if not high_v > low_v:
        shallowest = printable(max(cells, key=cut_off_v).name)
        raise CycleLifeError(
            f"The cells share no voltage window: {shallowest} stops at {low_v:.2f} V, and most "
            f"start at {high_v:.2f} V. Fit one model to each kind of cell."
        )
    terms: tuple[str, ...]
    if all(has_every_cycle(table.index, last_cycle) for table in curves):
        terms, early_cycle, late_cycle = TERMS, FIRST_CYCLE, last_cycle
    else:
        terms = TERMS[: min(2, *(len(table) - 1 for table in curves))]
        early_cycle = int(np.median([table.index[0] for table in curves]))
        late_cycle = early_cycle + int(np.median([np.ptp(table.index) for table in curves]))
    voltages_v = np.linspace(high_v, low_v, GRID_POINTS)
    first_ah = np.array([_early_curve_ah(table, voltages_v, terms) for table in curves])
    usual = np.nanmedian(first_ah / first_ah[:, -1:].clip(min=1e-12), axis=0)
    if not usual[-1] - usual[0] > 0.02:
        raise CycleLifeError(
            f"The cells deliver no charge between {high_v:.2f} V and {low_v:.2f} V, the window "
            "that they share. Fit one model to each kind of cell, and check the voltage column."
        )
    bands_mv = _bands_mv(usual, voltages_v)
    return Layout(high_v, low_v, bands_mv, terms, early_cycle, late_cycle, last_cycle)


def _early_curve_ah(curves_ah: pd.DataFrame, voltages_v: np.ndarray, terms: tuple) -> np.ndarray:
    curve_ah = reference_curve_ah(curves_ah) if terms == TERMS else curves_ah.to_numpy()[0]
    return np.interp(-voltages_v, -curves_ah.columns.to_numpy(float), curve_ah)


def _bands_mv(curve: np.ndarray, voltages_v: np.ndarray) -> tuple[tuple[float, float], ...]:
    """Space the bands evenly along the curve, with charge and voltage each scaled to one.

    A plateau then gets narrow bands, and a steep end wide ones, whatever the chemistry.
    """
    curve = np.maximum.accumulate(curve)
    # Above the start of the discharge there is nothing to read.
    inside = curve >= 0.02
    curve, within_v = curve[inside], voltages_v[inside]
    steps = np.hypot(np.diff(curve), np.diff(within_v) / (np.ptp(within_v) or 1.0))
    along = np.r_[0, np.cumsum(steps)]
    marks_v = np.interp(np.linspace(0, along[-1], 2 * BAND_COUNT + 1), along, within_v)
    offsets_mv = 1000 * (marks_v[1::2] - plateau_v(curve, within_v))
    widths_mv = -1000 * _BAND_OVERLAP * np.diff(marks_v[::2])
    finest_mv = 1000 * (voltages_v[0] - voltages_v[1])
    bands = zip(
        offsets_mv.round(1).tolist(), widths_mv.clip(min=finest_mv).round(2).tolist(), strict=True
    )
    return tuple(bands)[::-1]
