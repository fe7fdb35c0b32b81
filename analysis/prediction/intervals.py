"""Intervals from held-out errors, and the level of a new batch from its reference cells.

A miss is the logarithm of an observed life over its prediction. It has two parts: a level that the
cell's whole batch shares, and the cell's own scatter. References tell of the first alone. The level
may tilt, where a batch's lives spread more widely than predicted, or less.
"""

from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.errors import CycleLifeError
from analysis.prediction.lower_bounds import Expectation

LEVEL = 0.9
FEWEST_MISSES = 9
ODD_DEVIATIONS = 3
# A smaller group is taken for the twins of one test condition. What they share is the signal.
FEWEST_CELLS_FOR_A_LEVEL = 10
# Student's t with few degrees of freedom, as lives have heavy tails.
_CELL_FREEDOM = 5
# Before any batch is seen, a level is expected to be half of a cell's scatter. That guess has
# the weight of one batch.
_PRIOR_LEVEL_SHARE = 0.5
# Likewise, a batch's lives are expected to spread within a tenth of what is predicted.
_PRIOR_TILT = 0.1
# A model of one batch has no evidence that batches differ, and one reference cannot supply it.
_LONE_SHARE = 0.2
# The training cells' scatter has the weight of this many references.
_SCATTER_WEIGHT = 10
_SMALLEST_SCATTER = 1e-4
_ROUNDS = 6


class Correction(NamedTuple):
    """What the references say of their batch.

    Attributes:
        shift: The level, as the logarithm of a factor on each life.
        doubt: Its standard deviation.
        widening: By how much the references scatter more than the training cells; at least 1.
        odd: For each reference, whether it was left out as unlike the others.
        tilt: By how much the level rises with the logarithm of the predicted life.
        centre: The logarithm at which the level is ``shift``.
    """

    shift: float
    doubt: float
    widening: float
    odd: np.ndarray
    tilt: float = 0.0
    centre: float = 0.0

    def apply(self, predicted: np.ndarray) -> np.ndarray:
        # Far from the references, the tilt is a guess.
        away = np.clip(np.log(predicted) - self.centre, -1, 1)
        return predicted * np.exp(self.shift + self.tilt * away)

    @property
    def used(self) -> int:
        return int((~self.odd).sum())


@dataclass(frozen=True, eq=False)
class Calibration:
    """Each training cell's miss in a fit without it or, if ``batches`` is given, its batch.

    Without ``allows_for_few_batches``, an interval is the misses' quantile alone, as in the first
    release. ``predicted`` has the lives that those fits gave. With ``are_twins``, the groups are
    test conditions. The other cells of a batch do not share what twins share, so references
    cannot take it out of the interval. Only a ``measured_share`` of the misses is that of a
    finished cell.
    """

    misses: np.ndarray
    batches: np.ndarray | None = None
    allows_for_few_batches: bool = True
    predicted: np.ndarray | None = None
    are_twins: bool = False
    measured_share: float = 1.0

    def bounds(
        self, lives: np.ndarray, level: float = LEVEL, correction: Correction | None = None
    ) -> np.ndarray:
        """Return the bounds around lives that are corrected already, in shape (cells, 2)."""
        if not 0 < level < 1:
            raise CycleLifeError(f"level is {level}. Give a share between 0 and 1, such as 0.9.")
        if self.are_twins and correction is not None and correction.used:
            return self._as_one_batch.bounds(lives, level, correction)
        reach = _conformal(self.misses, level, self.measured_share)
        highest = 1 - 1 / (len(self._own_misses) + 1)
        own = _conformal(self._own_misses, min(level, highest), self.measured_share)
        deviations = NormalDist().inv_cdf((1 + level) / 2)
        if correction is not None and correction.used:
            reach = np.hypot(correction.widening * own, deviations * correction.doubt)
        elif self.allows_for_few_batches and (count := len(self._levels)):
            # Many cells of a few batches show only a few levels, and the next may lie beyond them.
            doubt = self.level_scale * np.sqrt((count + 2) / count)
            reach = max(reach, np.hypot(own, deviations * doubt))
        return np.outer(lives, np.exp([-reach, reach]))

    def correction(
        self,
        misses: np.ndarray,
        predicted: np.ndarray | None = None,
        running: np.ndarray | None = None,
    ) -> Correction:
        """Weigh the references' misses against how much batches and cells are known to vary.

        The miss of one that is ``running`` is a lower bound. With their ``predicted`` lives, the
        level may tilt.
        """
        if self.are_twins:
            return self._as_one_batch.correction(misses, predicted, running)
        running = np.zeros(len(misses), bool) if running is None else np.asarray(running, bool)
        odd = np.zeros(len(misses), bool)
        odd[~running] = self._odd(misses[~running])
        kept = misses[~odd & ~running]
        usual = max(np.median(kept), 0) if len(kept) else 0
        odd |= running & (
            misses - usual > ODD_DEVIATIONS * np.hypot(self.scatter, self.level_scale)
        )
        if odd.all():
            return Correction(0.0, self.level_scale, 1.0, odd)
        squares = len(kept) * kept.var() / self.scatter**2 if len(kept) else 0
        freedom = _SCATTER_WEIGHT + max(len(kept) - 1, 0)
        widening = max(1.0, np.sqrt((_SCATTER_WEIGHT + squares) / freedom))
        misses, running, tilt = misses[~odd], running[~odd], 0.0
        logs = np.zeros(len(misses)) if predicted is None else np.log(predicted)[~odd]
        away, scatter = logs - logs.mean(), widening * self.scatter
        # Short lives finish first, so with bounds the level and the tilt depend on each other.
        for _ in range(_ROUNDS if running.any() else 1):
            level = misses - tilt * away
            shift, doubt = self._level(level[~running], level[running], widening)
            whole = misses
            if running.any():
                expected = Expectation(shift + tilt * away, np.full(len(away), scatter))
                whole = np.where(running, expected.beyond(misses)[0], misses)
            tilt = away @ whole / (away @ away + (scatter / self.tilt_scale) ** 2)
            tilt = float(np.clip(tilt, -0.5, 0.5))
        return Correction(shift, doubt, float(widening), odd, tilt, float(logs.mean()))

    def _level(
        self, misses: np.ndarray, floors: np.ndarray, widening: float
    ) -> tuple[float, float]:
        """The level's mean and deviation, given these misses and others that exceed ``floors``."""
        margin = 6 * max(self.scatter, self.level_scale)
        lowest, highest = misses.min(initial=0), np.r_[misses, floors].max(initial=0)
        shifts = np.linspace(lowest - margin, highest + margin, 2001)
        scale = widening * self.scatter * np.sqrt(1 - 2 / _CELL_FREEDOM)
        belief = _log_t(shifts / self.level_scale, len(self._levels) + 2)
        belief += _log_t((misses[:, None] - shifts) / scale, _CELL_FREEDOM).sum(axis=0)
        if len(floors):
            from scipy.special import stdtr  # Slow to import, and seldom needed.

            belief += np.log(stdtr(_CELL_FREEDOM, (shifts - floors[:, None]) / scale)).sum(axis=0)
        weights = np.exp(belief - belief.max())
        shift = np.average(shifts, weights=weights)
        if len(misses) + len(floors) == 1 and self._levels.empty:
            shift *= _LONE_SHARE
        return float(shift), float(np.sqrt(np.average((shifts - shift) ** 2, weights=weights)))

    @cached_property
    def _as_one_batch(self) -> "Calibration":
        return Calibration(self.misses, measured_share=self.measured_share)

    @cached_property
    def scatter(self) -> float:
        """The standard deviation of a cell's miss around its batch's level."""
        return max(float(np.sqrt(np.mean(self._own_misses**2))), _SMALLEST_SCATTER)

    @cached_property
    def level_scale(self) -> float:
        """The usual size of a batch's level."""
        means, sizes = self._levels["mean"], self._levels["size"]
        seen = max((means**2 - self.scatter**2 / sizes).sum(), 0)
        return float(np.sqrt(((_PRIOR_LEVEL_SHARE * self.scatter) ** 2 + seen) / (len(means) + 1)))

    @cached_property
    def tilt_scale(self) -> float:
        """The usual size of a batch's tilt, beyond what the cells' scatter would fake."""
        squares = []
        if self.predicted is not None:
            for batch in self._levels.index[self._levels["size"] > FEWEST_MISSES]:
                logs = np.log(self.predicted[self.batches == batch])
                away = logs - logs.mean()
                if (spread := away @ away) > self.scatter**2:
                    tilt = away @ self.misses[self.batches == batch] / spread
                    squares.append(tilt**2 - self.scatter**2 / spread)
        return float(np.sqrt((_PRIOR_TILT**2 + max(sum(squares), 0)) / (len(squares) + 1)))

    @cached_property
    def _levels(self) -> pd.DataFrame:
        """Each batch's mean miss and size. Empty unless the cells can show a scatter within."""
        if self.batches is None or len(self.misses) - len(set(self.batches)) < FEWEST_MISSES:
            return pd.DataFrame(columns=["mean", "size"], dtype=float)
        return pd.Series(self.misses).groupby(self.batches).agg(["mean", "size"])

    @cached_property
    def _own_misses(self) -> np.ndarray:
        if self._levels.empty:
            return self.misses
        means, sizes = self._levels.loc[self.batches, ["mean", "size"]].to_numpy().T
        shared = sizes > 1
        return (self.misses - means)[shared] / np.sqrt(1 - 1 / sizes[shared])

    def _odd(self, misses: np.ndarray) -> np.ndarray:
        """Leave out, one by one, a reference far from the others; a lone one, far from zero."""
        odd = np.zeros(len(misses), bool)
        while len(kept := np.flatnonzero(~odd)):
            if len(kept) == 1:
                gaps = np.abs(misses[kept]) / np.hypot(self.scatter, self.level_scale)
            else:
                others = [np.median(np.delete(misses[kept], place)) for place in range(len(kept))]
                gaps = np.abs(misses[kept] - others) / self.scatter * np.sqrt(1 - 1 / len(kept))
            if gaps.max() <= ODD_DEVIATIONS:
                break
            # Of two that disagree, the one further from its prediction goes.
            odd[kept[(gaps + 1e-6 * np.abs(misses[kept])).argmax()]] = True
        return odd


def _conformal(misses: np.ndarray, level: float, measured_share: float) -> float:
    # The rank counts the new cell among the misses, which widens the interval for a small set.
    rank = int(np.ceil(level * (len(misses) + 1) - 1e-9))
    if rank > len(misses):
        raise CycleLifeError(
            f"{len(misses)} training cells are too few for a {level:.0%} interval. Fit to more "
            "cells, or ask for a lower level."
        )
    # A running cell's miss is only drawn, so the set is as small as that of the finished cells.
    rank = min(int(np.ceil(level * (len(misses) + 1 / measured_share) - 1e-9)), len(misses))
    return float(np.sort(np.abs(misses))[rank - 1])


def _log_t(values: np.ndarray, freedom: float) -> np.ndarray:
    return -(freedom + 1) / 2 * np.log1p(values**2 / freedom)
