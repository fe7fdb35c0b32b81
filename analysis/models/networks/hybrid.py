"""A convolutional branch for sequences beside a dense branch for scalars, and its training."""

from typing import Any

import equinox as eqx
import jax
import numpy as np
import optax
from jax.flatten_util import ravel_pytree

from analysis.models.networks import layers
from analysis.models.networks.compiling import compiled, starting_state
from analysis.models.networks.layers import Dense

FILTERS = 32
WIDTH = 16
CONVOLUTIONS = 3
SEQUENCE_DROPOUT, SCALAR_DROPOUT = 0.5, 0.1
HIGHEST_RATE, LOWEST_RATE = 0.1, 1e-6
MOMENTUM, WEIGHT_DECAY, GRADIENT_LIMIT = 0.9, 1e-3, 1.0
# Scalars are padded with zeros to a multiple of this, so that feature sets share one compilation.
_SCALAR_BLOCK = 24

# The first convolution's windows, and the scalars. Either may be absent.
Inputs = tuple[Any, Any]


def encoded_steps(steps: int) -> int:
    for _ in range(CONVOLUTIONS):
        steps = layers.pooled_steps(steps)
    return steps


def steps_used(steps: int) -> int:
    """How many of a sequence's first steps can reach the output."""
    steps = encoded_steps(steps)
    for _ in range(CONVOLUTIONS):
        steps = layers.steps_needed(steps)
    return steps


def _padded(scalar_count: int) -> int:
    return -(-scalar_count // _SCALAR_BLOCK) * _SCALAR_BLOCK


def prepare(sequences: np.ndarray, scalars: np.ndarray) -> Inputs:
    """``sequences`` has the shape (samples, channels, steps)."""
    laid_out = padded = None
    if sequences.size:
        used = sequences[..., : steps_used(sequences.shape[-1])].transpose(2, 0, 1)
        laid_out = layers.windows(used)
    if count := scalars.shape[1]:
        padded = np.pad(scalars, ((0, 0), (0, _padded(count) - count)))
    return laid_out, padded


class HybridNetwork(eqx.Module):
    convolutions: list[Dense]
    sequence_head: Dense | None
    scalar_layers: list[Dense]
    output: Dense

    def __init__(
        self, random: np.random.Generator, channels: int, steps: int, scalars: int
    ) -> None:
        self.convolutions, self.sequence_head, self.scalar_layers = [], None, []
        if channels:
            self.convolutions = [
                Dense(random, layers.KERNEL_STEPS * inputs, FILTERS)
                for inputs in (channels, FILTERS, FILTERS)
            ]
            self.sequence_head = Dense(random, FILTERS * encoded_steps(steps), WIDTH)
        if scalars:
            first = Dense(random, scalars, WIDTH, _padded(scalars))
            self.scalar_layers = [first, Dense(random, WIDTH, WIDTH)]
        self.output = Dense(random, WIDTH * (bool(channels) + bool(scalars)), 1)

    def __call__(self, inputs: Inputs, dropout: Any = 1) -> Any:
        """``dropout`` is one epoch of ``dropout_factors``. A prediction drops nothing."""
        laid_out, scalars = inputs
        branches = []
        if self.sequence_head is not None:
            encoded = layers.convolve_and_pool(self.convolutions[0], laid_out)
            for layer in self.convolutions[1:]:
                encoded = layers.convolve_and_pool(layer, layers.windows(encoded))
            flat = encoded.transpose(1, 0, 2).reshape(encoded.shape[1], -1)
            branches.append(self.sequence_head(flat))
        if self.scalar_layers:
            branches.append(self.scalar_layers[1](layers.sigmoid(self.scalar_layers[0](scalars))))
        joined = branches[0].__array_namespace__().concat(branches, axis=-1)
        return self.output(joined * dropout)[:, 0]

    def dropout_factors(
        self,
        random: np.random.Generator,
        epochs: int,
        samples: int,
        scalar_rate: float = SCALAR_DROPOUT,
    ) -> np.ndarray:
        """Zero for each dropped unit, and for the others what keeps the mean unchanged."""
        present = [self.sequence_head is not None, bool(self.scalar_layers)]
        rates = np.repeat(np.compress(present, [SEQUENCE_DROPOUT, scalar_rate]), WIDTH)
        kept = random.random((epochs, samples, len(rates))) >= rates
        return kept * (1 / (1 - rates)).astype(np.float32)


def cosine_rates(epochs: int) -> np.ndarray:
    """The learning rate in each epoch of one cycle."""
    fall = 0.5 * (1 + np.cos(np.pi * np.arange(epochs) / epochs))
    return LOWEST_RATE + (HIGHEST_RATE - LOWEST_RATE) * fall


# The order of PyTorch's SGD: clip, add the decay, gather momentum, and only then scale.
_OPTIMISER = optax.chain(
    optax.clip_by_global_norm(GRADIENT_LIMIT),
    optax.add_decayed_weights(WEIGHT_DECAY),
    optax.trace(MOMENTUM),
)


def optimiser_state(network: HybridNetwork) -> Any:
    return starting_state(_OPTIMISER, network)


@compiled
def descend(
    network: Any,
    state: Any,
    inputs: Inputs,
    target: jax.Array,
    shares: jax.Array,
    rates: jax.Array,
    dropouts: jax.Array,
) -> tuple[Any, Any]:
    """Run one full-batch epoch for each rate. ``shares`` weight the samples and sum to 1."""

    def loss(network: HybridNetwork, dropout: jax.Array) -> jax.Array:
        return shares @ (network(inputs, dropout) - target) ** 2

    def epoch(carried: tuple[Any, Any], given: tuple[jax.Array, jax.Array]) -> tuple[Any, None]:
        (weights, state), (rate, dropout) = carried, given
        gradient, _ = ravel_pytree(jax.grad(loss)(unravel(weights), dropout))
        steps, state = _OPTIMISER.update(gradient, state, weights)
        return (weights - rate * steps, state), None

    # The optimiser works on one vector, which takes fewer operations than a tree of layers.
    weights, unravel = ravel_pytree(network)
    (weights, state), _ = jax.lax.scan(epoch, (weights, state), (rates, dropouts))
    return unravel(weights), state
