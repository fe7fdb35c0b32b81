"""The first release's design as scikit-learn parts. Its pickles and its chapter hold them."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, RegressorMixin, TransformerMixin, clone
from sklearn.linear_model import RidgeCV
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from analysis.features.ageing import SCATTER, SPREAD, term_columns
from analysis.features.layout import TERMS
from analysis.models.gaussian_process import GaussianProcess
from analysis.prediction.members import Ensemble, Member, Scaling, View
from analysis.prediction.model import LifeModel
from analysis.prediction.model_file import (
    RELEASED,
    first_release_names,
    first_release_view,
    load_model,
)
from analysis.prediction.process import as_process


class TrendView(TransformerMixin, BaseEstimator):
    """Select terms from the table of trend features.

    Args:
        terms: Which of slope, bend and break-in to keep.
        temperature_blind: Remove from each term the pattern over voltage that the training cells'
            cycle-to-cycle scatter follows, which is mostly the chamber's temperature.
        tempered: Compress large values.
        extra: Further columns, passed on as they are.
    """

    def __init__(
        self,
        terms: Sequence[str] = TERMS,
        temperature_blind: bool = False,
        tempered: bool = True,
        extra: Sequence[str] = (),
    ) -> None:
        self.terms = terms
        self.temperature_blind = temperature_blind
        self.tempered = tempered
        self.extra = extra

    def fit(self, X: pd.DataFrame, y: Any = None) -> Self:
        pattern = np.median(X.filter(regex=f"^{SCATTER}_.*mv$"), axis=0)
        pattern /= np.linalg.norm(pattern) or 1.0
        self.ignored_pattern_ = pattern if self.temperature_blind else None
        return self

    def transform(self, X: pd.DataFrame) -> np.ndarray:
        view = first_release_view(self.terms, self.ignored_pattern_)
        values = view.values(X.rename(columns=first_release_names()))
        if not self.tempered:
            values[:, 1:] = np.sinh(values[:, 1:])
        return np.hstack([values, X[list(self.extra)]])


def ridge_on(view: Any) -> Pipeline:
    return make_pipeline(view, StandardScaler(), RidgeCV(np.logspace(-1, 3, 17)))


def process_on(view: Any) -> Pipeline:
    process = GaussianProcess("matern32", ard=True, linear=True, prior_width=1.0)
    return make_pipeline(view, StandardScaler(), process)


class TrendEnsemble(RegressorMixin, BaseEstimator):
    """The geometric mean of five models' lives. One pickled with other features holds two."""

    def __init__(self, extra: Sequence[str] = ()) -> None:
        self.extra = extra

    def fit(self, X: Any, y: Any) -> Self:
        plain = TrendView(extra=self.extra)
        blind = TrendView(temperature_blind=True, extra=self.extra)
        members = [make(view) for view in (plain, blind) for make in (ridge_on, process_on)]
        # The break-in depends on how a cell was stored, so one member does without it.
        members.append(ridge_on(TrendView(("slope", "bend"), extra=self.extra)))
        self.members_ = [clone(member).fit(X, np.log(y)) for member in members]
        return self

    def predict(self, X: Any) -> np.ndarray:
        return np.exp(np.mean([member.predict(X) for member in self.members_], axis=0))

    def as_model(self, state: dict[str, Any]) -> LifeModel:
        """One that predicts as the ``CycleLifeRegressor`` did that held this and ``state``."""
        view, scaler, process = (step for _, step in self.members_[1].steps)
        table, layout = pd.DataFrame(scaler.inverse_transform(process.X_train_)), None
        if view is None:
            table.columns = list(state.get("feature_names_in_", [f"x{i}" for i in table]))
        else:
            sizes = first_release_view(TERMS, None).typical_sizes
            names = {
                n: sizes[t] for t in TERMS for n in term_columns(first_release_names().values(), t)
            }
            table = table.set_axis([SPREAD, *names], axis="columns")
            table[list(names)] = np.sinh(table[list(names)]) * pd.Series(names)
            layout = load_model(RELEASED).layout
        table.index = table.index.map(str).rename("cell")
        # The release kept neither the lives nor its misses' signs. The process implies both.
        noise = process.y_scale_ * process.hyperparameters_.noise * process.dual_coef_
        lives = np.exp(process.predict(process.X_train_) + noise)
        held_out = lives / np.exp(np.copysign(state["held_out_errors_"], noise))
        baseline = (lives.sum() - lives) / (len(lives) - 1)
        cells = {"life": lives, "held_out": held_out, "baseline": baseline, "batch": ""}
        ensemble = Ensemble([_as_member(member, list(table)) for member in self.members_], table)
        return LifeModel(ensemble, pd.DataFrame(cells, table.index), layout, version=1)


def _as_member(pipeline: Pipeline, columns: list[str]) -> Member:
    seen, scaler, fitted = (step for _, step in pipeline.steps)
    view = first_release_view(seen.terms, seen.ignored_pattern_) if seen else View(columns, {})
    unlimited = np.full(len(scaler.mean_), np.finfo(float).max)
    scaling = Scaling(scaler.mean_, scaler.scale_, -unlimited, unlimited)
    if isinstance(fitted, RidgeCV):
        return Member(view, scaling, float(fitted.intercept_), fitted.coef_)
    dual = fitted.y_scale_ * fitted.dual_coef_
    return Member(
        view, scaling, *as_process(fitted.X_train_, fitted.hyperparameters_, fitted.y_mean_, dual)
    )
