"""The features that each paper uses, and what becomes of them when a source lacks some."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from analysis.features.scalars import FEATURES

SEVERSON_VARIANCE = ("log_var_dq",)
SEVERSON_DISCHARGE = (
    "log_var_dq",
    "log_min_dq",
    "log_skew_dq",
    "log_kurtosis_dq",
    "capacity_cycle_2_ah",
    "capacity_rise_ah",
)
SEVERSON_FULL = (
    "log_var_dq",
    "log_min_dq",
    "fade_slope_ah_per_cycle",
    "fade_intercept_ah",
    "capacity_cycle_2_ah",
    "charge_time_min",
    "temperature_integral_c_min",
    "min_resistance_ohm",
    "resistance_change_ohm",
)

# Of two correlated features the earlier stays. This is the order of Alipour's Table 1, except that
# the variance comes first, since the paper kept it.
ALIPOUR_ORIGINAL = (
    "log_var_dq",
    "log_min_dq",
    "log_mean_dq",
    "log_skew_dq",
    "log_kurtosis_dq",
    "fade_slope_ah_per_cycle",
    "fade_intercept_ah",
    "late_fade_slope_ah_per_cycle",
    "late_fade_intercept_ah",
    "capacity_cycle_2_ah",
    "capacity_rise_ah",
    "capacity_cycle_100_ah",
    "charge_time_min",
    "max_temperature_c",
    "min_temperature_c",
    "temperature_integral_c_min",
    "resistance_cycle_2_ohm",
    "min_resistance_ohm",
    "resistance_change_ohm",
)
ALIPOUR_ADDED = (
    "log_var_dt",
    "log_mean_dvdq",
    "log_mean_dqdt",
    "log_mean_dqdv",
    "efficiency_cycle_2",
    "efficiency_cycle_100",
    "log_var_efficiency",
)
ALIPOUR = (*ALIPOUR_ORIGINAL, *ALIPOUR_ADDED)

ZHANG = (
    "charge_time_min",
    "log_min_dq",
    "log_var_dq",
    "log_skew_dq",
    "log_kurtosis_dq",
    "peak_height_shift_ah_per_v",
    "peak_voltage_shift_v",
    "log_min_dt",
    "log_var_dt",
    "log_skew_dt",
    "log_kurtosis_dt",
    *(name for name in FEATURES if name.startswith("tv_")),
    "fade_slope_ah_per_cycle",
    "fade_intercept_ah",
    "capacity_cycle_2_ah",
    "capacity_cycle_100_ah",
    "capacity_rise_ah",
    "min_resistance_ohm",
    "max_resistance_ohm",
    "resistance_cycle_2_ohm",
    "resistance_cycle_100_ohm",
    "resistance_change_ohm",
)

# Xu's released code takes its three temperature features from the cycles' mean temperatures.
XU_DOMAIN = (
    "log_var_dq",
    "log_min_dq",
    "log_mean_dq",
    "log_skew_dq",
    "log_kurtosis_dq",
    "log_dq_at_2v",
    "fade_slope_ah_per_cycle",
    "fade_intercept_ah",
    "late_fade_slope_ah_per_cycle",
    "late_fade_intercept_ah",
    "capacity_cycle_2_ah",
    "capacity_cycle_100_ah",
    "capacity_rise_ah",
    "charge_time_min",
    "max_cycle_mean_temperature_c",
    "min_cycle_mean_temperature_c",
    "temperature_sum_c",
    "resistance_cycle_2_ohm",
    "min_resistance_ohm",
    "resistance_change_ohm",
)

_BY_PAPER = {
    "Severson": (*SEVERSON_DISCHARGE, *SEVERSON_FULL),
    "Alipour": ALIPOUR,
    "Zhang": ZHANG,
    "Xu": XU_DOMAIN,
}

# Another measured feature, under its own name, may serve in place of one that is absent.
STAND_INS = {"temperature_integral_c_min": "temperature_sum_c"}
_STAND_IN_NOTE = "A sum of mean temperatures stands in for their integral, which needs time series."


class Selection(NamedTuple):
    """The features of a set that a source has. ``lacking`` says what it has not, or is empty."""

    values: pd.DataFrame
    lacking: str


def select(features: pd.DataFrame, names: Iterable[str]) -> Selection:
    """Pick a named set from a table. A feature counts only if every cell has it."""
    names = list(names)
    if unknown := [name for name in names if name not in FEATURES]:
        raise KeyError(f"No such features: {', '.join(unknown)}")
    available = set(features.dropna(axis="columns"))
    chosen, notes = [], []
    for name in names:
        if name in available:
            chosen.append(name)
        elif STAND_INS.get(name) in available:
            chosen.append(STAND_INS[name])
            notes.append(_STAND_IN_NOTE)
    if absent := len(names) - len(chosen):
        notes.insert(0, f"The source lacks {absent} of the {len(names)} features.")
    return Selection(features[chosen], " ".join(notes))


def describe(features: pd.DataFrame) -> pd.DataFrame:
    """Every feature: what it is, which papers use it, and whether this table has it."""
    available = set(features.dropna(axis="columns"))
    rows = {
        name: {
            "definition": feature.description,
            "used by": ", ".join(paper for paper, used in _BY_PAPER.items() if name in used) or "–",
            "here": "yes" if name in available else "absent",
        }
        for name, feature in FEATURES.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("feature")
