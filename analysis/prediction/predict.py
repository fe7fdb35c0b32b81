"""Predictions from the recommended model, fitted to all 124 cells."""

import os
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from analysis.data.cell import Cell
from analysis.data.exports.reader import read_cell
from analysis.features.curves import FIRST_CYCLE, PREDICTION_CYCLE
from analysis.prediction import domain
from analysis.prediction.inputs import features_of, usable_cycles
from analysis.prediction.recommended import lives_with_bounds, training_features

CellOrPath = Cell | str | os.PathLike[str]


@dataclass(frozen=True)
class Prediction:
    """One cell's predicted life.

    Attributes:
        name: The cell's name.
        cycle_life: Cycles until the capacity falls to 0.88 Ah, counted from the first.
        low: The lower bound of the 90% interval.
        high: Its upper bound.
        in_domain: False if the cell is unlike the training cells. The numbers then mean little.
        warnings: The reasons for that, and whatever the reader or the model had to assume.
    """

    name: str
    cycle_life: int
    low: int
    high: int
    in_domain: bool
    warnings: tuple[str, ...]


def predict(cells: CellOrPath | Iterable[CellOrPath]) -> list[Prediction]:
    """Predict each cell's life from its first 100 cycles. Nothing is downloaded.

    Args:
        cells: Cells from ``read_cell``, or paths for it to read. One alone will do.

    Raises:
        CycleLifeError: If a cell cannot be read, or has too few cycles.
    """
    if isinstance(cells, Cell | str | os.PathLike):
        cells = [cells]
    return [_predict_one(cell if isinstance(cell, Cell) else read_cell(cell)) for cell in cells]


def _predict_one(cell: Cell) -> Prediction:
    features = features_of(cell)
    life, low, high = map(round, lives_with_bounds(pd.DataFrame([features]))[0])
    reasons = domain.reasons_against(cell, features, training_features())
    warnings = reasons or domain.cautions(cell, features, training_features())
    if absent := PREDICTION_CYCLE - FIRST_CYCLE + 1 - len(usable_cycles(cell)):
        warnings = [
            *warnings,
            f"No whole discharge was found for {absent} of cycles {FIRST_CYCLE} to "
            f"{PREDICTION_CYCLE}, so the trends were fitted to the others.",
        ]
    return Prediction(cell.name, life, low, high, not reasons, (*warnings, *cell.warnings))
