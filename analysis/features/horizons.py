"""The curve-only methods' inputs, as they would be after 20 to 150 cycles."""

import pandas as pd

from analysis.data.cell import Cell
from analysis.data.cleaning import clean
from analysis.features.ageing import ageing_features
from analysis.features.curves import FIRST_CYCLE
from analysis.features.layout import a123_layout
from analysis.features.scalars import features_as_given
from analysis.features.sets import SEVERSON_DISCHARGE
from analysis.features.table import FeatureTable, per_cycle_name

LAST_CYCLES = (20, 40, 60, 80, 100, 125, 150)


def curve_features(cleaned: Cell, last_cycle: int) -> dict[str, float]:
    """The inputs of Severson's discharge model and of ours."""
    scalars = features_as_given(cleaned, last_cycle, SEVERSON_DISCHARGE)
    curves_ah = cleaned.capacity_curves_ah.loc[FIRST_CYCLE:last_cycle]
    return scalars | ageing_features(curves_ah, a123_layout(last_cycle))


def horizon_features(cell: Cell) -> dict[str, float]:
    features = {}
    for last_cycle in cell.capacity_curves_ah.index.intersection(LAST_CYCLES):
        for name, value in curve_features(clean(cell, last_cycle), last_cycle).items():
            features[per_cycle_name(name, last_cycle)] = value
    return features


def at_horizon(table: pd.DataFrame, last_cycle: int) -> pd.DataFrame:
    """One horizon's columns of ``HORIZONS``, under their plain names."""
    suffix = per_cycle_name("", last_cycle)
    return table.filter(regex=f"{suffix}$").rename(columns=lambda name: name.removesuffix(suffix))


HORIZONS = FeatureTable("horizons", horizon_features)
