"""Two guesses that read nothing, and two plain learners that any method should beat."""

import numpy as np
import pandas as pd
from sklearn.dummy import DummyRegressor
from sklearn.kernel_ridge import KernelRidge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from analysis.evaluation.early_data import EarlyData
from analysis.evaluation.method import BASELINE, Method, Reader
from analysis.models.elastic_net import make_log_elastic_net, on_log_target
from analysis.models.fold_search import FoldSearch

MEAN, TYPICAL = "Predict the mean", "Predict the typical life"
NET = "Elastic net on all features"


def methods(seed: int) -> list[Method]:
    nothing = Reader(lambda early: pd.DataFrame({"nothing": 0.0}, early.names))
    grid = {"alpha": np.logspace(-3, 0, 4).tolist(), "gamma": np.logspace(-4, -1, 4).tolist()}
    kernel_ridge = FoldSearch(KernelRidge(kernel="rbf"), grid, random_state=seed)
    return [
        Method(MEAN, nothing, DummyRegressor(), BASELINE, "The training cells' mean life"),
        Method(TYPICAL, nothing, on_log_target(DummyRegressor()), BASELINE, "Their geometric mean"),
        Method(
            "Kernel ridge",
            Reader(EarlyData.curves_and_span),
            on_log_target(make_pipeline(StandardScaler(), kernel_ridge)),
            BASELINE,
            "A ridge regression with a Gaussian kernel, on the curves",
        ),
        Method(
            NET,
            "features",
            make_log_elastic_net(seed),
            BASELINE,
            "Severson's learner, on all of a task's features",
        ),
    ]
