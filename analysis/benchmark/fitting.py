"""One fit of one method to one fold. It is given no test cell's life."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone

from analysis.errors import CycleLifeError
from analysis.evaluation.method import described

LEVEL = 0.9


def fit_fold(
    place: str,
    estimator: Any,
    training: Any,
    lives: np.ndarray,
    test: Any,
    fit_arguments: dict[str, Any],
    intervals: bool,
) -> dict[str, np.ndarray]:
    """Return the test cells' ``predicted`` lives, and ``low`` and ``high`` if asked for."""
    columns: dict[str, np.ndarray] = {}
    try:
        model = clone(estimator)
        model.fit(_anonymous(training), lives.copy(), **fit_arguments)
        answer = model.predict(_anonymous(test))
        columns["predicted"] = np.ma.filled(np.ma.asarray(answer, float), np.nan).squeeze()
        if intervals:
            columns["low"], columns["high"] = model.predict_interval(_anonymous(test), LEVEL).T
    except (Exception, SystemExit) as error:
        raise CycleLifeError(f"{place} raised {described(error)}.") from error
    predicted = columns["predicted"] = np.atleast_1d(columns["predicted"])
    if predicted.shape != (len(test),):
        raise CycleLifeError(
            f"{place} predicted an array of shape {predicted.shape} for {len(test)} cells. "
            "Predict one life for each."
        )
    if (bad := ~(np.isfinite(predicted) & (predicted > 0))).any():
        raise CycleLifeError(
            f"{place} predicted {predicted[bad][0]:g} for {test.index[bad][0]}. A life must be a "
            "finite, positive number: a fit to its logarithm, as with scikit-learn's "
            "TransformedTargetRegressor, is never negative."
        )
    return columns


def _anonymous(inputs: pd.DataFrame | pd.Series) -> Any:
    """Copies without the cells' ids, which tell their batches. Named columns keep their names."""
    if isinstance(inputs, pd.Series):
        return np.stack(list(inputs)) if isinstance(inputs.iloc[0], np.ndarray) else list(inputs)
    if all(isinstance(name, str) for name in inputs.columns):
        return inputs.reset_index(drop=True)
    return inputs.to_numpy(copy=True)
