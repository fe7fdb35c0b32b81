"""Layers that act on a whole batch. Sequences have the shape (steps, samples, channels)."""

from typing import Any

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np

KERNEL_STEPS = 5
POOL_STEPS = 3


class Dense(eqx.Module):
    weight: jax.Array
    bias: jax.Array

    def __init__(
        self, random: np.random.Generator, inputs: int, outputs: int, padded_inputs: int = 0
    ) -> None:
        """Start as PyTorch does. Rows beyond ``inputs`` only ever meet zeros."""
        limit = inputs**-0.5
        weight = random.uniform(-limit, limit, (inputs, outputs))
        weight = np.pad(weight, ((0, max(padded_inputs - inputs, 0)), (0, 0)))
        self.weight = jnp.asarray(weight.astype(np.float32))
        self.bias = jnp.asarray(random.uniform(-limit, limit, outputs).astype(np.float32))

    def __call__(self, values: jax.Array) -> jax.Array:
        flat = values.reshape(-1, values.shape[-1]) @ self.weight + self.bias
        return flat.reshape(*values.shape[:-1], -1)


def pooled_steps(steps: int) -> int:
    """The length after one convolution without padding and one max-pooling."""
    return (steps - KERNEL_STEPS + 1) // POOL_STEPS


def steps_needed(output_steps: int) -> int:
    """How many input steps reach that many pooled ones. Pooling drops any beyond."""
    return output_steps * POOL_STEPS + KERNEL_STEPS - 1


def windows(sequence: Any) -> Any:
    """Lay each convolution window in a row, grouped by its place in the pooling.

    A convolution is then one matrix product, which XLA runs far faster on a CPU inside a loop.
    """
    span = pooled_steps(len(sequence)) * POOL_STEPS
    rows = sequence.__array_namespace__().concat(
        [sequence[i : i + span] for i in range(KERNEL_STEPS)], axis=-1
    )
    return rows.reshape(-1, POOL_STEPS, *rows.shape[1:])


@jax.custom_vjp
def _pool_and_rectify(values: jax.Array) -> jax.Array:
    return jnp.maximum(jnp.maximum(values[:, 0], values[:, 1]), jnp.maximum(values[:, 2], 0))


def _forward(values: jax.Array) -> tuple[jax.Array, tuple[jax.Array, jax.Array]]:
    pooled = _pool_and_rectify(values)
    return pooled, (values, pooled)


def _backward(saved: tuple[jax.Array, jax.Array], gradient: jax.Array) -> tuple[jax.Array]:
    values, pooled = saved
    return (jnp.where(values == pooled[:, None], gradient[:, None], 0),)


# JAX's own derivative of a maximum also counts ties, to share the gradient among them.
_pool_and_rectify.defvjp(_forward, _backward)


def convolve_and_pool(layer: Dense, laid_out: jax.Array) -> jax.Array:
    """Convolution, ReLU and max-pooling of the result of ``windows``."""
    return _pool_and_rectify(layer(laid_out))


def dropout(values: jax.Array, rate: float, key: jax.Array | None) -> jax.Array:
    """Without a key, as in prediction, nothing is dropped."""
    if key is None:
        return values
    return jnp.where(jax.random.bernoulli(key, 1 - rate, values.shape), values / (1 - rate), 0)
