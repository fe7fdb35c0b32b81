"""What a lab draws at random: made-up inputs for its checks, and each student's own split."""

from math import prod

import numpy as np


def tenths(random: np.random.Generator, *shape: int) -> np.ndarray:
    """Numbers such as -1.3 and 0.4, to be worked by hand. No two are equal, and none is 0."""
    sizes = np.arange(1, max(30, prod(shape)) + 1) / 10
    return random.choice(np.r_[-sizes, sizes], shape, replace=False)


def few(random: np.random.Generator, size: int) -> int:
    """A second dimension for a case of this size, so that no answer can count on either."""
    return int(random.integers(1, min(size, 4) + 1))


def two_tables(random: np.random.Generator, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Features of some training cells, and of some new ones."""
    table = tenths(random, size + 1 + few(random, size), few(random, size))
    return table[:size], table[size:]


def lives(random: np.random.Generator, count: int) -> np.ndarray:
    return 50.0 * random.choice(np.arange(6, 41), count, replace=False)


def own_split(split: np.ndarray, seed: int, kept: str = "") -> np.ndarray:
    """Deal the labels of a paper's split anew, except ``kept``. Seed 0 leaves the paper's own."""
    labels = np.array(split)
    if seed:
        labels[labels != kept] = np.random.default_rng(seed).permutation(labels[labels != kept])
    return labels
