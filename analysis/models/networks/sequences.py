"""Sequences carried in the flat table that scikit-learn passes around."""

from typing import NamedTuple

import numpy as np


def split_columns(X: np.ndarray, channels: int, steps: int) -> tuple[np.ndarray, np.ndarray]:
    """The first columns hold ``channels`` sequences, one after another; the rest are scalars."""
    if X.shape[1] < channels * steps:
        raise ValueError(f"X has {X.shape[1]} columns, too few for {channels} x {steps} steps.")
    return X[:, : channels * steps].reshape(len(X), channels, steps), X[:, channels * steps :]


class ChannelRange(NamedTuple):
    """Min-max scaling of each channel, over all samples and steps."""

    lowest: np.ndarray
    span: np.ndarray

    @classmethod
    def of(cls, sequences: np.ndarray) -> "ChannelRange":
        lowest = sequences.min(axis=(0, 2), keepdims=True, initial=np.inf)
        span = sequences.max(axis=(0, 2), keepdims=True, initial=-np.inf) - lowest
        return cls(lowest, np.where(span > 0, span, 1))

    def scale(self, sequences: np.ndarray) -> np.ndarray:
        return (sequences - self.lowest) / self.span
