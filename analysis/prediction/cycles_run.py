"""Hold a prediction from early cycles against what the rest of the export shows."""

from typing import NamedTuple

import numpy as np

from analysis.features.ageing import CAPACITY
from analysis.prediction.inputs import Reading
from analysis.prediction.intervals import LEVEL
from analysis.prediction.model import LifeModel

_FORECAST = "`cyclelife forecast` reads every cycle so far, and will do better."
_TAIL = (1 - LEVEL) / 2
_USUAL_END_OF_LIFE_SHARE = 0.8
# A test is often stopped a hair above the end-of-life capacity.
_SPENT_FACTOR = 1.01


class Life(NamedTuple):
    life: float
    low: float
    high: float

    def text(self) -> str:
        return f"{self.life} ({self.low} to {self.high})"


def end_of_life_ah(model: LifeModel) -> float:
    """The model's own or, failing that, the usual share of the smallest training cell."""
    return model.end_of_life_ah or _USUAL_END_OF_LIFE_SHARE * model.domain[CAPACITY].lowest


def contradictions(early: Life, reading: Reading, model: LifeModel) -> list[str]:
    """A prediction that the export itself shows to be wrong puts the cell out of domain."""
    end, run = reading.cycling.end_of_life_cycle, reading.cycles_run
    if end and model.end_of_life_ah and not early.low <= end <= early.high:
        return [f"Out of domain: its measured life, {end} cycles, is outside the interval."]
    if not end and run > early.high and _counts(reading, model):
        return [f"Out of domain: it is still cycling at cycle {run}, beyond the interval."]
    return []


def outlived(early: Life, reading: Reading, model: LifeModel) -> tuple[Life, list[str]]:
    """Raise a life and its bounds to the cycles that the cell has lived, and say so."""
    if not _counts(reading, model):
        return early, []
    # Cycles past a known end of life are no part of the life.
    end = reading.cycling.end_of_life_cycle if model.end_of_life_ah else None
    lived, is_spent = end or reading.cycles_run, _is_spent(reading, model)
    if lived <= early.low:
        is_far_on = not is_spent and lived > max(early.life / 2, 2 * _last_read(model))
        hint = f"It has run {lived} cycles, of which only the early ones were read. {_FORECAST}"
        return early, [hint] * is_far_on
    raised = (
        (early.life, early.high) if is_spent or not early.life else _given_survival(early, lived)
    )
    life, high = (max(model.rounded(float(each)), lived) for each in raised)
    unit = "" if model.end_of_life_ah else ", taking the training lives to be in cycles"
    return Life(life, lived, high), [
        f"It has already lived {lived} cycles, so the {early.text()} that its early cycles predict "
        f"was raised{unit}; --early-only keeps that. {_FORECAST}"
    ]


def _counts(reading: Reading, model: LifeModel) -> bool:
    """Whether the cycles run can be held against a life."""
    cell = reading.cycling.cell
    # A public set's finished cell has a whole life's capacities but only early curves, and is
    # there to test the model. Every export has full curves.
    is_a_record = cell.full_curves_ah is None and len(cell.capacity_curves_ah) < len(cell.summary)
    if is_a_record and _is_spent(reading, model):
        return False
    # Lives that mostly end before the cycles which were read are in another unit, as weeks.
    return bool(model.end_of_life_ah or model.cells["life"].median() > _last_read(model))


def _is_spent(reading: Reading, model: LifeModel) -> bool:
    latest_ah = reading.cycling.cell.summary["discharge_capacity_ah"].dropna().iloc[-3:].median()
    is_low = latest_ah < _SPENT_FACTOR * end_of_life_ah(model)
    return bool(reading.cycling.end_of_life_cycle or is_low)


def _last_read(model: LifeModel) -> int:
    return model.layout.late_cycle if model.layout else 0


def _given_survival(early: Life, run: int) -> np.ndarray:
    """The median and the upper bound among those lives that are longer than ``run``.

    Lives are taken to be log-logistic, whose tail is heavy enough for a cell that has surprised us.
    """
    scale = max(np.log(early.high / early.life), 1e-6) / np.log(1 / _TAIL - 1)
    odds_ended = (np.log(run) - np.log(early.life)) / scale
    shares = np.array([0.5, 1 - _TAIL])
    return early.life * np.exp(
        scale * (np.logaddexp(odds_ended, np.log(shares)) - np.log1p(-shares))
    )
