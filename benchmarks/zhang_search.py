"""The seven leave-one-out searches beside ``GridSearchCV(cv=LeaveOneOut())`` on the same grids.

Our QRF reuses the trees that our RF has just grown, as it does in the pipeline. The baseline takes
minutes, and each of its folds costs the same, so we time a ninth of them and multiply by nine.
``--all-folds`` times them all.
"""

import sys
import warnings
from functools import partial
from typing import Any

import numpy as np
from lightgbm import LGBMRegressor
from quantile_forest import RandomForestQuantileRegressor
from sklearn.ensemble import RandomForestRegressor
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern
from sklearn.linear_model import ElasticNet
from sklearn.model_selection import GridSearchCV, LeaveOneOut
from sklearn.preprocessing import scale
from sklearn.svm import SVR

from analysis import load_dataset
from analysis.features import sets
from analysis.models.leave_one_out.boosted_trees import BINS, LEARNING_RATE
from analysis.models.leave_one_out.boosting import MEAN_QUANTILES
from analysis.models.leave_one_out.growing import SMALLEST_LEAF
from analysis.models.leave_one_out.linear import MAX_ITERATIONS
from analysis.models.leave_one_out.selection import seven_models
from analysis.papers.zhang2023.fits import paper_features, splits
from benchmarks.timing import report, timed

# LightGBM, the fastest library at this size, set to grow the trees that we grow.
SMALL_DATA: dict[str, Any] = {
    "learning_rate": LEARNING_RATE,
    "min_data_in_leaf": SMALLEST_LEAF,
    "min_data_in_bin": 1,
    "max_bin": BINS,
    "feature_pre_filter": False,
    "force_col_wise": True,
    "deterministic": True,
    "num_threads": 1,
    "verbosity": -1,
}


def plain_searches(models: dict[str, Any], features: int) -> dict[str, list[tuple[Any, dict]]]:
    """One search serves both points and intervals where one fit gives both."""
    net, svr, forest, boosting, process = (
        models[n] for n in ("Elastic net", "SVR", "RF", "GBRT", "GPR")
    )
    leaves = {"min_samples_leaf": forest.leaf_sizes, "max_features": forest.feature_shares}
    trees = {"num_leaves": boosting.leaf_counts, "n_estimators": boosting.tree_counts}
    kernels = [Matern(length * features**0.5, nu=2.5) for length in process.lengths]
    return {
        "Elastic net": [
            (ElasticNet(max_iter=MAX_ITERATIONS), {"alpha": net.alphas, "l1_ratio": net.l1_ratios})
        ],
        "SVR": [(SVR(), {"C": svr.penalties, "gamma": np.divide(svr.widths, features)})],
        "RF": [(RandomForestRegressor(forest.trees), leaves)],
        "GBRT": [(LGBMRegressor(**SMALL_DATA), trees)],
        "GPR": [
            (GaussianProcessRegressor(optimizer=None), {"kernel": kernels, "alpha": process.noises})
        ],
        "QRF": [(RandomForestQuantileRegressor(forest.trees, max_samples_leaf=None), leaves)],
        "QRGB": [
            (LGBMRegressor(objective="quantile", alpha=quantile, **SMALL_DATA), trees)
            for quantile in (0.025, *MEAN_QUANTILES, 0.975)
        ],
    }


def main() -> None:
    warnings.simplefilter("ignore")  # LightGBM warns about feature names in every fit.
    data = load_dataset()
    train = splits(data.catalogue, seed=0, count=1)[0][0]
    X = scale(paper_features(data, sets.ZHANG).values.loc[train])
    y = scale(data.catalogue.loc[train, "cycle_life"])
    models, totals = seven_models(), np.zeros(2)
    folds = list(LeaveOneOut().split(X))[:: 1 if "--all-folds" in sys.argv else 9]
    # With no refit, since it would be multiplied too. Ours pays for its own.
    search = partial(GridSearchCV, scoring="neg_mean_squared_error", cv=folds, refit=False)
    for name, searches in plain_searches(models, X.shape[1]).items():
        ours_s = timed(partial(models[name].fit, X, y))[0]
        sampled_s = sum(timed(partial(search(*s).fit, X, y))[0] for s in searches)
        seconds = ours_s, sampled_s * len(y) / len(folds)
        report(name, *seconds)
        totals += seconds
    report("All seven", totals[0], totals[1], f"Baseline from {len(folds)} of {len(y)} folds.")


if __name__ == "__main__":
    main()
