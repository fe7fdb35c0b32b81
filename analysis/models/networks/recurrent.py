"""LSTM and GRU regressors, with or without a convolution in front."""

from typing import Any, Self

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
import optax
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from analysis.models.networks import layers
from analysis.models.networks.compiling import compiled
from analysis.models.networks.layers import Dense
from analysis.models.networks.sequences import ChannelRange, split_columns

UNITS = 16
_CELLS = {"lstm": eqx.nn.LSTMCell, "gru": eqx.nn.GRUCell}
_OPTIMISER = optax.chain(optax.clip_by_global_norm(1.0), optax.adamw(0.01, weight_decay=0.01))


class _Network(eqx.Module):
    convolution: Dense | None
    cell: Any
    output: Dense

    def __call__(self, sequence: jax.Array) -> jax.Array:
        if self.convolution is not None:
            sequence = layers.convolve_and_pool(self.convolution, layers.windows(sequence))
        blank = jnp.zeros((sequence.shape[1], UNITS))
        has_memory = isinstance(self.cell, eqx.nn.LSTMCell)
        last: Any
        last, _ = jax.lax.scan(
            lambda state, step: (jax.vmap(self.cell)(step, state), None),
            (blank, blank) if has_memory else blank,
            sequence,
        )
        return self.output(last[0] if has_memory else last)[:, 0]


def _descend(network: Any, sequence: jax.Array, target: jax.Array, epochs: int) -> Any:
    def epoch(carried: tuple[Any, Any], _: None) -> tuple[Any, None]:
        network, state = carried
        gradient = jax.grad(lambda net: jnp.mean((net(sequence) - target) ** 2))(network)
        steps, state = _OPTIMISER.update(gradient, state, network)
        return (optax.apply_updates(network, steps), state), None

    return jax.lax.scan(epoch, (network, _OPTIMISER.init(network)), length=epochs)[0][0]


@compiled
def _evaluate(network: _Network, sequence: jax.Array) -> jax.Array:
    # One sample at a time, since its place in a batch would change how it is rounded.
    return jax.lax.map(network, sequence.swapaxes(0, 1)[:, :, None])[:, 0]


_train = compiled(_descend, "epochs")


class RecurrentRegressor(RegressorMixin, BaseEstimator):
    """One recurrent layer, whose last state predicts the target. Trained by full-batch AdamW.

    Args:
        cell: ``lstm`` or ``gru``.
        channels: How many sequences the columns of ``X`` hold, one after another.
        convolution: Put a convolution and a max-pooling before the recurrent layer.
        epochs: The length of the training.
        random_state: Seeds the starting weights.
    """

    def __init__(
        self,
        cell: str = "lstm",
        channels: int = 1,
        convolution: bool = False,
        epochs: int = 300,
        random_state: int | None = 0,
    ) -> None:
        self.cell = cell
        self.channels = channels
        self.convolution = convolution
        self.epochs = epochs
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> Self:
        if self.cell not in _CELLS:
            raise ValueError(f"cell is {self.cell!r}. Use lstm or gru.")
        X, y = validate_data(self, X, y, y_numeric=True, dtype=float)
        self.channel_range_ = ChannelRange.of(self._sequences(X))
        self.y_mean_, self.y_scale_ = y.mean(), y.std() or 1.0
        seed = check_random_state(self.random_state).randint(2**31)
        random = np.random.default_rng(seed)
        front = Dense(random, layers.KERNEL_STEPS * self.channels, UNITS)
        inputs = UNITS if self.convolution else self.channels
        network = _Network(
            front if self.convolution else None,
            _CELLS[self.cell](inputs, UNITS, key=jax.random.key(seed)),
            Dense(random, UNITS, 1),
        )
        target = ((y - self.y_mean_) / self.y_scale_).astype(np.float32)
        self.network_ = jax.device_get(_train(network, self._scaled(X), target, self.epochs))
        return self

    def predict(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        X = validate_data(self, X, dtype=float, reset=False)
        standardised = np.asarray(_evaluate(self.network_, self._scaled(X)), dtype=float)
        return self.y_mean_ + self.y_scale_ * standardised

    def _sequences(self, X: np.ndarray) -> np.ndarray:
        return split_columns(X, self.channels, X.shape[1] // self.channels)[0]

    def _scaled(self, X: np.ndarray) -> np.ndarray:
        return self.channel_range_.scale(self._sequences(X)).transpose(2, 0, 1).astype(np.float32)
