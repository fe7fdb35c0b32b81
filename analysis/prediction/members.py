"""A fitted ensemble as plain numbers. Each member sees the features in its own way."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.features.ageing import term_columns
from analysis.features.layout import TERMS
from analysis.models.kernels import KERNELS

KERNEL = "matern32"


@dataclass(frozen=True, eq=False)
class View:
    """What one member reads from a table of features.

    Attributes:
        columns: Those taken as they are. The first leads, and the others follow the terms.
        typical_sizes: For each term, the size beyond which it counts logarithmically. That keeps
            an extreme cell from dragging a prediction far out.
        ignored_pattern: A unit pattern over the bands that is removed from each term, if any.
    """

    columns: list[str]
    typical_sizes: dict[str, float]
    ignored_pattern: np.ndarray | None = None

    def values(self, table: pd.DataFrame) -> np.ndarray:
        plain = _columns_of(table, self.columns)
        terms = [
            np.arcsinh(term_values(table, term, self.ignored_pattern) / self.typical_sizes[term])
            for term in TERMS
            if term in self.typical_sizes
        ]
        return np.hstack([plain[:, :1], *terms, plain[:, 1:]])


def term_values(table: pd.DataFrame, term: str, ignored_pattern: np.ndarray | None) -> np.ndarray:
    values = _columns_of(table, term_columns(table.columns.tolist(), term))
    if ignored_pattern is None:
        return values
    return values - np.outer(values @ ignored_pattern, ignored_pattern)


def _columns_of(table: pd.DataFrame, names: list[str]) -> np.ndarray:
    # Selecting columns through pandas would take most of a prediction's time.
    places = {name: place for place, name in enumerate(table.columns.tolist())}
    return table.to_numpy()[:, [places[name] for name in names]].astype(float)


@dataclass(frozen=True, eq=False)
class Scaling:
    """Standardises a view's values, each held between ``lows`` and ``highs``."""

    means: np.ndarray
    scales: np.ndarray
    lows: np.ndarray
    highs: np.ndarray

    def apply(self, values: np.ndarray) -> np.ndarray:
        return (values.clip(self.lows, self.highs) - self.means) / self.scales


@dataclass(frozen=True, eq=False)
class Member:
    """A linear trend in log life. A Gaussian process adds a term for each training cell.

    If there is a ``mixing``, the scaled inputs are multiplied by that matrix first.
    """

    view: View
    scaling: Scaling
    intercept: float
    weights: np.ndarray
    length_scales: np.ndarray | None = None
    cell_weights: np.ndarray | None = None
    mixing: np.ndarray | None = None

    def scaled(self, stretch: float, shift: float) -> "Member":
        """A member whose log lives are ``stretch`` times this one's, plus ``shift``."""
        return replace(
            self,
            intercept=float(stretch * self.intercept + shift),
            weights=stretch * self.weights,
            cell_weights=None if self.cell_weights is None else stretch * self.cell_weights,
        )

    def inputs(self, table: pd.DataFrame) -> np.ndarray:
        inputs = self.scaling.apply(self.view.values(table))
        return inputs if self.mixing is None else inputs @ self.mixing

    def log_lives(self, table: pd.DataFrame, training: pd.DataFrame) -> np.ndarray:
        inputs = self.inputs(table)
        trend = self.intercept + inputs @ self.weights
        if self.length_scales is None:
            return trend
        new, known = inputs / self.length_scales, self.inputs(training) / self.length_scales
        squared = (new**2).sum(axis=1)[:, None] + (known**2).sum(axis=1) - 2 * new @ known.T
        return trend + KERNELS[KERNEL](squared.clip(min=0), 1.0).value @ self.cell_weights


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The geometric mean of its members' lives. ``training`` has the training cells' features."""

    members: list[Member]
    training: pd.DataFrame

    def predict(self, table: pd.DataFrame) -> np.ndarray:
        logs = [member.log_lives(table, self.training) for member in self.members]
        return np.exp(np.mean(logs, axis=0))
