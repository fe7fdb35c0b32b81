"""Features in words, short enough for an axis or a table."""

from analysis.features.scalars import FEATURES

_SHORT = {
    "log_var_dq": "Variance of ΔQ(V), log",
    "log_min_dq": "Minimum of ΔQ(V), log",
    "log_mean_dq": "Mean of ΔQ(V), log",
    "log_skew_dq": "Skewness of ΔQ(V), log",
    "log_kurtosis_dq": "Kurtosis of ΔQ(V), log",
    "log_dq_at_2v": "ΔQ at 2.0 V, log",
    "peak_height_shift_ah_per_v": "Shift in dQ/dV peak height",
    "peak_voltage_shift_v": "Shift in dQ/dV peak voltage",
    "log_mean_dqdv": "Mean dQ/dV, log",
    "log_mean_dvdq": "Mean dV/dQ, log",
    "capacity_cycle_2_ah": "Capacity, cycle 2",
    "capacity_cycle_100_ah": "Capacity, cycle 100",
    "capacity_rise_ah": "Capacity rise after cycle 2",
    "fade_slope_ah_per_cycle": "Slope of the fade line",
    "fade_intercept_ah": "Intercept of the fade line",
    "late_fade_slope_ah_per_cycle": "Slope of the late fade line",
    "late_fade_intercept_ah": "Intercept of the late fade line",
    "efficiency_cycle_2": "Charge efficiency, cycle 2",
    "efficiency_cycle_100": "Charge efficiency, cycle 100",
    "log_var_efficiency": "Variance of efficiency, log",
    "charge_time_min": "Early charge time",
    "resistance_cycle_2_ohm": "Resistance, cycle 2",
    "resistance_cycle_100_ohm": "Resistance, cycle 100",
    "min_resistance_ohm": "Lowest resistance",
    "max_resistance_ohm": "Highest resistance",
    "resistance_change_ohm": "Change in resistance",
    "max_temperature_c": "Highest temperature",
    "min_temperature_c": "Lowest temperature",
    "max_cycle_mean_temperature_c": "Highest mean temperature",
    "min_cycle_mean_temperature_c": "Lowest mean temperature",
    "temperature_sum_c": "Sum of mean temperatures",
    "temperature_integral_c_min": "Temperature integral",
    "warming_c": "Warming within a cycle",
    "log_var_dt": "Variance of ΔT(V), log",
    "log_min_dt": "Minimum of ΔT(V), log",
    "log_skew_dt": "Skewness of ΔT(V), log",
    "log_kurtosis_dt": "Kurtosis of ΔT(V), log",
    "log_mean_dqdt": "Mean dQ/dT, log",
}


def feature_label(name: str) -> str:
    """A name that is not a shared feature's is returned as it is."""
    return _SHORT.get(name) or (FEATURES[name].description if name in FEATURES else name)
