"""One protocol run on every split, and its errors."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from analysis.evaluation.metrics import errors_by_subset
from analysis.evaluation.splits import Fold
from analysis.papers.alipour2022.fits.split import Fit, Protocol, fit_split
from analysis.papers.alipour2022.settings import FINAL_MODELS
from analysis.running.tasks import run_tasks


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

    def final_medians(self) -> pd.DataFrame:
        return pd.DataFrame({name: self.errors[m].median() for name, m in FINAL_MODELS.items()}).T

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
        errors_by_subset(lives, fit.predicted.T, {"train": train, "test": test}).stack()
        for fit, (train, test) in zip(fits, folds, strict=True)
    ]
    return Trials(problem, protocol, fits, pd.DataFrame(errors))
