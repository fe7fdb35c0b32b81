"""The life model as a scikit-learn estimator. ``cyclelife fit`` and the built-in model use it."""

import os
from copy import copy
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils import Tags
from sklearn.utils.validation import (
    check_consistent_length,
    check_is_fitted,
    column_or_1d,
    validate_data,
)

from analysis.data.cell import Cell
from analysis.errors import CycleLifeError
from analysis.prediction import training_set, validation
from analysis.prediction.doubts import doubts, on_the_training_cells
from analysis.prediction.inputs import read_for_prediction
from analysis.prediction.intervals import Correction
from analysis.prediction.model import LifeModel
from analysis.prediction.model_file import RELEASED, first_release_names, load_model, save_model
from analysis.prediction.training import fit_ensemble
from analysis.running.threads import one_thread


class CycleLifeRegressor(RegressorMixin, BaseEstimator):
    """Predict a cell's life, with an interval, from its early discharge curves.

    ``X`` is a list of ``Cell``, of any one chemistry and size, with at least two discharges each.
    A numeric table of your own features serves too, with the most telling feature first.

    Args:
        random_state: Seeds the folds of the cross-validation.
        last_cycle: The last cycle used. By default 100, or as far as every cell's second
            discharge.
        end_of_life_ah: The capacity at which a life ends, if the lives are in cycles. By default
            it is read from the cells, where they run that far.

    Attributes:
        error_percent_: The finished cells' mean absolute error in cross-validation.
        baseline_error_percent_: That of predicting the mean life, in the same folds.
        held_out_errors_: Each training cell's absolute log error, from a fit without it.
        warnings_: Sentences on whatever should be known before the model is trusted.
        model_: The fitted numbers, as ``save`` writes them.
    """

    def __init__(
        self,
        random_state: int | None = 0,
        last_cycle: int | None = None,
        end_of_life_ah: float | None = None,
    ) -> None:
        self.random_state = random_state
        self.last_cycle = last_cycle
        self.end_of_life_ah = end_of_life_ah

    @one_thread()
    def fit(
        self, X: Any, y: Any, groups: Any = None, running: Any = None, protocols: Any = None
    ) -> Self:
        """Fit to cells and their lives ``y``, in any one unit, and cross-validate the fit.

        Args:
            X: The cells, or a table of features.
            y: Their lives.
            groups: Each cell's batch. With two or more, whole batches are held out, so the error
                and the intervals allow for a new one. Otherwise they hold only for cells like
                these. Without ``protocols``, groups of under ten cells are taken for twins.
            running: True for each cell that has not finished, whose ``y`` is a lower bound.
            protocols: Each cell's test condition. Without batches, cells that share one are twins,
                and are held out together.
        """
        self._check_parameters()
        cells = _cells_in(X)
        _check_not_too_many(len(cells))
        found = training_set.prepare(cells, self.last_cycle) if cells else None
        given = found.features if found else X
        values, lives = validate_data(self, given, y, y_numeric=True, dtype=float, copy=True)
        _check_not_too_many(len(lives))
        running = _flags(running, lives)
        if (count := (~running).sum()) < validation.FEWEST_TO_FIT:
            raise CycleLifeError(
                f"Fitting needs {validation.FEWEST_TO_FIT} finished cells; got n_samples={count}."
            )
        lives = _checked_lives(lives)
        names = given.index if isinstance(given, pd.DataFrame) else pd.RangeIndex(len(lives))
        table = self._named(values).set_axis(names.map(str).rename("cell"))
        end_of_life_ah, layout, domain, warnings = self.end_of_life_ah, None, {}, []
        if found:
            done = np.flatnonzero(~running)
            end_of_life_ah = end_of_life_ah or training_set.shown_end_of_life_ah(
                [cells[place] for place in done], lives[done]
            )
            layout, domain = found.layout, found.domain
            seen = training_set.lives_seen(names[done], lives[done], found.last_cycles[done])
            warnings = [*seen, *found.warnings]
            if end_of_life_ah is not None:  # A prediction adds its cell's formation cycles back.
                lives = np.maximum(lives - found.shifts, 1)
        elif set(first_release_names()) <= set(getattr(self, "feature_names_in_", ())):
            layout = load_model(RELEASED).layout

        labels = {"batch": _labels(groups, lives), "protocol": _labels(protocols, lives)}
        record = pd.DataFrame({"life": lives, "running": running, **labels}, table.index)
        record, notes = validation.held_out(table, record, self.random_state)
        ensemble = fit_ensemble(table, lives, record["batch"].to_numpy(str), running)
        self._adopt(LifeModel(ensemble, record, layout, domain, end_of_life_ah))
        self.warnings_ += [*on_the_training_cells(self.model_), *notes, *warnings]
        return self

    def predict(self, X: Any) -> np.ndarray:
        """Return each cell's life. ``analysis.predict`` also judges the domain."""
        check_is_fitted(self)
        model, shifts = self.model_, 0
        if not (cells := _cells_in(X)):
            table = self._named(validate_data(self, X, dtype=float, reset=False))
        elif model.layout is None:
            raise CycleLifeError("This model was fitted to a table, so give it a table as well.")
        else:
            readings = (read_for_prediction(cell, model.layout, model.domain) for cell in cells)
            rows, formation = zip(*((each.features, each.shift) for each in readings), strict=True)
            table = pd.DataFrame(rows)
            shifts = np.array(formation) * (model.end_of_life_ah is not None)
        lives = model.ensemble.predict(table) + shifts
        return self.correction_.apply(lives) if self.correction_ else lives

    def predict_interval(self, X: Any, level: float = 0.9) -> np.ndarray:
        """Return each cell's lower and upper bound, in an array of shape (cells, 2)."""
        lives = self.predict(X)
        return self.model_.calibration.bounds(lives, level, self.correction_)

    def with_references(self, X: Any, y: Any, running: Any = None) -> Self:
        """Return a copy for one batch, whose level is set by these cells of it.

        The life of one that is ``running`` is a lower bound.
        The copy's ``correction_.odd`` marks the references that were left out as unlike the others.
        """
        check_is_fitted(self)
        corrected, lives = copy(self), _checked_lives(column_or_1d(y, dtype=float))
        corrected.correction_ = None
        if len(lives):
            check_consistent_length(predicted := corrected.predict(X), lives)
            misses, running = np.log(lives / predicted), _flags(running, lives)
            corrected.correction_ = self.model_.calibration.correction(misses, predicted, running)
        return corrected

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model, without any references, as JSON for ``predict`` to read."""
        check_is_fitted(self)
        save_model(self.model_, Path(path))

    def _adopt(self, model: LifeModel) -> None:
        self.model_, self.warnings_ = model, doubts(model)
        self.correction_: Correction | None = None
        self.error_percent_ = model.error_percent
        self.baseline_error_percent_ = model.baseline_error_percent
        self.held_out_errors_ = np.abs(model.calibration.misses)

    def _named(self, values: np.ndarray) -> pd.DataFrame:
        names = getattr(self, "feature_names_in_", [f"x{i}" for i in range(values.shape[1])])
        return pd.DataFrame(values, columns=list(names)).rename(columns=first_release_names())

    def _check_parameters(self) -> None:
        last, end_ah = self.last_cycle, self.end_of_life_ah
        if last is not None and not (isinstance(last, Integral) and last >= 2):
            raise CycleLifeError(f"The last cycle is {last!r}. Give a whole number, 2 or more.")
        if end_ah is not None and not (isinstance(end_ah, Real) and 0 < end_ah < np.inf):
            raise CycleLifeError(f"The end of life is {end_ah!r}. Give a positive capacity in Ah.")

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = {"last_cycle": None, "end_of_life_ah": None} | state
        if "ensemble_" in state:  # The first release's, which can say what it is in today's terms.
            self._adopt(state.pop("ensemble_").as_model(state))
        super().__setstate__(state)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = True
        return tags


def _cells_in(X: Any) -> list[Cell]:
    """Return no cells if ``X`` is a table."""
    if isinstance(X, Cell):
        return [X]
    is_sequence = isinstance(X, list | tuple | pd.Series | np.ndarray | type({}.values()))
    if is_sequence and getattr(X, "ndim", 1) == 1 and isinstance(next(iter(X), None), Cell):
        return list(X)
    return []


def _checked_lives(lives: np.ndarray) -> np.ndarray:
    if not (np.isfinite(lives) & (lives > 0)).all():
        raise CycleLifeError("Every life must be a positive number.")
    return lives.astype(float)


def _check_not_too_many(count: int) -> None:
    if count > validation.MOST_TO_FIT:
        raise CycleLifeError(
            f"A model is fitted to at most {validation.MOST_TO_FIT} cells, and got {count}. Fit "
            "one to each kind of cell, or to a random sample."
        )


def _flags(running: Any, lives: np.ndarray) -> np.ndarray:
    flags = np.zeros(len(lives)) if running is None else np.asarray(running)
    if flags.shape != lives.shape or not all(flag in (0, 1) for flag in flags.tolist()):
        raise CycleLifeError(f"running must be True or False for each of the {len(lives)} cells.")
    return flags.astype(bool)


def _labels(groups: Any, lives: np.ndarray) -> list[str]:
    labels = [""] * len(lives) if groups is None else [str(label) for label in groups]
    check_consistent_length(labels, lives)
    return labels
