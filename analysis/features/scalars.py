"""Every feature that is one number for a cell. All the papers share these definitions.

Names and descriptions assume cycles 10 and 100. Another ``reference_cycle`` or ``last_cycle``
takes their place.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.data.cell import VOLTAGE_GRID_V, Cell
from analysis.data.cleaning import clean
from analysis.features import curves
from analysis.features.curves import FIRST_CYCLE, PREDICTION_CYCLE, REFERENCE_CYCLE, log_magnitude
from analysis.features.table import FeatureTable


class _NotMeasured(Exception):
    """The cell's source lacks something that a feature needs."""


@dataclass(frozen=True)
class _EarlyLife:
    """The measurements from cycle 2 to the cycle at which the prediction is made."""

    cell: Cell
    last: int
    reference: int

    @cached_property
    def _complete_series(self) -> dict[str, pd.Series]:
        summary = self.cell.summary.reindex(range(FIRST_CYCLE, self.last + 1))
        return {str(field): values for field, values in summary.dropna(axis="columns").items()}

    def series(self, field: str) -> pd.Series:
        if field not in self._complete_series:
            raise _NotMeasured
        return self._complete_series[field]

    def curve(self, table: pd.DataFrame | None, cycle: int) -> np.ndarray:
        if table is None or cycle not in table.index:
            raise _NotMeasured
        return table.loc[cycle].to_numpy()

    def q(self, cycle: int) -> np.ndarray:
        return self.curve(self.cell.capacity_curves_ah, cycle)

    def t(self, cycle: int) -> np.ndarray:
        return self.curve(self.cell.temperature_curves_c, cycle)

    @cached_property
    def dq(self) -> np.ndarray:
        return self.q(self.last) - self.q(self.reference)

    @property
    def dt(self) -> np.ndarray:
        return self.t(self.last) - self.t(self.reference)

    @property
    def capacity(self) -> pd.Series:
        return self.series("discharge_capacity_ah")

    @property
    def resistance(self) -> pd.Series:
        return self.series("internal_resistance_ohm")

    @cached_property
    def efficiency(self) -> pd.Series:
        return self.capacity / self.series("charge_capacity_ah")

    def fade_line(self, first_cycle: int) -> np.ndarray:
        """Slope and intercept (at cycle 0) of capacity against cycle number."""
        capacity = self.capacity.loc[first_cycle:]
        return np.polyfit(capacity.index, capacity, 1)

    def peak_shift(self) -> np.ndarray:
        """How the highest peak of |dQ/dV| moves: its height and its voltage."""

        def peak(cycle: int) -> np.ndarray:
            heights = np.abs(curves.incremental_capacity_ah_per_v(self.q(cycle)))
            return np.array([heights.max(), VOLTAGE_GRID_V[heights.argmax()]])

        return peak(self.last) - peak(self.reference)


def _log_mean_slope(rise: np.ndarray, run: np.ndarray) -> float:
    """Average the slopes between neighbouring grid points, skipping those with no run."""
    rises, runs = np.diff(rise), np.diff(run)
    return log_magnitude(np.mean(rises[runs != 0] / runs[runs != 0]))


class Feature(NamedTuple):
    description: str
    compute: Callable[[_EarlyLife], float | np.ndarray]


def _temperature_curve_features() -> dict[str, Feature]:
    statistics: list[tuple[str, str, str, Callable]] = [
        ("min", "c", "Minimum", np.min),
        ("max", "c", "Maximum", np.max),
        ("mean", "c", "Mean", np.mean),
        ("var", "c2", "Variance", curves.variance),
    ]
    change = "in cycle 100, minus that in cycle 10"
    moments: list[tuple[str, str, Callable]] = [
        ("cycle_10", "in cycle 10", lambda of, c: of(c.t(c.reference))),
        ("cycle_100", "in cycle 100", lambda of, c: of(c.t(c.last))),
        ("change", change, lambda of, c: of(c.t(c.last)) - of(c.t(c.reference))),
    ]
    return {
        f"tv_{short}_{moment}_{unit}": Feature(f"{word} of T(V) {when}", partial(pick, statistic))
        for moment, when, pick in moments
        for short, unit, word, statistic in statistics
    }


# fmt: off
FEATURES: dict[str, Feature] = {
    "log_var_dq": Feature(
        "log10 of the variance of ΔQ(V)", lambda c: log_magnitude(curves.variance(c.dq))),
    "log_min_dq": Feature(
        "log10 |minimum of ΔQ(V)|", lambda c: log_magnitude(c.dq.min())),
    "log_mean_dq": Feature(
        "log10 |mean of ΔQ(V)|", lambda c: log_magnitude(c.dq.mean())),
    "log_skew_dq": Feature(
        "log10 |skewness of ΔQ(V)|", lambda c: log_magnitude(curves.skewness(c.dq))),
    "log_kurtosis_dq": Feature(
        "log10 of the kurtosis of ΔQ(V)", lambda c: log_magnitude(curves.kurtosis(c.dq))),
    "log_dq_at_2v": Feature(
        "log10 |ΔQ(V)| at 2.0 V", lambda c: log_magnitude(c.dq[-1])),
    "peak_height_shift_ah_per_v": Feature(
        "Change in the height of the highest |dQ/dV| peak, cycle 10 to 100",
        lambda c: c.peak_shift()[0]),
    "peak_voltage_shift_v": Feature(
        "Change in the voltage of that peak", lambda c: c.peak_shift()[1]),
    "log_mean_dqdv": Feature(
        "log10 |mean of dQ/dV| in cycle 100",
        lambda c: _log_mean_slope(c.q(c.last), VOLTAGE_GRID_V)),
    "log_mean_dvdq": Feature(
        "log10 |mean of dV/dQ| in cycle 100",
        lambda c: _log_mean_slope(VOLTAGE_GRID_V, c.q(c.last))),
    "capacity_cycle_2_ah": Feature(
        "Discharge capacity in cycle 2", lambda c: c.capacity.iloc[0]),
    "capacity_cycle_100_ah": Feature(
        "Discharge capacity in cycle 100", lambda c: c.capacity.iloc[-1]),
    "capacity_rise_ah": Feature(
        "Highest discharge capacity minus that of cycle 2",
        lambda c: c.capacity.max() - c.capacity.iloc[0]),
    "fade_slope_ah_per_cycle": Feature(
        "Slope of a line through the capacities of cycles 2 to 100",
        lambda c: c.fade_line(FIRST_CYCLE)[0]),
    "fade_intercept_ah": Feature(
        "That line's value at cycle 0", lambda c: c.fade_line(FIRST_CYCLE)[1]),
    "late_fade_slope_ah_per_cycle": Feature(
        "Slope of a line through the capacities of cycles 91 to 100",
        lambda c: c.fade_line(c.last - 9)[0]),
    "late_fade_intercept_ah": Feature(
        "That line's value at cycle 0", lambda c: c.fade_line(c.last - 9)[1]),
    "efficiency_cycle_2": Feature(
        "Discharge capacity over charge capacity in cycle 2", lambda c: c.efficiency.iloc[0]),
    "efficiency_cycle_100": Feature(
        "The same in cycle 100", lambda c: c.efficiency.iloc[-1]),
    "log_var_efficiency": Feature(
        "log10 of its variance over cycles 2 to 100", lambda c: log_magnitude(c.efficiency.var())),
    "charge_time_min": Feature(
        "Mean charge time of cycles 2 to 6", lambda c: c.series("charge_time_min").loc[:6].mean()),
    "resistance_cycle_2_ohm": Feature(
        "Internal resistance in cycle 2", lambda c: c.resistance.iloc[0]),
    "resistance_cycle_100_ohm": Feature(
        "Internal resistance in cycle 100", lambda c: c.resistance.iloc[-1]),
    "min_resistance_ohm": Feature(
        "Lowest internal resistance of cycles 2 to 100", lambda c: c.resistance.min()),
    "max_resistance_ohm": Feature(
        "Highest internal resistance of cycles 2 to 100", lambda c: c.resistance.max()),
    "resistance_change_ohm": Feature(
        "Internal resistance in cycle 100 minus that in cycle 2",
        lambda c: c.resistance.iloc[-1] - c.resistance.iloc[0]),
    "max_temperature_c": Feature(
        "Highest temperature in cycles 2 to 100", lambda c: c.series("max_temperature_c").max()),
    "min_temperature_c": Feature(
        "Lowest temperature in cycles 2 to 100", lambda c: c.series("min_temperature_c").min()),
    "max_cycle_mean_temperature_c": Feature(
        "Highest of those cycles' mean temperatures",
        lambda c: c.series("mean_temperature_c").max()),
    "min_cycle_mean_temperature_c": Feature(
        "Lowest of those cycles' mean temperatures",
        lambda c: c.series("mean_temperature_c").min()),
    "temperature_sum_c": Feature(
        "Sum of those cycles' mean temperatures", lambda c: c.series("mean_temperature_c").sum()),
    "temperature_integral_c_min": Feature(
        "Temperature integrated over time, cycles 2 to 100",
        lambda c: c.series("temperature_integral_c_min").sum()),
    "warming_c": Feature(
        "Median over cycles 2 to 100 of the highest minus the lowest temperature",
        lambda c: (c.series("max_temperature_c") - c.series("min_temperature_c")).median()),
    "log_var_dt": Feature(
        "log10 of the variance of ΔT(V)", lambda c: log_magnitude(curves.variance(c.dt))),
    "log_min_dt": Feature(
        "log10 |minimum of ΔT(V)|", lambda c: log_magnitude(c.dt.min())),
    "log_skew_dt": Feature(
        "log10 |skewness of ΔT(V)|", lambda c: log_magnitude(curves.skewness(c.dt))),
    "log_kurtosis_dt": Feature(
        "log10 of the kurtosis of ΔT(V)", lambda c: log_magnitude(curves.kurtosis(c.dt))),
    "log_mean_dqdt": Feature(
        "log10 |mean of dQ/dT| in cycle 100", lambda c: _log_mean_slope(c.q(c.last), c.t(c.last))),
    **_temperature_curve_features(),
}
# fmt: on


def scalar_features(cell: Cell, last_cycle: int = PREDICTION_CYCLE) -> dict[str, float]:
    """Clean the cell up to ``last_cycle``, and compute each feature that it can supply."""
    return features_as_given(clean(cell, last_cycle), last_cycle)


def features_as_given(
    cell: Cell,
    last_cycle: int = PREDICTION_CYCLE,
    names: Iterable[str] = FEATURES,
    reference_cycle: int = REFERENCE_CYCLE,
) -> dict[str, float]:
    """Compute the features without cleaning the cell."""
    life = _EarlyLife(cell, last_cycle, reference_cycle)
    values = {}
    for name in names:
        try:
            values[name] = float(FEATURES[name].compute(life))
        except _NotMeasured:
            continue
    return values


SCALARS = FeatureTable("scalars", scalar_features)
UNCLEANED_SCALARS = FeatureTable("uncleaned_scalars", features_as_given)
