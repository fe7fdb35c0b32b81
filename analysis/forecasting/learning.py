"""Learn from a study's own cells how far off the first guess is.

The quantity forecast is the logarithm of the cycles left over the cycles run, so that no interval
starts in the past. The first guess is the extrapolation, corrected by public cells if those are
alike. A Gaussian process then learns that guess's miss from the states of the other cells.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.forecasting.history import DEPTH, LANDMARKS, History
from analysis.forecasting.kernel import Scaling, own_covariance, shared_covariance, variance
from analysis.forecasting.outlook import Outlook
from analysis.forecasting.public import PublicCells
from analysis.forecasting.widths import (
    INTERVAL_SPREADS,
    doubt_of_what_is_left,
    for_few_readings,
    untaught_spreads,
)

# More cells than this teach little more, and the cost would grow with their cube.
MOST_TEACHERS = 80
_ROUNDS = 3
# A forecast life's variance counts this many times, since all of its cell's rows share it.
_ROWS_SHARING_A_DOUBT = 5
# The spread before any backtest weighs as much as this many finished cells.
_PRIOR_CELLS = 1.5
# A normal spread is 1.25 mean misses. This gave 90% on our trials, with the widenings that follow.
_SPREAD_PER_MISS = 1.02
_UNTAUGHT_FREEDOM = 6
# Multiples of the longest finished life.
_NOVEL_LIVES = (1.5, 2.5)
# A younger cell than any landmark is judged by the others' lives, unless it has lost this depth.
_TELLING_DEPTH = 0.15
_LEAST_LIFE_SPREAD = 0.15


@dataclass(frozen=True, eq=False)
class _Lesson:
    """A life to learn from. ``doubt`` is the spread of its log cycles left, if forecast."""

    history: History
    life: float
    doubt: float = 0.0


class Forecaster:
    """What a study's cells teach. A cell's own rows never teach its own forecast."""

    def __init__(self, histories: Sequence[History], public: PublicCells | None) -> None:
        self.public, self._scaling = public, Scaling(histories, public)
        finished = [_Lesson(h, h.life) for h in histories if h.life and len(h.rows)]
        running = [h for h in histories if not h.life and len(h.rows) > 1]
        share = min(1, MOST_TEACHERS / max(len(finished) + len(running), 1))
        finished = _evenly(finished, max(round(share * len(finished)), MOST_TEACHERS // 2))
        running = _evenly(running, MOST_TEACHERS - len(finished))
        self.finished, self._lessons = len(finished), finished
        if finished:
            self._typical_life = np.median([lesson.life for lesson in finished])
            self._learn(finished)
        # The finished cells are the short-lived ones. The others teach too, with their forecasts
        # as their lives, and count for less the less sure those are.
        for _ in range(_ROUNDS if finished and running else 0):
            lessons = [
                _Lesson(history, outlook.median, outlook.shorter_spread)
                for history, outlook in zip(running, self.forecast(running), strict=True)
                if not self.is_too_young(history)
            ]
            self._learn(finished + lessons)

    def forecast(self, histories: Sequence[History]) -> list[Outlook]:
        """Forecast each cell from its last row."""
        outlooks = self._forecast([h.part(slice(-1, None)) for h in histories], histories)
        return [
            self._like_the_others(outlook.cycle) if self.is_too_young(history) else outlook
            for history, outlook in zip(histories, outlooks, strict=True)
        ]

    def is_too_young(self, history: History) -> bool:
        """Whether the cell has run too few cycles to be compared with the finished ones."""
        if not self.finished or history.rows[-1, DEPTH] > _TELLING_DEPTH:
            return False
        return history.cycles[-1] < LANDMARKS[0] * self._typical_life

    def _like_the_others(self, cycle: float) -> Outlook:
        logs = np.log([lesson.life for lesson in self._lessons])
        spread = np.hypot(logs.std(), _LEAST_LIFE_SPREAD) * np.sqrt(1 + 3 / len(logs))
        return Outlook(cycle, logs.mean() - np.log(cycle), spread, spread, 2 + self.finished)

    def replay(self, history: History) -> list[Outlook]:
        """Forecast a cell from each of its rows, as if that were the present."""
        return self._forecast([history], [history])

    def _forecast(self, asked: Sequence[History], wholes: Sequence[History]) -> list[Outlook]:
        if not asked:
            return []
        rows = self._scaling.rows(asked)
        untaught = untaught_spreads(asked, self.public)
        if not self.finished:
            sides = zip(rows.cycles, rows.guess, *untaught, strict=True)
            return [Outlook(*each, _UNTAUGHT_FREEDOM) for each in sides]

        shared = shared_covariance(rows, self._taught)
        weighted = shared @ self._inverse
        centres = rows.guess + shared @ self._solution
        variances = variance(rows) - (weighted * shared).sum(axis=1)
        for owner, whole in enumerate(wholes):
            if (place := self._places.get(id(whole))) is not None:
                # Take the cell's own rows back out, which needs no second fit.
                own, mine = self._taught.owner == place, rows.owner == owner
                part = weighted[mine][:, own]
                back = np.linalg.solve(self._inverse[np.ix_(own, own)], part.T).T
                centres[mine] -= back @ self._solution[own]
                variances[mine] += (back * part).sum(axis=1)
        spreads = np.sqrt(variances) * self._scale(centres) * for_few_readings(asked)
        spreads = np.hypot(spreads, doubt_of_what_is_left(asked))
        lives = rows.cycles * (1 + np.exp(centres))
        # The finished cells are the short-lived ones, so an early, long forecast leans long.
        lean = 1.8 * np.log(lives / self._typical_life).clip(0, 0.3) * (centres + 0.8).clip(0, 1)
        longer = np.hypot(spreads, np.minimum(lean, 4 * spreads))
        # A cell that will far outlive them all may age in another way, so its interval opens to
        # take in the one that it would have had without them.
        novelty, shift = self.novelty(lives), (rows.guess - centres) / INTERVAL_SPREADS
        shorter = np.maximum(spreads, novelty * (untaught[0] - shift))
        longer = np.maximum(longer, novelty * (untaught[1] + shift))
        sides = zip(rows.cycles, centres, shorter, longer, strict=True)
        return [Outlook(*each, 3 + self.finished) for each in sides]

    def novelty(self, lives: ArrayLike) -> np.ndarray:
        """From 0 for a life like those of the finished cells to 1 for one far beyond them all."""
        longest = max((each.life for each in self._lessons[: self.finished]), default=np.inf)
        return np.interp(np.asarray(lives) / longest, _NOVEL_LIVES, (0, 1))

    def _learn(self, lessons: list[_Lesson]) -> None:
        self._lessons = lessons
        self._places = {id(lesson.history): place for place, lesson in enumerate(lessons)}
        self._taught = rows = self._scaling.rows([lesson.history for lesson in lessons])
        lives = np.array([lesson.life for lesson in lessons])[rows.owner]
        left = np.maximum(lives - rows.cycles, 0.5)
        misses = np.log(left / rows.cycles) - rows.guess
        # A wrong life matters most to the rows that are nearest to it.
        doubts = np.array([each.doubt * (each.life - each.history.cycles[-1]) for each in lessons])
        own = own_covariance(rows) + np.diag(
            _ROWS_SHARING_A_DOUBT * (doubts[rows.owner] / left) ** 2
        )
        self._inverse = np.linalg.inv(shared_covariance(rows, rows) + own)
        self._solution = self._inverse @ misses

        # Each finished cell, forecast without itself, shows how wide an interval must be.
        centres, scores = [], []
        for place in range(self.finished):
            mine = rows.owner == place
            covariance = np.linalg.inv(self._inverse[np.ix_(mine, mine)])
            errors = covariance @ self._solution[mine]
            centres.append((rows.guess + misses)[mine] - errors)
            scores.append(errors / np.sqrt(np.diag(covariance)))
        self._held_out = np.concatenate(centres), np.concatenate(scores)

    def _scale(self, centres: np.ndarray) -> np.ndarray:
        """How many times its own spread the process missed by, at a like stage of life."""
        stages, scores = self._held_out
        near = np.exp(-0.5 * (centres[:, None] - stages) ** 2) + 0.02
        measured = _SPREAD_PER_MISS * (near @ np.abs(scores)) / near.sum(axis=1)
        trust = self.finished / (self.finished + _PRIOR_CELLS)
        return measured**trust


def _evenly(items: list, most: int) -> list:
    places = np.linspace(0, len(items) - 1, min(most, len(items)))
    return [items[round(place)] for place in places]
