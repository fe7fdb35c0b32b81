"""A cell's life, interval and domain verdict, from the built-in model or a lab's own."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis.data.cell import Cell
from analysis.data.exports.names import printable
from analysis.data.exports.reader import read_cell
from analysis.errors import CycleLifeError
from analysis.prediction import domain, inputs
from analysis.prediction.cycles_run import Life, contradictions, end_of_life_ah, outlived
from analysis.prediction.doubts import doubts
from analysis.prediction.lives_file import read_lives
from analysis.prediction.model import LifeModel
from analysis.prediction.model_file import BUILT_IN, load_model
from analysis.prediction.references import Reference, References

CellOrPath = Cell | str | os.PathLike[str]

_TWINS_AS_BATCHES = (
    "The model's batches are so small that they may be twins, and references then narrow the "
    "interval too much. Fit it again with this release, which allows for that."
)


@dataclass(frozen=True)
class Prediction:
    """One cell's predicted life.

    Attributes:
        name: The cell's name.
        cycle_life: With a built-in model, the cycles until the capacity falls to 0.88 Ah, counted
            from the first. With a fitted one, life as its training cells' was counted. It is a
            whole number unless lives are under 100. Neither it nor a bound lies below the cycles
            that the cell has already lived.
        low: The lower bound of the 90% interval.
        high: Its upper bound.
        in_domain: False if the cell is unlike the training cells. The numbers then mean little.
        warnings: Any doubt about the model itself, the reasons for ``in_domain``, and whatever
            the reader or the model had to assume.
    """

    name: str
    cycle_life: float
    low: float
    high: float
    in_domain: bool
    warnings: tuple[str, ...]


def predict(
    cells: CellOrPath | Iterable[CellOrPath],
    model: Any = BUILT_IN,
    reference: str | os.PathLike[str] | Mapping[Any, float] | None = None,
    *,
    early_only: bool = False,
) -> list[Prediction]:
    """Predict each cell's life from its early cycles. Nothing is downloaded.

    Args:
        cells: Cells from ``read_cell``, or paths for it to read. One alone will do.
        model: A built-in model's name (``"four-batches"``, ``"four-batches-2"`` or
            ``"three-batches"``), a model file, or a ``CycleLifeRegressor`` fitted to cells.
        reference: Other cells of the same batch, which correct the level: a ``LIVES.csv``, which
            may hold lower bounds, or a mapping from each finished cell, or its path, to its life.
        early_only: Give what the early cycles predict, even if a cell has already outlived it.
            Use this to test the model on finished cells.

    Raises:
        CycleLifeError: If a file cannot be read, or a cell has too few cycles.
    """
    if isinstance(cells, Cell | str | os.PathLike):
        cells = [cells]
    predictor = Predictor(model, reference)
    return [predictor.predict(_as_cell(cell), early_only) for cell in cells]


class Predictor:
    """A model with its references, read once. ``columns`` is passed to ``read_cell``."""

    def __init__(self, model: Any = BUILT_IN, reference: Any = None, columns: Any = None) -> None:
        self.model = _as_model(model)
        if self.model.layout is None or not self.model.domain:
            raise CycleLifeError(
                "The model was fitted to a table of features, or by release 0.1, so it cannot "
                "judge a cell. Fit it to cells, or call its own predict method."
            )
        self.layout, self._calibration = self.model.layout, self.model.calibration
        self._domain = domain.with_values(self.model.domain, self.model.ensemble.training)
        self.doubts = doubts(self.model)
        self.files = [
            Path(each) for each in (model, reference) if isinstance(each, str | os.PathLike)
        ]
        found, self._notes = [], []
        if isinstance(reference, str | os.PathLike):
            listed = read_lives(reference)
            self._notes += listed.reference_notes()
            self.files += [row.path for row in listed.rows]
            found = listed.each(
                lambda cell, row: self._reference(cell, row.life, row.running), columns
            )
        elif reference is not None:
            found = [self._reference(_as_cell(cell), life) for cell, life in reference.items()]
        elif getattr(model, "correction_", None) is not None:
            raise CycleLifeError(
                "The model has references of its own. Give predict the model without them, "
                "and the references as reference=."
            )
        if found and self.model.held_out_by == "twins" and not self._calibration.are_twins:
            self._notes.append(_TWINS_AS_BATCHES)
        self._references = {key: References(self._calibration, found, key) for key in (True, False)}

    def read(self, cell: Cell) -> inputs.Reading:
        model, end_ah = self.model, end_of_life_ah(self.model)
        reading = inputs.read_for_prediction(cell, self.layout, model.domain, end_ah)
        cycling = reading.cycling
        if model.end_of_life_ah is None and cycling.end_of_life_cycle is not None:
            # The training lives may end elsewhere, or be in weeks, so this overrules nothing.
            spent = (
                "The export itself reaches the usual end of life at cycle "
                f"{cycling.end_of_life_cycle}, where it falls under {end_ah:.3g} Ah, 80% of "
                "the smallest training cell's capacity."
            )
            warnings = (spent, *cycling.warnings[1:])
            return reading._replace(cycling=replace(cycling, warnings=warnings))
        return reading

    def predict(self, cell: Cell, early_only: bool = False) -> Prediction:
        return self.predict_from(self.read(cell), early_only)

    def predict_from(self, reading: inputs.Reading, early_only: bool = False) -> Prediction:
        model, cycling = self.model, reading.cycling
        unlike, cautions = domain.judge(reading.facts, self._domain)
        reasons = [*cycling.reasons, *unlike]
        lives, shift = np.array([self._life(reading)]), self._shift(reading)
        references = self._references[not reasons]
        notes = [*self._notes, *references.notes(lives[0] + shift)]
        if correction := references.correction:
            lives, shift = correction.apply(lives + shift), 0
        bounds = self._calibration.bounds(lives, correction=correction)[0]
        early = Life(*(model.rounded(each + shift) for each in (*lives, *bounds)))
        reasons += contradictions(early, reading, model)
        life, on_cycles_run = (early, []) if early_only else outlived(early, reading, model)
        cautions += domain.unusual_ageing(reading.facts, self._domain, model.ensemble.training)
        warnings = [
            *self.doubts,
            *(reasons or cautions),
            *cycling.warnings,
            *on_cycles_run,
            *domain.beyond_training(early.life, model.cells["life"]),
            *inputs.gaps(reading, self.layout),
            *inputs.reader_notes(cycling.cell, self.layout),
            *notes,
        ]
        return Prediction(cycling.cell.name, *life, not reasons, tuple(warnings))

    def _life(self, reading: inputs.Reading) -> float:
        return float(self.model.ensemble.predict(pd.DataFrame([reading.features]))[0])

    def _shift(self, reading: inputs.Reading) -> int:
        return 0 if self.model.end_of_life_ah is None else reading.shift

    def _reference(self, cell: Cell, life: Any, running: bool = False) -> Reference:
        if not (isinstance(life, Real) and 0 < float(life) < np.inf):
            name = printable(cell.name)
            raise CycleLifeError(
                f"The life of the reference {name} is {life!r}. Give a positive number."
            )
        reading = self.read(cell)
        unlike = domain.judge(reading.facts, self._domain).reasons
        in_domain = not (unlike or reading.cycling.changes)
        predicted = self._life(reading) + self._shift(reading)
        return Reference(cell.name, float(life), predicted, in_domain, running)


def _as_cell(cell: CellOrPath) -> Cell:
    return cell if isinstance(cell, Cell) else read_cell(cell)


def _as_model(model: Any) -> LifeModel:
    if model is None or isinstance(model, str | os.PathLike):
        return load_model(BUILT_IN if model is None else model)
    if isinstance(found := getattr(model, "model_", model), LifeModel):
        return found
    raise CycleLifeError("The model must be a name, a model file or a fitted CycleLifeRegressor.")
