"""The designs that were weighed for the first release's model. Its chapter imports them."""

from typing import NamedTuple

import pandas as pd

from analysis.benchmark import scores
from analysis.benchmark.experiments import moved_percent
from analysis.benchmark.protocols import GROUPED, Method, held_out_predictions, protocols
from analysis.benchmark.tasks.lfp import as_cells
from analysis.evaluation import method as live
from analysis.features import sets
from analysis.features.curves import PREDICTION_CYCLE
from analysis.features.dataset import Dataset
from analysis.features.horizons import HORIZONS, at_horizon
from analysis.features.shifts import SHIFTS, after_shift
from analysis.features.trends import SHIFTED_TRENDS, TRENDS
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


def weigh(data: Dataset, seed: int = 0, quick: bool = False) -> Weighing:
    listed, folds = _candidates(data, seed), protocols(data.catalogue, seed, quick)
    disturbed = {shift: after_shift(data.table(SHIFTED_TRENDS), shift) for shift in SHIFTS}
    by_name = [live.Method(m.name, list(m.inputs), m.estimator) for m in listed]
    features = listed[0].inputs.combine_first(data.table(TRENDS))
    moved = moved_percent(by_name, as_cells(data.catalogue), folds[GROUPED], features, disturbed)
    return Weighing(scores.summary(held_out_predictions(listed, data.catalogue, folds)), moved.T)
