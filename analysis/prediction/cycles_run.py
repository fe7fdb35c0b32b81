"""Hold a prediction from early cycles against what the rest of the export shows."""

from typing import NamedTuple

import numpy as np

from analysis.data.cycling import Cycling
from analysis.features.ageing import CAPACITY
from analysis.prediction.intervals import LEVEL
from analysis.prediction.model import LifeModel

_FORECAST = "`cyclelife forecast` reads every cycle so far, and will do better."
_TAIL = (1 - LEVEL) / 2
_USUAL_END_OF_LIFE_SHARE = 0.8
# A test is often stopped a hair above the end-of-life capacity.
_SPENT_FACTOR = 1.01
# An export's last few discharges may be cut short, and so have no curve.
_MOST_CURVELESS = 10


class Life(NamedTuple):
    life: float
    low: float
    high: float

    def text(self) -> str:
        return f"{self.life} ({self.low} to {self.high})"


class Outcome(NamedTuple):
    """Any of the ``reasons`` puts the cell out of domain."""

    life: Life
    reasons: list[str]
    warnings: list[str]


def end_of_life_ah(model: LifeModel) -> float:
    """The model's own or, failing that, the usual share of the smallest training cell."""
    return model.end_of_life_ah or _USUAL_END_OF_LIFE_SHARE * model.domain[CAPACITY].lowest


def against_cycles_run(early: Life, cycling: Cycling, model: LifeModel) -> Outcome:
    """No life or bound that comes back lies below the cycles that the cell has lived."""
    end, is_known = cycling.end_of_life_cycle, model.end_of_life_ah is not None
    if end is not None and is_known:
        outside = f"Out of domain: its measured life, {end} cycles, is outside the interval."
        given = f"That life is given. Its early cycles alone predict {early.text()}."
        reasons = [outside] * (not early.low <= end <= early.high)
        return Outcome(Life(end, end, end), reasons, [given])
    capacities_ah = cycling.cell.summary["discharge_capacity_ah"].dropna()
    run = end or int(max([cycling.cell.summary.index.max(), *cycling.left_out]))
    latest_ah = capacities_ah.iloc[-3:].median()
    is_spent = bool(end or latest_ah < _SPENT_FACTOR * end_of_life_ah(model))
    # A data set's finished cell, with early curves and a whole life's capacities, tests the model.
    is_a_record = is_spent and run > cycling.cell.capacity_curves_ah.index.max() + _MOST_CURVELESS
    if is_a_record or not (is_known or _could_be_cycles(model)):
        return Outcome(early, [], [])
    if run <= early.low:
        is_far_on = not is_spent and run > max(early.life / 2, 2 * _last_read(model))
        hint = f"It has run {run} cycles, of which only the early ones were read. {_FORECAST}"
        return Outcome(early, [], [hint] * is_far_on)
    raised = (
        _given_survival(early, run) if early.life and not is_spent else (early.life, early.high)
    )
    life, high = (max(model.rounded(float(each)), run) for each in raised)
    warning = (
        f"It has already lived {run} cycles, so the {early.text()} that its early cycles predict "
        f"was raised{', taking the training lives to be in cycles' * (not is_known)}. {_FORECAST}"
    )
    beyond = f"Out of domain: it is still cycling at cycle {run}, beyond the interval."
    return Outcome(Life(life, run, high), [beyond] * (not end and run > early.high), [warning])


def _could_be_cycles(model: LifeModel) -> bool:
    """Lives that mostly end before the cycles which were read are in another unit, as weeks."""
    return bool(model.cells["life"].median() > _last_read(model))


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
