"""Fit the recommended model to all 124 cells, and store its numbers.

``python -m analysis.prediction.export`` does it, after the feature store is written.
"""

import json
from typing import Any

import numpy as np
from sklearn.pipeline import Pipeline

from analysis.data.catalogue import load_catalogue
from analysis.files import write_text
from analysis.models.gaussian_process import GaussianProcess
from analysis.prediction.estimator import CycleLifeRegressor
from analysis.prediction.recommended import FORMAT_VERSION, LEVEL, MODEL_FILE, training_features


def fit_recommended() -> CycleLifeRegressor:
    cells = load_catalogue()
    return CycleLifeRegressor().fit(training_features(), cells["cycle_life"], cells["batch"])


def _numbers_of(member: Pipeline) -> dict[str, Any]:
    view, scaler, model = member
    numbers = {
        "terms": view.terms,
        "ignored_pattern": view.ignored_pattern_,
        "means": scaler.mean_,
        "scales": scaler.scale_,
    }
    if not isinstance(model, GaussianProcess):
        return numbers | {"intercept": model.intercept_, "weights": model.coef_}
    found, dual = model.hyperparameters_, model.y_scale_ * model.dual_coef_
    # The linear kernels' sums over the training cells collapse into one weight for each feature.
    variances = np.full(model.n_features_in_, found.linear / model.n_features_in_)
    variances[0] += 1
    return numbers | {
        "intercept": model.y_mean_ + dual.sum(),
        "weights": variances * (dual @ model.X_train_),
        "kernel": model.kernel,
        "shape": found.shape,
        "length_scales": found.length_scales,
        "cell_weights": found.signal * dual,
    }


def main() -> None:
    model, first = fit_recommended(), training_features().iloc[:1]
    stored = {
        "version": FORMAT_VERSION,
        "interval_factor": model.predict_interval(first, LEVEL)[0, 1] / model.predict(first)[0],
        "members": [_numbers_of(member) for member in model.ensemble_.members_],
    }
    write_text(MODEL_FILE, json.dumps(stored, default=np.ndarray.tolist) + "\n")


if __name__ == "__main__":
    main()
