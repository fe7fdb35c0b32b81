from collections.abc import Iterable
from typing import Any

from analysis.benchmark import registry
from analysis.benchmark.cell_inputs import lfp_early_data
from analysis.benchmark.protocols import Method
from analysis.evaluation.early_data import EarlyData
from analysis.evaluation.method import read_inputs
from analysis.features.dataset import Dataset
from analysis.prediction.estimator import CycleLifeRegressor
from analysis.prediction.export import four_batch_features

OURS, DUMMY = "Ours", "Predict the mean"
DISCHARGE, FULL = "Severson discharge", "Severson full"
ALIPOUR, ZHANG, XU = "Alipour hybrid B", "Zhang GBRT, QRF", "Xu hybrid"
VARIANCE, XIONG, ZHANG_SIX = "Severson variance", "Xiong WLS-SVM", "Zhang, six features"
_FEW_TREES = {"leaf_counts": (3,), "tree_counts": (25, 50)}
_QUICK: dict[str, dict[str, Any]] = {
    ZHANG: {f"point__{name}": value for name, value in _FEW_TREES.items()}
    | {"interval__trees": 40},
    ZHANG_SIX: _FEW_TREES,
    "Boosting on all features": _FEW_TREES,
    XU: {"restarts": 1, "cycle_epochs": 100},
}


def entries(seed: int, quick: bool) -> dict[str, Any]:
    found = {method.name: method for method in registry.all_methods(seed)}
    for name in _QUICK if quick else ():
        found[name].estimator.set_params(**_QUICK[name])
    return found


def on(early: EarlyData, names: Iterable[str], seed: int, quick: bool) -> list[Method]:
    listed = map(entries(seed, quick).__getitem__, names)
    read = ((method, read_inputs(method.inputs, early)) for method in listed)
    return [Method(m.name, values, m.estimator, lacking) for m, (values, lacking) in read]


def all_methods(
    data: Dataset, seed: int = 0, quick: bool = False, xu_restarts: int = 5
) -> list[Method]:
    cells = data.catalogue.index
    names = DUMMY, VARIANCE, DISCHARGE, FULL, ALIPOUR, ZHANG, XIONG, XU
    listed = on(lfp_early_data([data], cells), names, seed, quick)
    if not quick:
        listed[-1].estimator.set_params(restarts=xu_restarts)
    return [*listed, Method(OURS, four_batch_features().loc[cells], CycleLifeRegressor(seed))]
