"""The curve-only methods' inputs, as they would be after 20 to 150 cycles."""

import numpy as np
import pandas as pd

from analysis.data.cell import VOLTAGE_GRID_V, Cell
from analysis.data.cleaning import clean
from analysis.features.ageing import a123_features
from analysis.features.curves import delta_q_ah
from analysis.features.scalars import features_as_given
from analysis.features.sets import SEVERSON_DISCHARGE
from analysis.features.table import FeatureTable, per_cycle_name

LAST_CYCLES = (20, 40, 60, 80, 100, 125, 150)
_BAND_COUNT = 20
BAND_VOLTAGES_V = VOLTAGE_GRID_V.reshape(_BAND_COUNT, -1).mean(axis=1)
DELTA_Q_BANDS = tuple(f"mean_dq_near_{voltage_v:.2f}v_ah" for voltage_v in BAND_VOLTAGES_V)


def delta_q_bands_ah(cell: Cell, last_cycle: int) -> np.ndarray:
    """The mean of ΔQ(V) in each band of 75 mV."""
    return delta_q_ah(cell, last_cycle).reshape(_BAND_COUNT, -1).mean(axis=1)


def curve_features(cleaned: Cell, last_cycle: int) -> dict[str, float]:
    """The inputs of Severson's discharge model and of ours."""
    scalars = features_as_given(cleaned, last_cycle, SEVERSON_DISCHARGE)
    return scalars | a123_features(cleaned, last_cycle)


def horizon_features(cell: Cell) -> dict[str, float]:
    features = {}
    for last_cycle in cell.capacity_curves_ah.index.intersection(LAST_CYCLES):
        cleaned = clean(cell, last_cycle)
        bands = dict(zip(DELTA_Q_BANDS, delta_q_bands_ah(cleaned, last_cycle), strict=True))
        for name, value in (curve_features(cleaned, last_cycle) | bands).items():
            features[per_cycle_name(name, last_cycle)] = value
    return features


def at_horizon(table: pd.DataFrame, last_cycle: int) -> pd.DataFrame:
    """One horizon's columns of ``HORIZONS``, under their plain names."""
    suffix = per_cycle_name("", last_cycle)
    return table.filter(regex=f"{suffix}$").rename(columns=lambda name: name.removesuffix(suffix))


HORIZONS = FeatureTable("horizons", horizon_features)
