"""Xu's hybrid network, as an entry in the benchmark."""

from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, RegressorMixin

from analysis.evaluation.early_data import EarlyData
from analysis.evaluation.method import PUBLISHED, Method, Reader
from analysis.features.sets import Selection
from analysis.papers.xu2023.fits import hybrid, inputs

# Training sets are padded to a multiple of this, so that most folds share a compiled network.
_ROW_BLOCK = 21


class Hybrid(RegressorMixin, BaseEstimator):
    """The snapshot ensemble, on per-cycle columns and then scalars.

    The learning rate falls ``restarts`` times, over ``cycle_epochs`` epochs each time. It runs as
    the released code does, unless ``by_text``.
    """

    def __init__(
        self,
        random_state: int = 0,
        restarts: int = hybrid.FULL.cycles,
        cycle_epochs: int = hybrid.FULL.cycle_epochs,
        by_text: bool = False,
    ) -> None:
        self.random_state = random_state
        self.restarts = restarts
        self.cycle_epochs = cycle_epochs
        self.by_text = by_text

    def fit(self, X: pd.DataFrame, y: Any) -> Self:
        schedule = hybrid.FULL._replace(cycles=self.restarts, cycle_epochs=self.cycle_epochs)
        reading = (hybrid.TEXT_SCALING, hybrid.TEXT_DROPOUT) if self.by_text else ()
        network = hybrid.make_network(X, schedule, self.random_state, *reading)
        rows = np.arange(-(-len(X) // _ROW_BLOCK) * _ROW_BLOCK) % len(X)
        padding = range(len(X), len(rows))
        self.network_ = network.fit(X.iloc[rows], np.log10(np.asarray(y))[rows], held_out=padding)
        return self

    def predict(self, X: pd.DataFrame) -> np.ndarray:
        return 10 ** self.network_.predict(X).astype(float)


def _inputs(by_text: bool, early: EarlyData) -> Selection:
    """The paper's inputs, but from the mended readings that every method gets."""
    early.named(inputs.PUBLISHED_EIGHT)
    local = early.from_datasets(lambda data: inputs.local_features(data, cleaned=True).values)
    domain = early.from_datasets(lambda data: inputs.domain_features(data, cleaned=True))
    eight = domain[list(inputs.PUBLISHED_EIGHT if by_text else inputs.CODES_EIGHT)]
    return Selection(local.join(eight), inputs.local_features(early.datasets[0], True).lacking)


def methods(seed: int) -> list[Method]:
    readings = {
        "Xu hybrid": (False, "A network on each cycle's statistics and eight features, as coded"),
        "Xu hybrid, by its text": (True, "The same with the text's scaling, dropout and slope"),
    }
    return [
        Method(
            name,
            Reader(partial(_inputs, by_text)),
            Hybrid(seed, by_text=by_text),
            PUBLISHED,
            about,
            slow=True,
        )
        for name, (by_text, about) in readings.items()
    ]
