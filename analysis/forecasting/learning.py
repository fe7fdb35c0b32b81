"""Learn from a study's own cells how far off the first guess is.

The quantity forecast is the logarithm of the cycles left over the cycles run, so that no interval
starts in the past. The first guess is the extrapolation, corrected by public cells if those are
alike. A Gaussian process then learns that guess's miss from the states of the other cells.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.forecasting.history import (
    COLUMNS,
    DEPTH,
    EXTRAPOLATED,
    FIRST_CURVE_COLUMN,
    LANDMARKS,
    History,
)
from analysis.forecasting.outlook import Outlook
from analysis.forecasting.public import PublicCells

# For each column, its weight in the distance between two states and the size of its linear effect.
# They were fitted once, to studies of LFP, NMC and NCA cells and to made-up shapes of fade.
_WEIGHTS = {
    "extrapolated": (0.6, 0.5),
    "left": (0.3, 0.5),
    "lost": (0.4, 0.1),
    "pace": (0.2, 0.6),
    "latest_change": (1.8, 0.6),
    "late_change": (2.0, 0.7),
    "middle_change": (0.4, 0.1),
    "early_change": (0.3, 0.4),
    "cycle": (0.8, 0.03),
    "allowed": (0.3, 0.1),
    "rise": (0.15, 0.05),
    "depth": (1.3, 0.1),
    "spread": (0.1, 0.05),
    "plateau": (0.4, 0.05),
    "end": (0.05, 0.03),
    "start": (0.1, 0.05),
    "public correction": (0.2, 0.25),
}
_DISTANCE, _LINEAR = np.array([_WEIGHTS[name] for name in (*COLUMNS, "public correction")]).T
# Variances of what the study, near states, a batch, a protocol, a cell and a row have of their own.
_STUDY, _NEAR, _BATCH, _PROTOCOL, _CELL, _ROW = 0.15, 0.3, 0.004, 0.008, 0.02, 0.025
# How quickly a label's and a cell's own effects change as the cell ages.
_LABEL_DECAY, _CELL_DECAY = 0.3, 7.0
# More cells than this teach little more, and the cost would grow with their cube.
MOST_TEACHERS = 80
_ROUNDS = 3
# A forecast life's variance counts this many times, since all of its cell's rows share it.
_ROWS_SHARING_A_DOUBT = 5
# The spread before any backtest weighs as much as this many finished cells.
_PRIOR_CELLS = 1.5
# A normal spread is 1.25 mean misses. This gave 90% on our trials, with the widenings that follow.
_SPREAD_PER_MISS = 1.02
_PUBLIC_SPREAD, _ODD_DISTANCES = 0.25, (0.5, 0.9)
_UNTAUGHT_FREEDOM = 6
# About how many spreads a 90% interval reaches to each side.
_INTERVAL_SPREADS = 1.7
# Multiples of the longest finished life.
_NOVEL_LIVES = (1.5, 2.5)
# A younger cell than any landmark is judged by the others' lives, unless it has lost this depth.
_TELLING_DEPTH = 0.15
_LEAST_LIFE_SPREAD = 0.15


class _Rows(NamedTuple):
    cycles: np.ndarray
    guess: np.ndarray
    inputs: np.ndarray
    stage: np.ndarray
    protocol: np.ndarray
    batch: np.ndarray
    owner: np.ndarray


@dataclass(frozen=True, eq=False)
class _Lesson:
    """A life to learn from. ``doubt`` is the spread of its log cycles left, if forecast."""

    history: History
    life: float
    doubt: float = 0.0


class Forecaster:
    """What a study's cells teach. A cell's own rows never teach its own forecast."""

    def __init__(self, histories: Sequence[History], public: PublicCells | None) -> None:
        self.public = public
        statistics = np.array([h.rows[-1, FIRST_CURVE_COLUMN:] for h in histories if len(h.rows)])
        statistics = statistics[~np.isnan(statistics[:, 0])] if len(statistics) else statistics
        has_curves = len(statistics) > 2
        self._curve_centre = np.median(statistics, axis=0) if has_curves else np.nan
        self._curve_unit = statistics.std(axis=0) + 1e-9 if has_curves else np.nan
        self._centre = 0.0
        rows = [h for h in histories if len(h.rows)]
        if rows:
            self._centre = self._rows(rows).inputs.mean(axis=0)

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
        rows = self._rows(asked)
        untaught = self._untaught_spreads(asked)
        if not self.finished:
            sides = zip(rows.cycles, rows.guess, *untaught, strict=True)
            return [Outlook(*each, _UNTAUGHT_FREEDOM) for each in sides]

        shared = self._covariance(rows, self._taught)
        weighted = shared @ self._inverse
        centres = rows.guess + shared @ self._solution
        variances = self._variance(rows) - (weighted * shared).sum(axis=1)
        for owner, whole in enumerate(wholes):
            if (place := self._places.get(id(whole))) is not None:
                # Take the cell's own rows back out, which needs no second fit.
                own, mine = self._taught.owner == place, rows.owner == owner
                part = weighted[mine][:, own]
                back = np.linalg.solve(self._inverse[np.ix_(own, own)], part.T).T
                centres[mine] -= back @ self._solution[own]
                variances[mine] += (back * part).sum(axis=1)
        spreads = np.sqrt(variances) * self._scale(centres) * _for_few_readings(asked)
        lives = rows.cycles * (1 + np.exp(centres))
        # The finished cells are the short-lived ones, so an early, long forecast leans long.
        lean = 1.8 * np.log(lives / self._typical_life).clip(0, 0.3) * (centres + 0.8).clip(0, 1)
        longer = np.hypot(spreads, np.minimum(lean, 4 * spreads))
        # A cell that will far outlive them all may age in another way, so its interval opens to
        # take in the one that it would have had without them.
        novelty, shift = self.novelty(lives), (rows.guess - centres) / _INTERVAL_SPREADS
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
        self._taught = rows = self._rows([lesson.history for lesson in lessons])
        lives = np.array([lesson.life for lesson in lessons])[rows.owner]
        left = np.maximum(lives - rows.cycles, 0.5)
        misses = np.log(left / rows.cycles) - rows.guess
        # A wrong life matters most to the rows that are nearest to it.
        doubts = np.array([each.doubt * (each.life - each.history.cycles[-1]) for each in lessons])
        own = _CELL * np.exp(-_CELL_DECAY * np.abs(rows.stage[:, None] - rows.stage))
        own *= rows.owner[:, None] == rows.owner
        own += np.diag(_ROW + _ROWS_SHARING_A_DOUBT * (doubts[rows.owner] / left) ** 2)
        self._inverse = np.linalg.inv(self._covariance(rows, rows) + own)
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

    def _untaught_spreads(self, asked: Sequence[History]) -> tuple[np.ndarray, np.ndarray]:
        """Towards shorter lives and longer. A knee that has not begun can only shorten a life."""
        table = np.vstack([h.rows for h in asked])
        reach, sparse = np.logaddexp(0, table[:, EXTRAPOLATED]), _for_few_readings(asked)
        shorter, longer = (0.4 + 0.45 * reach) * sparse, (0.3 + 0.1 * reach) * sparse
        if not self.public:
            return shorter, longer
        # The odder a cell is among the public ones, the more of that interval it keeps.
        distance = self.public.distance(table)
        oddness, least = (
            np.interp(distance, _ODD_DISTANCES, (0, 1)),
            _PUBLIC_SPREAD * distance.clip(1, 3),
        )
        shift = -self.public.correction(table) / _INTERVAL_SPREADS
        return np.maximum(least, oddness * (shorter - shift)), np.maximum(
            least, oddness * (longer + shift)
        )

    def _rows(self, histories: Sequence[History]) -> _Rows:
        table = np.vstack([h.rows for h in histories])
        stage = table[:, EXTRAPOLATED]
        # Few fades keep their course for many times the cycles that they have run.
        correction = self.public.correction(table) if self.public else -0.25 * (stage - 1).clip(0)
        curves = (table[:, FIRST_CURVE_COLUMN:] - self._curve_centre) / self._curve_unit
        inputs = np.column_stack(
            [table[:, :FIRST_CURVE_COLUMN], np.nan_to_num(curves).clip(-4, 4), correction]
        )
        owner = np.repeat(np.arange(len(histories)), [len(h.rows) for h in histories])
        return _Rows(
            cycles=np.concatenate([h.cycles for h in histories]),
            guess=stage + correction,
            inputs=inputs - self._centre,
            stage=stage,
            protocol=np.array([h.protocol for h in histories])[owner],
            batch=np.array([h.batch for h in histories])[owner],
            owner=owner,
        )

    @staticmethod
    def _covariance(a: _Rows, b: _Rows) -> np.ndarray:
        u, v = a.inputs * _DISTANCE, b.inputs * _DISTANCE
        squares = (u * u).sum(axis=1)[:, None] + (v * v).sum(axis=1) - 2 * u @ v.T
        distance = np.sqrt(3 * squares.clip(min=0))
        near = _NEAR * (1 + distance) * np.exp(-distance)
        covariance = _STUDY + near + (a.inputs * _LINEAR**2) @ b.inputs.T
        for variance, first, second in (
            (_PROTOCOL, a.protocol, b.protocol),
            (_BATCH, a.batch, b.batch),
        ):
            if (labelled := first != "").any():
                same = (first[:, None] == second) & labelled[:, None]
                covariance += (
                    variance * same * np.exp(-_LABEL_DECAY * np.abs(a.stage[:, None] - b.stage))
                )
        return covariance

    @staticmethod
    def _variance(rows: _Rows) -> np.ndarray:
        labels = _PROTOCOL * (rows.protocol != "") + _BATCH * (rows.batch != "")
        return _STUDY + _NEAR + _CELL + _ROW + labels + ((rows.inputs * _LINEAR) ** 2).sum(axis=1)


def _for_few_readings(histories: Sequence[History]) -> np.ndarray:
    return 1 + 1 / np.concatenate([each.readings for each in histories])


def _evenly(items: list, most: int) -> list:
    places = np.linspace(0, len(items) - 1, min(most, len(items)))
    return [items[round(place)] for place in places]
