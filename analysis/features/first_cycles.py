"""What Severson's classifiers read: the usual features, from the first five cycles only."""

from analysis.data.cell import Cell
from analysis.data.cleaning import clean
from analysis.features.scalars import features_as_given
from analysis.features.table import FeatureTable

LAST_CYCLE = 5
# As elsewhere, "cycle 100" in a name stands for the last cycle that is read.
_NAMES = (
    *("log_var_dq", "log_min_dq", "log_mean_dq", "log_skew_dq", "log_kurtosis_dq", "log_dq_at_2v"),
    *("fade_slope_ah_per_cycle", "fade_intercept_ah"),
    *("capacity_cycle_2_ah", "capacity_rise_ah", "capacity_cycle_100_ah"),
    *("max_temperature_c", "min_temperature_c", "temperature_sum_c", "temperature_integral_c_min"),
    *("resistance_cycle_2_ohm", "min_resistance_ohm", "resistance_change_ohm", "charge_time_min"),
)


def first_cycles_as_given(cell: Cell) -> dict[str, float]:
    """ΔQ(V) is cycle 5's curve minus cycle 4's."""
    return features_as_given(cell, LAST_CYCLE, _NAMES, reference_cycle=LAST_CYCLE - 1)


def first_cycles(cell: Cell) -> dict[str, float]:
    return first_cycles_as_given(clean(cell, LAST_CYCLE))


FIRST_CYCLES = FeatureTable("first_cycles", first_cycles)
UNCLEANED_FIRST_CYCLES = FeatureTable("uncleaned_first_cycles", first_cycles_as_given)
