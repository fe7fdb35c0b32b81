"""The designs that were weighed for the first release's model. Its chapter imports them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.benchmark import scores
from analysis.benchmark.protocols import GROUPED, Method, held_out_predictions, protocols
from analysis.caching.cache import cached
from analysis.features import sets
from analysis.features.curves import PREDICTION_CYCLE
from analysis.features.dataset import Dataset
from analysis.features.horizons import HORIZONS, at_horizon
from analysis.features.shifts import SHIFTED, SHIFTS, after_shift
from analysis.features.trends import TRENDS
from analysis.models.elastic_net import make_log_elastic_net, on_log_target
from analysis.prediction.ensemble import TrendEnsemble, TrendView, process_on, ridge_on

CHOSEN, REFERENCE = "Ensemble of the five (ours)", "Severson discharge"


class Weighing(NamedTuple):
    """``movements``: by how many percent each disturbance moves a held-out cell's prediction."""

    errors: pd.DataFrame
    movements: pd.DataFrame


def _candidates(data: Dataset, seed: int) -> list[Method]:
    blind = TrendView(temperature_blind=True)
    members = {
        "Ridge, spread of ΔQ(V) only": ridge_on(TrendView(())),
        "Ridge, with slopes": ridge_on(TrendView(("slope",))),
        "Ridge, all trends, untempered": ridge_on(TrendView(tempered=False)),
        "1. Ridge, slopes and bends": ridge_on(TrendView(("slope", "bend"))),
        "2. Ridge, all trends": ridge_on(TrendView()),
        "3. Process, all trends": process_on(TrendView()),
        "4. Ridge, temperature-blind": ridge_on(blind),
        "5. Process, temperature-blind": process_on(blind),
    }
    discharge = at_horizon(data.table(HORIZONS), PREDICTION_CYCLE)[list(sets.SEVERSON_DISCHARGE)]
    trends = data.table(TRENDS)
    return [
        Method(REFERENCE, discharge, make_log_elastic_net(seed)),
        *(Method(name, trends, on_log_target(model)) for name, model in members.items()),
        Method(CHOSEN, trends, TrendEnsemble()),
        Method("The same, with initial capacity", trends, TrendEnsemble(["capacity_ah"])),
    ]


@cached
def weigh(data: Dataset, seed: int = 0, quick: bool = False) -> Weighing:
    disturbed = {shift: after_shift(data.table(SHIFTED), shift) for shift in SHIFTS}
    folds = protocols(data.catalogue, seed, quick)
    rows = held_out_predictions(_candidates(data, seed), data.catalogue, folds, disturbed)
    grouped = rows[rows["protocol"] == GROUPED]
    moved = 100 * np.abs(grouped[list(SHIFTS)].div(grouped["predicted"], axis="index") - 1)
    return Weighing(scores.summary(rows), moved.groupby(grouped["method"], sort=False).mean())
