"""A convolutional branch for sequences beside a dense branch for scalars, and its training."""

from typing import Any

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax.flatten_util import ravel_pytree

from analysis.models.networks import layers
from analysis.models.networks.compiling import compiled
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
Inputs = tuple[jax.Array | None, jax.Array | None]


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
        laid_out = jnp.asarray(layers.windows(used.astype(np.float32)))
    if count := scalars.shape[1]:
        padded = jnp.asarray(
            np.pad(scalars.astype(np.float32), ((0, 0), (0, _padded(count) - count)))
        )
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

    def __call__(self, inputs: Inputs, key: jax.Array | None = None) -> jax.Array:
        laid_out, scalars = inputs
        keys = [None, None] if key is None else list(jax.random.split(key))
        branches = []
        if laid_out is not None and self.sequence_head is not None:
            encoded = layers.convolve_and_pool(self.convolutions[0], laid_out)
            for layer in self.convolutions[1:]:
                encoded = layers.convolve_and_pool(layer, layers.windows(encoded))
            flat = encoded.transpose(1, 0, 2).reshape(encoded.shape[1], -1)
            branches.append(layers.dropout(self.sequence_head(flat), SEQUENCE_DROPOUT, keys[0]))
        if scalars is not None:
            hidden = jax.nn.sigmoid(self.scalar_layers[0](scalars))
            branches.append(layers.dropout(self.scalar_layers[1](hidden), SCALAR_DROPOUT, keys[1]))
        return self.output(jnp.concatenate(branches, axis=-1))[:, 0]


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
    size = sum(leaf.size for leaf in jax.tree.leaves(network))
    return _OPTIMISER.init(np.zeros(size, np.float32))


def _descend(
    network: Any,
    state: Any,
    inputs: Inputs,
    target: jax.Array,
    shares: jax.Array,
    rates: jax.Array,
    seed: int,
    drop: bool = True,
) -> tuple[Any, Any]:
    """Run one full-batch epoch for each rate. ``shares`` weight the samples and sum to 1."""

    def loss(network: HybridNetwork, key: jax.Array) -> jax.Array:
        return shares @ (network(inputs, key if drop else None) - target) ** 2

    def epoch(carried: tuple[Any, Any], given: tuple[jax.Array, jax.Array]) -> tuple[Any, None]:
        (weights, state), (rate, key) = carried, given
        gradient, _ = ravel_pytree(jax.grad(loss)(unravel(weights), key))
        steps, state = _OPTIMISER.update(gradient, state, weights)
        return (weights - rate * steps, state), None

    keys = jax.random.split(jax.random.key(seed, impl="rbg"), len(rates))
    # The optimiser works on one vector, which takes fewer operations than a tree of layers.
    weights, unravel = ravel_pytree(network)
    (weights, state), _ = jax.lax.scan(epoch, (weights, state), (rates, keys))
    return unravel(weights), state


@compiled
def evaluate(network: HybridNetwork, inputs: Inputs) -> jax.Array:
    """Predict one sample at a time, since its place in a batch would change how it is rounded."""
    alone = jax.tree.map(lambda values: jnp.moveaxis(values, -2, 0)[..., None, :], inputs)
    return jax.lax.map(network, alone)[:, 0]


descend = compiled(_descend, "drop")
