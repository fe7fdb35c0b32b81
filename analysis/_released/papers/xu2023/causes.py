"""The tests of a variant that the chapter of release 0.2.0 made for itself."""

from collections.abc import Mapping

import pandas as pd

from analysis.papers.comparison import Place, published_figures
from analysis.papers.xu2023.causes import agreeing
from analysis.papers.xu2023.experiments import Experiments
from analysis.papers.xu2023.settings import NAME

FEWEST_OF_A_ROW = 3


def supported(variants: Mapping[str, pd.DataFrame], fewest: int = FEWEST_OF_A_ROW) -> set[Place]:
    found = {row: agreeing(row, errors) for row, errors in variants.items()}
    kept = {row: columns for row, columns in found.items() if len(columns) >= fewest}
    places = published_figures(NAME)[["table", "row", "column"]].itertuples(index=False, name=None)
    return {place for place in places if place[2] in kept.get(place[1], ())}


def matching_eliminations(experiments: Experiments) -> list[str]:
    tried = experiments.eliminations.items()
    return [name for name, errors in tried if supported({"Pearson + RFE": errors}, 4)]


def phase_space_can_agree(experiments: Experiments) -> bool:
    sweep = experiments.phase_space
    return any(supported({"PSR-SVR": sweep.loc[[setting]]}) for setting in sweep.index)


def reached_by_inputs(experiments: Experiments) -> set[Place]:
    return supported(experiments.recorded, 4)
