"""One cell's entry in a forecast: its life, its dates, its knee and what to do with its test."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.forecasting import results
from analysis.forecasting.curve import FEWEST_READINGS, fade_ahead, knee_cycle
from analysis.forecasting.history import DEPTH, EXTRAPOLATED
from analysis.forecasting.learning import Forecaster
from analysis.forecasting.outlook import Outlook
from analysis.forecasting.records import Record
from analysis.forecasting.results import SURE, CellForecast

# A forecast is never certain.
_SUREST = 0.999
# With nothing to learn from, a fade is extrapolated only if it has begun, and only so far.
_LEAST_DEPTH, _LONGEST_REACH = 0.02, 25
_LISTED, _NO_BASIS = "listed", "none"


def outlooks_of(records: Sequence[Record], forecaster: Forecaster) -> dict[str, Outlook]:
    running = [record for record in records if not record.fade.life]
    learnt = iter(forecaster.forecast([r.history for r in running if not r.fade.on_the_brink]))
    return {
        record.name: Outlook.on_the_brink(record.fade.cycles_run)
        if record.fade.on_the_brink
        else replace(next(learnt), alive_at=record.alive_at)
        for record in running
    }


def entry_of(
    record: Record, outlook: Outlook | None, forecaster: Forecaster, target: int | None
) -> CellForecast:
    """A finished cell has no ``outlook``."""
    fade, schedule = record.fade, record.schedule
    basis, remarks = _basis(record, outlook, forecaster)
    outlook = None if basis == _NO_BASIS else outlook
    life = low = high = fade.life
    remaining, days, curve = 0 if fade.life else None, None, None
    cycles, capacities_ah = fade.readings()
    if outlook:
        life, low, high = outlook.whole_cycles()
        remaining = life - fade.cycles_run
        days = round(remaining * schedule.days_per_cycle, 1) if schedule else None
        if not fade.on_the_brink:
            curve = fade_ahead(fade, record.history, outlook)
            cycles = np.r_[cycles, curve.index[1:]]
            capacities_ah = np.r_[capacities_ah, curve["capacity_ah"].iloc[1:]]
    has_shape = basis != _LISTED and len(fade.cycles) >= FEWEST_READINGS
    chance, decision = (None, None) if target is None else _decide(record, outlook, target)
    return CellForecast(
        name=record.name,
        finished=bool(fade.life),
        cycles_run=fade.cycles_run,
        cycle_life=life,
        low=low,
        high=high,
        remaining_cycles=remaining,
        remaining_days=days,
        end_date=schedule.date_of(life) if life and schedule else None,
        knee_cycle=knee_cycle(cycles, capacities_ah, life) if life and has_shape else None,
        pass_probability=chance,
        decision=decision,
        basis=basis,
        protocol=record.history.protocol or None,
        warnings=[*record.warnings, *remarks],
        fade=fade,
        fade_curve=curve,
    )


def _basis(
    record: Record, outlook: Outlook | None, forecaster: Forecaster
) -> tuple[str, list[str]]:
    """What the cell's life rests on, and any remark on that."""
    fade = record.fade
    if outlook is None:
        # A listed life may lie beyond the record, or rest on another limit.
        near_ah = fade.limit_ah + 0.1 * (fade.early_ah - fade.limit_ah)
        return "measured" if fade.capacities_ah.min() < near_ah else _LISTED, []
    if fade.on_the_brink:
        remark = "It is on the brink of the limit. If the cycler ended its test, it has finished."
        return "extrapolation", [remark]
    if forecaster.is_too_young(record.history):
        remark = "It has run too few cycles to judge, so it is given the lives of the other cells."
        return "study", [remark]
    sources = ["study"] * bool(forecaster.finished) + ["public cells"] * bool(forecaster.public)
    now = record.history.rows[-1]
    if not sources and (now[DEPTH] < _LEAST_DEPTH or np.exp(now[EXTRAPOLATED]) > _LONGEST_REACH):
        remark = (
            "It has faded too little to extrapolate, and no finished or public cell is like it. "
            "Forecast it again after more cycles."
        )
        return _NO_BASIS, [remark]
    remark = (
        "It should far outlive every finished cell, and may age in another way, so its interval "
        "is wider."
    )
    is_novel = bool(forecaster.novelty(outlook.median) > 0.5)
    return " and ".join(sources) or "extrapolation", [remark] * is_novel


def _decide(record: Record, outlook: Outlook | None, target: int) -> tuple[float | None, str]:
    if life := record.fade.life:
        return (1.0, results.PASSED) if life >= target else (0.0, results.FAILED)
    # The life is the first cycle under the limit, so it is at least the next one.
    alive_at = record.fade.readings()[0][-1] if record.fade.unsettled else record.alive_at
    if alive_at + 1 >= target:
        return 1.0, results.STOP_PASSED
    if outlook is None:
        return None, results.KEEP_RUNNING
    chance = round(float(outlook.chance_of_reaching(target - 0.5).clip(1 - _SUREST, _SUREST)), 3)
    if record.fade.unsettled:
        return chance, results.KEEP_RUNNING
    if chance >= SURE:
        return chance, results.STOP_WILL_PASS
    return chance, results.STOP_WILL_FAIL if round(1 - chance, 3) >= SURE else results.KEEP_RUNNING
