"""How alike the misses of two states are expected to be: the Gaussian process's kernel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.forecasting.history import COLUMNS, EXTRAPOLATED, FIRST_CURVE_COLUMN, History
from analysis.forecasting.public import PublicCells

# For each column, its weight in the distance between two states and the size of its linear effect.
# They were tuned once, to studies of LFP, NMC and NCA cells and to made-up shapes of fade.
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


class Rows(NamedTuple):
    """States with their first ``guess``. ``owner`` is the place of each one's cell."""

    cycles: np.ndarray
    guess: np.ndarray
    inputs: np.ndarray
    stage: np.ndarray
    protocol: np.ndarray
    batch: np.ndarray
    owner: np.ndarray


class Scaling:
    """Turns histories into rows, on the scale of one study's cells."""

    def __init__(self, histories: Sequence[History], public: PublicCells | None) -> None:
        self.public = public
        described = [h for h in histories if len(h.rows)]
        latest = (h.rows[-1, FIRST_CURVE_COLUMN:] for h in described)
        statistics = np.array([each for each in latest if not np.isnan(each[0])])
        has_curves = len(statistics) > 2
        self._curve_centre = np.median(statistics, axis=0) if has_curves else np.nan
        self._curve_unit = statistics.std(axis=0) + 1e-9 if has_curves else np.nan
        self._centre = 0.0
        if described:
            self._centre = self.rows(described).inputs.mean(axis=0)

    def rows(self, histories: Sequence[History]) -> Rows:
        table = np.vstack([h.rows for h in histories])
        stage = table[:, EXTRAPOLATED]
        # Few fades keep their course for many times the cycles that they have run.
        correction = self.public.correction(table) if self.public else -0.25 * (stage - 1).clip(0)
        curves = (table[:, FIRST_CURVE_COLUMN:] - self._curve_centre) / self._curve_unit
        inputs = np.column_stack(
            [table[:, :FIRST_CURVE_COLUMN], np.nan_to_num(curves).clip(-4, 4), correction]
        )
        owner = np.repeat(np.arange(len(histories)), [len(h.rows) for h in histories])
        return Rows(
            cycles=np.concatenate([h.cycles for h in histories]),
            guess=stage + correction,
            inputs=inputs - self._centre,
            stage=stage,
            protocol=np.array([h.protocol for h in histories])[owner],
            batch=np.array([h.batch for h in histories])[owner],
            owner=owner,
        )


def shared_covariance(a: Rows, b: Rows) -> np.ndarray:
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


def variance(rows: Rows) -> np.ndarray:
    labels = _PROTOCOL * (rows.protocol != "") + _BATCH * (rows.batch != "")
    return _STUDY + _NEAR + _CELL + _ROW + labels + ((rows.inputs * _LINEAR) ** 2).sum(axis=1)


def own_covariance(rows: Rows) -> np.ndarray:
    """What a cell's rows have in common, and no other cell shares."""
    ageing = _CELL * np.exp(-_CELL_DECAY * np.abs(rows.stage[:, None] - rows.stage))
    return ageing * (rows.owner[:, None] == rows.owner) + _ROW * np.eye(len(ageing))
