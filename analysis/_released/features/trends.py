"""The first release's features: today's, on its eight bands and under its names."""

from dataclasses import replace

from analysis.data.cell import Cell
from analysis.data.cleaning import clean
from analysis.features.ageing import SPREAD, ageing_features
from analysis.features.curves import FIRST_CYCLE, PREDICTION_CYCLE
from analysis.features.layout import TERMS
from analysis.features.scalars import features_as_given
from analysis.features.sets import SEVERSON_DISCHARGE
from analysis.features.shifts import shifted_features
from analysis.features.table import FeatureTable
from analysis.prediction.model_file import RELEASED, first_release_names, load_model


def trends_of(cleaned: Cell, last_cycle: int) -> dict[str, float]:
    layout = replace(load_model(RELEASED).layout, last_cycle=last_cycle)  # type: ignore[type-var]
    features = ageing_features(cleaned.capacity_curves_ah.loc[FIRST_CYCLE:last_cycle], layout)  # type: ignore[arg-type]
    old_names = {new: old for old, new in first_release_names().items()}
    return {old_names.get(name, name): value for name, value in features.items()}


def trend_features(cell: Cell, last_cycle: int = PREDICTION_CYCLE) -> dict[str, float]:
    return trends_of(clean(cell, last_cycle), last_cycle)


def _with_discharge(cleaned: Cell, last_cycle: int) -> dict[str, float]:
    scalars = features_as_given(cleaned, last_cycle, SEVERSON_DISCHARGE)
    return scalars | trends_of(cleaned, last_cycle)


def _shifted_trends(cell: Cell) -> dict[str, float]:
    return shifted_features(cell, _with_discharge)


TRENDS = FeatureTable("trends", trend_features)
# The store still has these columns, beside today's.
SHIFTED_TRENDS = FeatureTable("shifted", _shifted_trends)
