"""Forecast a study's finished cells as if they were still running."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from analysis.forecasting.history import History
from analysis.forecasting.learning import Forecaster
from analysis.forecasting.outlook import Outlook
from analysis.forecasting.public import PublicCells

FOLDS = 5
COLUMNS = ["name", "cycles_run", "life", "cycle_life", "low", "high"]
THIRDS = ("first third", "second third", "last third")
_STAGE_WIDTH = 0.1


def backtest(histories: Mapping[str, History], public: PublicCells | None) -> pd.DataFrame:
    """Each fold is learnt anew, since a life also shapes what the running cells teach."""
    finished = [name for name, history in histories.items() if history.life and len(history.rows)]
    rows = []
    for fold in filter(None, (finished[start::FOLDS] for start in range(FOLDS))):
        forecaster = Forecaster([h for name, h in histories.items() if name not in fold], public)
        for name in fold:
            rows += [
                (name, int(outlook.cycle), histories[name].life, *outlook.whole_cycles())
                for outlook in forecaster.replay(histories[name])
            ]
    return pd.DataFrame(rows, columns=COLUMNS)


def errors_percent(trials: pd.DataFrame) -> pd.Series:
    return 100 * (trials["cycle_life"] / trials["life"] - 1).abs()


def held(trials: pd.DataFrame) -> pd.Series:
    return (trials["low"] <= trials["life"]) & (trials["life"] <= trials["high"])


def error_at_stages(trials: pd.DataFrame, running: Sequence[Outlook]) -> float | None:
    """The mean error at the shares of life that these cells have run, or else over all of life."""
    if trials.empty:
        return None
    errors = errors_percent(trials).to_numpy(float)
    if not running:
        return round(float(errors.mean()), 2)
    stages = np.array([outlook.cycle / outlook.median for outlook in running])
    gaps = stages[:, None] - (trials["cycles_run"] / trials["life"]).to_numpy(float)
    near = np.exp(-0.5 * (gaps / _STAGE_WIDTH) ** 2)
    return round(float(np.mean(near @ errors / near.sum(axis=1))), 2)


def by_third(trials: pd.DataFrame) -> pd.DataFrame:
    """The error and the intervals' coverage, by the third of its life that a cell had reached."""
    third = pd.cut(trials["cycles_run"] / trials["life"], [0, 1 / 3, 2 / 3, np.inf], labels=THIRDS)
    scores = pd.DataFrame({"error": errors_percent(trials), "held": 100 * held(trials)})
    groups = scores.groupby(third.rename("Life run"), observed=True)
    return groups.mean().assign(forecasts=groups.size())
