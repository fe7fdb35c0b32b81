"""The tests of a variant that the chapter of release 0.2.0 made for itself."""

from collections.abc import Mapping

import pandas as pd

from analysis.papers.comparison import Place
from analysis.papers.xu2023.causes import agreeing, places_of
from analysis.papers.xu2023.experiments import Experiments

FEWEST_OF_A_ROW = 3


def supported(variants: Mapping[str, pd.DataFrame], fewest: int = FEWEST_OF_A_ROW) -> set[Place]:
    found = {row: agreeing(row, errors) for row, errors in variants.items()}
    rows = [row for row, columns in found.items() if len(columns) >= fewest]
    return {place for place in places_of(*rows) if place[2] in found[place[1]]}


def matching_eliminations(experiments: Experiments) -> list[str]:
    tried = experiments.eliminations.items()
    return [name for name, errors in tried if supported({"Pearson + RFE": errors}, 4)]


def phase_space_can_agree(experiments: Experiments) -> bool:
    sweep = experiments.phase_space
    return any(supported({"PSR-SVR": sweep.loc[[setting]]}) for setting in sweep.index)


def reached_by_inputs(experiments: Experiments) -> set[Place]:
    return supported(experiments.recorded, 4)
