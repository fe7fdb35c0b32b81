"""Features of the measured cells after a deliberate disturbance, to test a model's stability.

They show how far a prediction moves. No model is fitted to them, and no accuracy rests on them.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.data.cell import VOLTAGE_GRID_V, Cell, curve_table
from analysis.data.cleaning import clean
from analysis.features.ageing import scatter_pattern, trend_basis
from analysis.features.curves import FIRST_CYCLE, PREDICTION_CYCLE
from analysis.features.horizons import curve_features
from analysis.features.table import FeatureTable

SHIFTS = {
    "storage": "Every capacity is 2% lower.",
    "contact": "Every voltage is 20 mV lower, as from 4.5 mΩ more contact resistance.",
    "contact drift": "Voltages sink by a further 2 mV over the 100 cycles.",
    "chamber wave": "The cell's own pattern of scatter is added as a slow wave, peaking at 3 mAh.",
    "noise": "That pattern is added to each cycle at random, with a deviation of 4 mAh.",
    "miscount": "Each cycle has the measurements of the one before.",
}
SCATTER_CORRELATION = "scatter_temperature_correlation"


def _lowered(curves_ah: np.ndarray, drops_v: np.ndarray) -> np.ndarray:
    rising = -VOLTAGE_GRID_V
    pairs = zip(curves_ah, drops_v, strict=True)
    return np.array([np.interp(rising - drop_v, rising, curve) for curve, drop_v in pairs])


def shifted_features(
    cell: Cell, features_of: Callable[[Cell, int], dict[str, float]] = curve_features
) -> dict[str, float]:
    cell = clean(cell, PREDICTION_CYCLE)
    cycles = cell.capacity_curves_ah.loc[FIRST_CYCLE:].index.to_numpy()
    curves_ah = cell.capacity_curves_ah.loc[cycles].to_numpy()
    capacities_ah = cell.summary.loc[cycles, "discharge_capacity_ah"].to_numpy()
    basis = trend_basis(cycles, PREDICTION_CYCLE)

    def detrended(values: np.ndarray) -> np.ndarray:
        return values - basis @ np.linalg.lstsq(basis, values)[0]

    pattern = scatter_pattern(detrended(curves_ah))
    pattern /= np.abs(pattern).max()
    # Seeded by the cell's name, so that cells get different noise and every run the same.
    draws = np.random.default_rng(list(cell.name.encode())).normal(size=len(cycles))
    variants = {
        "storage": 0.98 * curves_ah,
        "contact": _lowered(curves_ah, np.full(len(cycles), 0.02)),
        "contact drift": _lowered(curves_ah, 0.002 * cycles / PREDICTION_CYCLE),
        "chamber wave": curves_ah + np.outer(0.003 * np.sin(cycles / 15), pattern),
        "noise": curves_ah + np.outer(0.004 * draws, pattern),
        "miscount": np.vstack([curves_ah[:1], curves_ah[:-1]]),
    }
    temperatures_c = cell.summary.loc[cycles, "mean_temperature_c"].to_numpy()
    scatter_ah = detrended(curves_ah) @ pattern
    features = {SCATTER_CORRELATION: np.corrcoef(scatter_ah, detrended(temperatures_c))[0, 1]}
    for shift, moved_ah in variants.items():
        totals_ah = capacities_ah + moved_ah[:, -1] - curves_ah[:, -1]
        summary = pd.DataFrame({"discharge_capacity_ah": totals_ah}, index=cycles)
        moved = replace(cell, summary=summary, capacity_curves_ah=curve_table(moved_ah, cycles))
        for name, value in features_of(moved, PREDICTION_CYCLE).items():
            features[f"{shift}:{name}"] = value
    return features


def after_shift(table: pd.DataFrame, shift: str) -> pd.DataFrame:
    """One disturbance's columns of ``SHIFTED``, under their plain names."""
    return table.filter(regex=f"^{shift}:").rename(columns=lambda name: name.partition(":")[2])


SHIFTED = FeatureTable("shifted", shifted_features)
