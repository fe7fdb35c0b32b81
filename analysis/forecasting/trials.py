"""Score the forecasts on studies made by cutting cells whose lives are known."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.data.cell import Cell
from analysis.forecasting.backtest import errors_percent, held
from analysis.forecasting.results import STOP_WILL_FAIL, CellForecast, Forecast
from analysis.forecasting.sets import TrialSet
from analysis.forecasting.study import forecast

# A cell is cut between these multiples of its set's median life, whatever its own life is.
CUTS = (0.35, 1.25)
LATE_SHARE = 0.75
FIRST_REVIEW_CYCLE = 100


def draw_study(cells: TrialSet, size: int, seed: int) -> list[Cell]:
    random = np.random.default_rng([seed, *cells.name.encode()])
    names = random.permutation(cells.truth.index)[:size]
    cuts = random.uniform(*CUTS, len(names)) * cells.truth["life"].median()
    return [cells.cells[name].up_to(int(cut)) for name, cut in zip(names, cuts, strict=True)]


def without_curves(cell: Cell) -> Cell:
    """The cell as a table of capacities would give it."""
    return replace(
        cell,
        summary=cell.summary[["discharge_capacity_ah"]],
        capacity_curves_ah=cell.capacity_curves_ah.iloc[:0],
        temperature_curves_c=None,
        full_curves_ah=None,
    )


def run_trials(cells: TrialSet, size: int, seeds: Iterable[int], curves: bool) -> pd.DataFrame:
    """A row for each running cell of each study, whose target is the set's median life."""
    target, tables = round(cells.truth["life"].median()), []
    for seed in seeds:
        study = [c if curves else without_curves(c) for c in draw_study(cells, size, seed)]
        result = forecast(study, cells.end_of_life, target, backtest=False)
        band = [_in_band(cell, cells) for cell in result.cells if not cell.finished]
        tables.append(_running(result, cells.truth).assign(seed=seed, band=band))
    return pd.concat(tables, ignore_index=True).assign(set=cells.name, curves=curves, target=target)


def _in_band(forecast: CellForecast, cells: TrialSet) -> float:
    """The share of the later readings that the band holds, as far as it and the life reach."""
    if (curve := forecast.fade_curve) is None:
        return np.nan
    whole, life = cells.cells[forecast.name], cells.truth["life"][forecast.name]
    later_ah = whole.summary["discharge_capacity_ah"].dropna()
    later_ah = later_ah.loc[forecast.cycles_run + 1 : min(life - 1, curve.index[-1])]
    low, high = (np.interp(later_ah.index, curve.index, curve[e]) for e in ("low_ah", "high_ah"))
    return later_ah.between(low, high).mean()


def _running(result: Forecast, truth: pd.DataFrame) -> pd.DataFrame:
    table = result.table().join(truth, on="name")
    numbers = ["cycles_run", "cycle_life", "low", "high", "knee_cycle", "pass_probability"]
    table = table[table["finished"].eq(False)].astype(dict.fromkeys(numbers, float))
    return table[["name", *numbers, "decision", "life", "knee"]]


def scores(trials: pd.DataFrame) -> pd.Series:
    """In percent, over the cells that were given a life; the others are counted as ``declined``."""
    given = trials.dropna(subset="cycle_life")
    errors, left = errors_percent(given), (given["life"] - given["cycles_run"]).clip(lower=1)
    return pd.Series(
        {
            "forecasts": len(given),
            "declined": len(trials) - len(given),
            "error": errors.mean(),
            "late error": errors[given["cycles_run"] > LATE_SHARE * given["life"]].mean(),
            "bias": 100 * (given["cycle_life"] / given["life"] - 1).mean(),
            "held": 100 * held(given).mean(),
            "band held": 100 * given["band"].mean() if "band" in given else np.nan,
            "remaining error": 100 * ((given["cycle_life"] - given["life"]).abs() / left).mean(),
            "knee error": 100 * (given["knee_cycle"] / given["knee"] - 1).abs().mean(),
        }
    )


def calibration(trials: pd.DataFrame) -> pd.DataFrame:
    """The chances given to cells short of their target, beside the shares that reached it."""
    open_ = trials[trials["cycles_run"] + 1 < trials["target"]].dropna(subset="pass_probability")
    labels = ["to 5%", "5% to 35%", "35% to 65%", "65% to 95%", "over 95%"]
    band = pd.cut(open_["pass_probability"], [0, 0.05, 0.35, 0.65, 0.95, 1], labels=labels)
    table = pd.DataFrame(
        {"said": open_["pass_probability"], "passed": open_["life"] >= open_["target"]}
    )
    groups = (100 * table).groupby(band.rename("Chance given"), observed=True)
    return groups.mean().assign(forecasts=groups.size())


def stop_early(cells: TrialSet, reviews: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Start all cells together, and at each review stop the tests that the forecast says can stop.

    A stopped cell never finishes, so it teaches only what it had shown. The target is the median
    life. Returns each cell's ``cycles`` and ``full_cycles`` and whether its verdict was ``wrong``,
    and the forecasts of the first review.
    """
    truth, target = cells.truth, round(cells.truth["life"].median())
    stopped: dict[str, int] = {}
    passes, wrong, first = truth["life"] >= target, dict.fromkeys(truth.index, False), None
    for cycle in np.linspace(FIRST_REVIEW_CYCLE, target, reviews + 1)[:-1].astype(int).tolist():
        study = [cells.cells[name].up_to(stopped.get(name) or cycle) for name in truth.index]
        result = forecast(study, cells.end_of_life, target, backtest=False)
        first = _running(result, truth) if first is None else first
        for cell in result.cells:
            if cell.can_stop and cell.name not in stopped:
                stopped[cell.name] = cycle
                wrong[cell.name] = (cell.decision == STOP_WILL_FAIL) == passes[cell.name]
    full = truth["life"].clip(upper=target)
    cycles = pd.Series(stopped, dtype=float).reindex(truth.index)
    lengths = {"stopped": cycles.notna(), "cycles": cycles.fillna(full), "full_cycles": full}
    return truth[["life"]].assign(**lengths, wrong=pd.Series(wrong)), first
