"""The hybrid network as an ensemble of snapshots from one training run."""

from typing import Any, Self

import jax
import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.preprocessing import MinMaxScaler, StandardScaler
from sklearn.utils.validation import check_is_fitted, validate_data

from analysis.models.networks import hybrid
from analysis.models.networks.layers import generator
from analysis.models.networks.sequences import ChannelRange, split_columns

# Epochs go to JAX in blocks of this many, so that schedules of any length share one compilation.
_BLOCK_EPOCHS = 50
_SCALERS = {"standard": StandardScaler, "min-max": MinMaxScaler}


class SnapshotNetwork(RegressorMixin, BaseEstimator):
    """Train with cosine warm restarts, and average the networks at the ends of the last cycles.

    Args:
        channels: How many sequences the first columns of ``X`` hold; 0 for none. They are
            min-max scaled. Any further columns are scalars.
        steps: Each sequence's length.
        cycles: How often the learning rate falls from its highest to its lowest.
        cycle_epochs: The epochs in one cycle.
        snapshots: How many of the last cycles' networks to keep.
        random_state: Seeds the starting weights and the dropout.
        scaling: Of the scalars: ``standard`` or ``min-max``.
        scalar_dropout: The share of the scalars' branch that is dropped in each epoch.
    """

    # A network that was pickled before this parameter existed finds it here.
    scalar_dropout = hybrid.SCALAR_DROPOUT

    def __init__(
        self,
        channels: int = 0,
        steps: int = 0,
        cycles: int = 20,
        cycle_epochs: int = 200,
        snapshots: int = 10,
        random_state: int | None = 0,
        scaling: str = "standard",
        scalar_dropout: float = hybrid.SCALAR_DROPOUT,
    ) -> None:
        self.channels = channels
        self.steps = steps
        self.cycles = cycles
        self.cycle_epochs = cycle_epochs
        self.snapshots = snapshots
        self.random_state = random_state
        self.scaling = scaling
        self.scalar_dropout = scalar_dropout

    def fit(self, X: Any, y: Any, held_out: Any = ()) -> Self:
        """``held_out`` lists rows to ignore. Dropping them would need a new compilation."""
        if self.scaling not in _SCALERS:
            raise ValueError(f"scaling is {self.scaling!r}. Use standard or min-max.")
        if min(self.cycles, self.cycle_epochs, self.snapshots) < 1:
            raise ValueError("cycles, cycle_epochs and snapshots must each be at least 1.")
        if not 0 <= self.scalar_dropout < 1:
            raise ValueError("scalar_dropout must be at least 0, and under 1.")
        X, y = validate_data(self, X, y, y_numeric=True, dtype=float)
        if self.channels and hybrid.encoded_steps(self.steps) < 1:
            raise ValueError(f"{self.steps} steps are too few for three convolutions.")
        used = ~np.isin(np.arange(len(X)), held_out)
        sequences, scalars = split_columns(X[used], self.channels, self.steps)
        self.channel_range_ = ChannelRange.of(sequences)
        self.scaler_ = _SCALERS[self.scaling]().fit(scalars) if scalars.size else None

        random = generator(self.random_state)
        network = hybrid.HybridNetwork(random, self.channels, self.steps, scalars.shape[1])
        state = hybrid.optimiser_state(network)
        given = jax.device_put(jax.tree.map(np.float32, (self._inputs(X), y, used / used.sum())))
        network, state = jax.device_put((network, state))
        rates = hybrid.cosine_rates(self.cycle_epochs).astype(np.float32)
        networks = []
        for _ in range(self.cycles):
            for block in np.split(rates, range(_BLOCK_EPOCHS, len(rates), _BLOCK_EPOCHS)):
                dropouts = network.dropout_factors(random, len(block), len(X), self.scalar_dropout)
                network, state = hybrid.descend(network, state, *given, block, dropouts)
            networks.append(jax.device_get(network))
        self.networks_ = networks[-self.snapshots :]
        return self

    def predict_snapshots(self, X: Any) -> np.ndarray:
        """Each snapshot's predictions, in an array of shape (snapshots, samples)."""
        check_is_fitted(self)
        inputs = self._inputs(validate_data(self, X, dtype=float, reset=False))
        return np.array([network(inputs) for network in self.networks_])

    def predict(self, X: Any) -> np.ndarray:
        return self.predict_snapshots(X).mean(axis=0)

    def _inputs(self, X: np.ndarray) -> hybrid.Inputs:
        sequences, scalars = split_columns(X, self.channels, self.steps)
        scaled = scalars if self.scaler_ is None else self.scaler_.transform(scalars)
        return hybrid.prepare(self.channel_range_.scale(sequences), np.asarray(scaled))
