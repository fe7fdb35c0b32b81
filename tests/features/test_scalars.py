from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analysis.data.cell import curve_table
from analysis.features import sets
from analysis.features.defects import loose_thermocouples
from analysis.features.scalars import FEATURES, scalar_features
from tests.support.cells import made_up_cell

# Computed independently from the mirror, for b1c1, b2c0 and b3c0.
REFERENCE = {
    "log_var_dq": (-5.013824, -2.745273, -4.244709),
    "log_min_dq": (-1.958607, -0.868317, -1.632271),
    "log_mean_dq": (-2.387359, -1.146674, -1.995639),
    "log_skew_dq": (-0.366290, -0.310798, -0.708936),
    "log_kurtosis_dq": (0.295058, 0.325834, 0.262071),
    "capacity_cycle_2_ah": (1.075301, 1.070054, 1.067455),
    "capacity_rise_ah": (0.009288, 0.003530, 0.003916),
    "fade_intercept_ah": (1.080965, 1.078839, 1.070659),
    "charge_time_min": (13.409150, 10.244165, 10.044531),
    "min_resistance_ohm": (0.016764, 0.016424, 0.015180),
}


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_values(bundled, name):
    values = bundled.features().loc[["b1c1", "b2c0", "b3c0"], name]
    assert values.tolist() == pytest.approx(REFERENCE[name], abs=2e-6)


def test_the_sets_have_the_papers_sizes(bundled):
    named = (sets.ALIPOUR, sets.ZHANG, sets.XU_DOMAIN, sets.SEVERSON_FULL)
    assert [len(names) for names in named] == [26, 33, 20, 9]
    selections = [sets.select(bundled.features(), names) for names in named]
    assert [selection.values.shape[1] for selection in selections] == [24, 17, 20, 9]
    assert [bool(selection.lacking) for selection in selections] == [True, True, False, True]


def test_loose_thermocouples(bundled):
    assert set(loose_thermocouples(bundled.features())) == {"b1c3", "b1c31", "b3c4", "b3c29"}


@given(st.floats(0.5, 20), st.floats(0.002, 0.05))
def test_scaling_the_capacity_shifts_the_logs_and_keeps_the_shape(factor, sag_v):
    plain = scalar_features(made_up_cell(sag_v=sag_v))
    scaled = scalar_features(made_up_cell(sag_v=sag_v, capacity_ah=1.06 * factor))
    assert scaled["log_var_dq"] - plain["log_var_dq"] == pytest.approx(
        2 * np.log10(factor), abs=1e-9
    )
    assert scaled["log_kurtosis_dq"] == pytest.approx(plain["log_kurtosis_dq"])
    assert "min_resistance_ohm" not in plain


@pytest.mark.parametrize("name", ["b2c0", "b2c11", "b2c20"])
def test_temperature_features_on_real_curves(mirror, temperature_curves, name):
    curves_c = temperature_curves[name].astype(float)
    cell = replace(
        mirror.cells[name], temperature_curves_c=curve_table(curves_c, np.arange(2, 101))
    )
    early, late = curves_c[8], curves_c[98]
    change = stats.describe(late - early)
    steps_ah, steps_c = np.diff(cell.capacity_curves_ah.loc[100]), np.diff(late)
    logs = {
        "log_var_dt": change.variance,
        "log_min_dt": change.minmax[0],
        "log_skew_dt": change.skewness,
        "log_kurtosis_dt": change.kurtosis + 3,
        "log_mean_dqdt": np.mean([q / t for q, t in zip(steps_ah, steps_c, strict=True) if t]),
    }
    expected = {key: np.log10(abs(value)) for key, value in logs.items()}
    for word, statistic in {"min": min, "max": max, "mean": np.mean, "var": stats.tvar}.items():
        unit = "c2" if word == "var" else "c"
        expected[f"tv_{word}_cycle_10_{unit}"] = statistic(early)
        expected[f"tv_{word}_cycle_100_{unit}"] = statistic(late)
        expected[f"tv_{word}_change_{unit}"] = statistic(late) - statistic(early)
    features = scalar_features(cell)
    assert {key: features[key] for key in expected} == pytest.approx(expected)
    assert set(FEATURES) - set(features) == {"temperature_integral_c_min"}
