"""The features that Xu's methods are given: as the released code computes them, or cleaned."""

import numpy as np
import pandas as pd

from analysis.evaluation.splits import severson_split
from analysis.features import per_cycle, sets, unrepaired
from analysis.features.curves import FIRST_CYCLE, PREDICTION_CYCLE, ZERO_STAND_IN
from analysis.features.dataset import Dataset
from analysis.features.scalars import UNCLEANED_SCALARS

# The released code's "integral of temperature" goes under the name of our sum, which it resembles.
TEMPERATURE_INTEGRAL = "temperature_sum_c"
FULL_SET = tuple(sets.STAND_INS.get(name, name) for name in sets.SEVERSON_FULL)
PUBLISHED_EIGHT = (
    "log_var_dq",
    "log_min_dq",
    "log_mean_dq",
    "late_fade_slope_ah_per_cycle",
    "capacity_cycle_2_ah",
    "capacity_cycle_100_ah",
    "min_resistance_ohm",
    "resistance_change_ohm",
)
# What the released code calls the late fade's slope is that line's intercept.
CODES_EIGHT = tuple(
    name.replace("late_fade_slope_ah_per_cycle", "late_fade_intercept_ah")
    for name in PUBLISHED_EIGHT
)
# The code numbers each fitted stretch from 1, so an intercept is the value one cycle before it.
_LINE_ORIGINS = {"fade": FIRST_CYCLE - 1, "late_fade": PREDICTION_CYCLE - 10}


def training_target(data: Dataset) -> pd.Series:
    """log10 of each training cell's life."""
    return np.log10(data.catalogue.loc[severson_split(data.catalogue)["train"], "cycle_life"])


def as_logs(features: pd.DataFrame) -> pd.DataFrame:
    """log10 of each magnitude, as the released code has it."""
    logs = np.log10(features.abs().replace(0, ZERO_STAND_IN))
    return logs.assign(**features.filter(regex="^log_"))


def domain_features(data: Dataset, cleaned: bool = False) -> pd.DataFrame:
    """The 20 domain features, as logarithms. The capacity spikes stay in unless ``cleaned``."""
    mended = data.features()
    table = (mended if cleaned else data.table(UNCLEANED_SCALARS))[list(sets.XU_DOMAIN)].copy()
    # The code skips resistances of zero, which leaves the same minimum as mending them.
    table["min_resistance_ohm"] = mended["min_resistance_ohm"]
    table[TEMPERATURE_INTEGRAL] = data.table(unrepaired.TEMPERATURE_AREA)["temperature_area_c"]
    for line, origin in _LINE_ORIGINS.items():
        table[f"{line}_intercept_ah"] += origin * table[f"{line}_slope_ah_per_cycle"]
    return as_logs(table)


def local_features(data: Dataset, cleaned: bool = False) -> sets.Selection:
    """Each cycle's statistics, channel after channel. Broken curves stay in unless ``cleaned``."""
    values, lacking = per_cycle.local_features(data.table(per_cycle.CYCLE_STATISTICS))
    if not cleaned:
        broken = data.table(unrepaired.BROKEN_CYCLE_STATISTICS)
        values = unrepaired.with_broken_cycles(values, broken)
    return sets.Selection(values, lacking)


def hybrid_inputs(data: Dataset) -> sets.Selection:
    """What the released code gives the hybrid: the local features, and then its eight others."""
    local, lacking = local_features(data)
    return sets.Selection(local.join(domain_features(data)[list(CODES_EIGHT)]), lacking)
