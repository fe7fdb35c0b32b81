"""Li's NMC cells, as their authors' features and in their authors' split."""

import numpy as np
import pandas as pd

from analysis.benchmark.task import Task, required
from analysis.data.sets import li2024
from analysis.data.sets.registry import CellSet
from analysis.evaluation.early_data import FEATURES, EarlyData
from analysis.features.curves import log_magnitude

NAME = "nmc"
_NO_CURVES = 'Only features are published: a method needs the inputs "features".'
# Li et al.'s columns that the statistics are made from, or that repeat those.
_REPLACED = (
    *(f"{name}_deltaQ" for name in ("var", "min", "skew", "kurt")),
    *("Q_ini", "Q_initial", "capacity_fade_3_0", "var_deltaQ_dchg_3_0", "mean_deltaQ_dchg_3_0"),
)


def statistics(catalogue: pd.DataFrame) -> pd.DataFrame:
    """Severson's statistics of ΔQ(V), under our names. The authors give the kurtosis less 3."""
    return pd.DataFrame(
        {
            "log_var_dq": catalogue["var_deltaQ"].map(log_magnitude),
            "log_min_dq": catalogue["min_deltaQ"].map(log_magnitude),
            "log_skew_dq": catalogue["skew_deltaQ"].map(log_magnitude),
            "log_kurtosis_dq": (catalogue["kurt_deltaQ"] + 3).map(log_magnitude),
            "first_capacity_ah": catalogue["Q_ini"],
            "capacity_change_ah": -catalogue["capacity_fade_3_0"],
            "mean_loss_ah": -catalogue["mean_deltaQ_dchg_3_0"],
        }
    )


def task_of(nmc: CellSet) -> Task:
    further = nmc.catalogue.drop(columns=[*li2024.FACTS, *_REPLACED]).astype(float)
    # The variances go in as logarithms, like Severson's.
    further = further.assign(**np.log10(further.filter(regex="^var_")))
    features = statistics(nmc.catalogue).join(further)
    names = {"life_weeks": "life", "twins": "group", "split": "part"}
    cells = nmc.catalogue[list(names)].rename(columns=names)
    is_training = cells["part"] == "training"
    return Task(
        NAME,
        cells,
        [(cells.index[is_training], cells.index[~is_training])],
        EarlyData(cells.index, {FEATURES: lambda: features}, remedy=_NO_CURVES),
        "225 NMC cells, as features only; their authors' two tests",
        unit="weeks",
        data_sets=(nmc.name,),
    )


POSITION = 3
TASKS = {NAME: lambda folder: task_of(required(li2024, li2024.load(folder)))}
