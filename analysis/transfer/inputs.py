"""The papers' features, as far as two check-ups of the NCA and NMC cells supply them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.data.cell import Cell
from analysis.data.sets.li2024 import FACTS
from analysis.features.curves import PREDICTION_CYCLE, kurtosis, log_magnitude, skewness, variance

VARIANCE, MEAN_LOSS = "log_var_dq", "mean_loss_ah"
# The change in capacity stands for the paper's rise to the highest, which needs every cycle.
DISCHARGE = (
    VARIANCE,
    "log_min_dq",
    "log_skew_dq",
    "log_kurtosis_dq",
    "first_capacity_ah",
    "capacity_change_ah",
)
CONDITIONS = (
    "chamber_temperature_c",
    "highest_state_of_charge",
    "depth_of_discharge",
    "charge_rate_c",
    "discharge_rate_c",
)
# Li et al.'s columns that the statistics are made from, or that repeat those.
_NMC_STATISTICS = (
    *(f"{name}_deltaQ" for name in ("var", "min", "skew", "kurt")),
    *("Q_ini", "Q_initial", "capacity_fade_3_0", "var_deltaQ_dchg_3_0", "mean_deltaQ_dchg_3_0"),
)


def check_up_statistics(cell: Cell) -> dict[str, float]:
    """The statistics of the second discharge minus the first, over the cell's own voltages."""
    assert cell.full_curves_ah is not None
    first_ah, second_ah = cell.full_curves_ah.to_numpy()[:2]
    change_ah, capacities_ah = second_ah - first_ah, cell.summary["discharge_capacity_ah"]
    shape = variance(change_ah), change_ah.min(), skewness(change_ah), kurtosis(change_ah)
    values = *map(log_magnitude, shape), capacities_ah.iloc[0], capacities_ah.diff().iloc[1]
    # Xiong's lost area is this mean times the width of the window.
    return dict(zip(DISCHARGE, values, strict=True)) | {MEAN_LOSS: -change_ah.mean()}


def log_span(cell: Cell) -> float:
    """log10 of the charge throughput, in Ah, between the first two check-ups."""
    return float(np.log10(cell.summary["throughput_ah"].diff().iloc[1]))


def without_span(cell: Cell) -> Cell:
    """Give the two check-ups the same cycle numbers in every cell, which hides their distance."""
    assert cell.full_curves_ah is not None
    cycles = pd.Index([1, PREDICTION_CYCLE], name="cycle")
    return replace(
        cell,
        summary=cell.summary[["discharge_capacity_ah"]].set_axis(cycles),
        capacity_curves_ah=cell.capacity_curves_ah.set_axis(cycles),
        full_curves_ah=cell.full_curves_ah.set_axis(cycles),
    )


def nmc_statistics(catalogue: pd.DataFrame) -> pd.DataFrame:
    """The same statistics from Li et al.'s table, which gives the kurtosis less 3."""
    shape = [catalogue[f"{name}_deltaQ"] for name in ("var", "min", "skew")]
    logs = [column.map(log_magnitude) for column in (*shape, catalogue["kurt_deltaQ"] + 3)]
    columns = *logs, catalogue["Q_ini"], -catalogue["capacity_fade_3_0"]
    table = pd.DataFrame(dict(zip(DISCHARGE, columns, strict=True)))
    return table.assign(**{MEAN_LOSS: -catalogue["mean_deltaQ_dchg_3_0"]})


def nmc_further_features(catalogue: pd.DataFrame) -> pd.DataFrame:
    """All the others that Li et al. give, with the variances as logarithms, like Severson's."""
    table = catalogue.drop(columns=[*FACTS, *_NMC_STATISTICS]).astype(float)
    return table.assign(**np.log10(table.filter(regex="^var_")))
