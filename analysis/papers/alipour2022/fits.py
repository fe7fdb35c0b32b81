"""Alipour's three models, fitted to one split and to many."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.compose import ColumnTransformer, TransformedTargetRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVR

from analysis.evaluation.metrics import errors_by_subset
from analysis.evaluation.splits import Fold
from analysis.models.correlation_filters import DropRedundant, KeepCorrelated
from analysis.models.elastic_net import on_log_target
from analysis.models.fold_search import FoldSearch
from analysis.models.gaussian_process import GaussianProcess
from analysis.models.residual_hybrid import ResidualHybrid
from analysis.running.tasks import run_tasks

REDUNDANCY, LIFE_CORRELATION, RESIDUAL_CORRELATION = 0.9, 0.5, 0.25
NAMED_FEATURES = (
    "log_var_dq",
    "log_mean_dvdq",
    "min_temperature_c",
    "log_mean_dqdv",
    "resistance_cycle_2_ohm",
)
LSVR_GRID = {"C": (0.01, 0.1, 1, 10), "epsilon": (0.01, 0.1, 0.3)}
KERNELS = {
    "RBF": "rbf",
    "Matern 3/2": "matern32",
    "Matern 5/2": "matern52",
    "Rational quadratic": "rational_quadratic",
    "Exponential": "exponential",
}


class Protocol(NamedTuple):
    """How to treat a split. The defaults are the paper's way, with its final kernel.

    Attributes:
        kernels: Keys of ``KERNELS``.
        select_on_all_cells: Scale and select on every cell, the test cells included.
        linear_features: The LSVR's inputs, as far as the table has them. With none, the paper's
            threshold selects them.
        noise: The noise, as a share of the residuals' variance. With None, it is fitted.
        log_life: Select and fit on log10 of life.
        models: Which hybrids to fit.
    """

    kernels: tuple[str, ...] = ("Exponential",)
    select_on_all_cells: bool = True
    linear_features: tuple[str, ...] = NAMED_FEATURES
    noise: float | None = None
    log_life: bool = True
    models: tuple[str, ...] = ("A", "B")


class Fit(NamedTuple):
    """``predicted`` is in cycles, with a column ``LSVR`` and columns such as ``A RBF``.

    ``likelihoods`` and ``noises`` have an entry for each hybrid. ``length_scales`` are those of
    model B with the exponential kernel, if that was fitted. ``line`` is the LSVR's prediction on
    the scale that it was fitted to.
    """

    predicted: pd.DataFrame
    likelihoods: pd.Series
    life_correlations: pd.Series
    residual_correlations: pd.Series
    length_scales: pd.Series
    noises: pd.Series
    line: np.ndarray


def make_lsvr(seed: int) -> FoldSearch:
    return FoldSearch(SVR(kernel="linear"), LSVR_GRID, random_state=seed)


def named_first(features: pd.DataFrame) -> list[str]:
    """Of two redundant features the earlier stays, and the paper kept those that it names."""
    return sorted(features, key=lambda name: name not in NAMED_FEATURES)


def make_hybrid_b(seed: int) -> TransformedTargetRegressor:
    """The paper's best model, for a table of its features. It sees the training cells alone."""
    count = len(NAMED_FEATURES)
    inputs = ColumnTransformer(
        [
            ("linear", "passthrough", list(NAMED_FEATURES)),
            ("process", DropRedundant(REDUNDANCY), named_first),
        ]
    )
    linear = ColumnTransformer([("named", "passthrough", slice(count))])
    process = ColumnTransformer([("kept", "passthrough", slice(count, None))])
    hybrid = ResidualHybrid(
        make_pipeline(linear, make_lsvr(seed)),
        make_pipeline(process, GaussianProcess("exponential", ard=True)),
    )
    return on_log_target(make_pipeline(inputs, StandardScaler(), hybrid))


def fit_split(
    features: pd.DataFrame,
    lives: pd.Series,
    train: pd.Index,
    protocol: Protocol,
    seed: int,
    line: np.ndarray | None = None,
) -> Fit:
    """Give an earlier fit's ``line`` to refit only the processes."""
    features = features[named_first(features)]
    rows = features.index.get_indexer(train)
    seen = slice(None) if protocol.select_on_all_cells else rows
    values, target = features.to_numpy(float), lives[features.index].to_numpy(float)
    target = np.log10(target) if protocol.log_life else target
    scaled = StandardScaler().fit(values[seen]).transform(values)
    is_kept = DropRedundant(REDUNDANCY).fit(values[seen]).get_support()
    kept, names = scaled[:, is_kept], features.columns[is_kept]

    by_life = KeepCorrelated(LIFE_CORRELATION).fit(kept[seen], target[seen])
    if line is None:
        is_given = features.columns.isin(protocol.linear_features)
        linear = scaled[:, is_given] if protocol.linear_features else by_life.transform(kept)
        line = make_lsvr(seed).fit(linear[rows], target[rows]).predict(linear)
    residuals = target - line
    by_residual = KeepCorrelated(RESIDUAL_CORRELATION).fit(kept[seen], residuals[seen])

    predicted, processes = {"LSVR": line}, {}
    for model in protocol.models:
        inputs = kept if model == "B" else by_residual.transform(kept)
        for kernel in protocol.kernels:
            process = GaussianProcess(KERNELS[kernel], ard=model == "B", noise=protocol.noise)
            processes[f"{model} {kernel}"] = process.fit(inputs[rows], residuals[rows])
            predicted[f"{model} {kernel}"] = line + process.predict(inputs)
    table, best = pd.DataFrame(predicted, features.index), processes.get("B Exponential")
    return Fit(
        10**table if protocol.log_life else table,
        pd.Series({name: fitted.log_marginal_likelihood_ for name, fitted in processes.items()}),
        pd.Series(by_life.correlations_, names),
        pd.Series(by_residual.correlations_, names),
        pd.Series(best.hyperparameters_.length_scales if best else np.nan, names),
        pd.Series({name: fitted.hyperparameters_.noise for name, fitted in processes.items()}),
        line,
    )


class Problem(NamedTuple):
    """The cells, what their features lack, and the splits with a seed for each."""

    features: pd.DataFrame
    lacking: str
    lives: pd.Series
    folds: list[Fold]
    seeds: list[int]


@dataclass(frozen=True)
class Trials:
    """``errors`` has a row for each split, and columns such as ``("A RBF", "MAPE test")``."""

    problem: Problem
    protocol: Protocol
    fits: list[Fit]
    errors: pd.DataFrame

    @property
    def folds(self) -> list[Fold]:
        return self.problem.folds

    @property
    def lacking(self) -> str:
        return self.problem.lacking

    def by_model(self, error: str, prefix: str = "") -> pd.DataFrame:
        return self.errors.xs(error, axis="columns", level=1).filter(regex=f"^{prefix}")

    def only(self, positions: Sequence[int]) -> "Trials":
        def picked(values: list[Any]) -> list[Any]:
            return [values[position] for position in positions]

        problem = self.problem._replace(folds=picked(self.folds), seeds=picked(self.problem.seeds))
        errors = self.errors.iloc[list(positions)].reset_index(drop=True)
        return Trials(problem, self.protocol, picked(self.fits), errors)

    def varied(self, label: str, **changes: Any) -> "Trials":
        """The same splits, with some fields of the protocol changed."""
        same_lines = set(changes) <= {"kernels", "noise", "models"}
        lines = [fit.line for fit in self.fits if same_lines]
        return run_trials(self.problem, self.protocol._replace(**changes), label, lines)


def run_trials(
    problem: Problem, protocol: Protocol, label: str, lines: Sequence[np.ndarray | None] = ()
) -> Trials:
    features, _, lives, folds, seeds = problem
    calls = [
        (features, lives, train, protocol, seed, line)
        for (train, _), seed, line in zip(folds, seeds, lines or [None] * len(folds), strict=True)
    ]
    fits = run_tasks(fit_split, calls, label)
    errors = [
        errors_by_subset(lives, fit.predicted.T, {"train": train, "test": test})
        for fit, (train, test) in zip(fits, folds, strict=True)
    ]
    columns = pd.MultiIndex.from_product(errors[0].axes)
    table = pd.DataFrame(np.reshape(errors, (len(fits), -1)), columns=columns)
    return Trials(problem, protocol, fits, table)
