"""One cell's entry in a forecast: its life, its dates, its knee and what to do with its test."""

from collections.abc import Mapping, Sequence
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
    record: Record, outlooks: Mapping[str, Outlook], forecaster: Forecaster, target: int | None
) -> CellForecast:
    if record.fade.life:
        return _finished(record, record.fade.life, target)
    outlook = outlooks[record.name]
    if record.fade.on_the_brink:
        remark = "It is on the brink of the limit. If the cycler ended its test, it has finished."
        return _running(record, outlook, "extrapolation", [remark], target)
    if forecaster.is_too_young(record.history):
        remark = "It has run too few cycles to judge, so it is given the lives of the other cells."
        return _running(record, outlook, "study", [remark], target)
    sources = ["study"] * bool(forecaster.finished) + ["public cells"] * bool(forecaster.public)
    now = record.history.rows[-1]
    if not sources and (now[DEPTH] < _LEAST_DEPTH or np.exp(now[EXTRAPOLATED]) > _LONGEST_REACH):
        remark = (
            "It has faded too little to extrapolate, and no finished or public cell is like it. "
            "Forecast it again after more cycles."
        )
        return _running(record, None, "none", [remark], target)
    remark = (
        "It should far outlive every finished cell, and may age in another way, so its interval "
        "is wider."
    )
    remarks = [remark] * bool(forecaster.novelty(outlook.median) > 0.5)
    return _running(record, outlook, " and ".join(sources) or "extrapolation", remarks, target)


def _finished(record: Record, life: int, target: int | None) -> CellForecast:
    fade, passed = record.fade, target is not None and life >= target
    # A listed life may lie beyond the record, or rest on another limit.
    is_recorded = fade.capacities_ah.min() < fade.limit_ah + 0.1 * (fade.early_ah - fade.limit_ah)
    return CellForecast(
        name=record.name,
        finished=True,
        cycles_run=fade.cycles_run,
        cycle_life=life,
        low=life,
        high=life,
        remaining_cycles=0,
        remaining_days=None,
        end_date=record.schedule.date_of(life) if record.schedule else None,
        knee_cycle=knee_cycle(*fade.readings(), life) if is_recorded else None,
        pass_probability=None if target is None else float(passed),
        decision=None if target is None else results.PASSED if passed else results.FAILED,
        basis="measured" if is_recorded else "listed",
        protocol=record.history.protocol or None,
        warnings=list(record.warnings),
        fade=fade,
        fade_curve=None,
    )


def _running(
    record: Record, outlook: Outlook | None, basis: str, remarks: list[str], target: int | None
) -> CellForecast:
    """``outlook`` is None for a cell whose life cannot be known yet."""
    fade, schedule = record.fade, record.schedule
    life = low = high = remaining = days = date = knee = curve = None
    if outlook:
        life, low, high = outlook.whole_cycles()
        remaining = life - fade.cycles_run
        if schedule:
            days, date = round(remaining * schedule.days_per_cycle, 1), schedule.date_of(life)
        cycles, capacities_ah = fade.readings()
        if not fade.on_the_brink:
            curve = fade_ahead(fade, record.history, outlook)
            cycles = np.r_[cycles, curve.index[1:]]
            capacities_ah = np.r_[capacities_ah, curve["capacity_ah"].iloc[1:]]
        if len(fade.cycles) >= FEWEST_READINGS:
            knee = knee_cycle(cycles, capacities_ah, life)
    chance, decision = (None, None) if target is None else _decide(record, outlook, target)
    return CellForecast(
        name=record.name,
        finished=False,
        cycles_run=fade.cycles_run,
        cycle_life=life,
        low=low,
        high=high,
        remaining_cycles=remaining,
        remaining_days=days,
        end_date=date,
        knee_cycle=knee,
        pass_probability=chance,
        decision=decision,
        basis=basis,
        protocol=record.history.protocol or None,
        warnings=[*record.warnings, *remarks],
        fade=fade,
        fade_curve=curve,
    )


def _decide(record: Record, outlook: Outlook | None, target: int) -> tuple[float | None, str]:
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
