import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analysis.data.cell import VOLTAGE_GRID_V, curve_table
from analysis.features import ageing, areas, horizons, per_cycle, phase_space, shifts
from analysis.features.layout import TERMS, a123_layout
from tests.support.cells import lfp_curve_ah, made_up_cell


def test_area_loss_by_hand():
    cell = made_up_cell(20)
    cell.capacity_curves_ah.loc[:] = lfp_curve_ah()
    cell.capacity_curves_ah.loc[20] -= 0.01
    assert areas.area_loss_ah_v(cell, 10, 20) == pytest.approx(0.01 * 1.5)


def test_area_loss_of_b1c20(bundled):
    losses = bundled.table(areas.AREA_LOSSES)
    assert losses.loc["b1c20", "area_loss_ah_v@100"] == pytest.approx(0.0492, abs=5e-5)
    assert losses.drop("b2c1").abs().max(axis=None) < 0.3, "a broken curve got through"


@given(st.integers(8, 20))
def test_the_table_of_areas_equals_cleaning_at_each_cycle(broken_cycle):
    cell = made_up_cell(20)
    cell.capacity_curves_ah.loc[broken_cycle] *= 30
    one_by_one = [areas.area_loss_ah_v(cell, 10, cycle) for cycle in range(11, 21)]
    assert list(areas.area_losses(cell).values()) == pytest.approx(one_by_one)


def test_cycle_statistics():
    cell = made_up_cell()
    values, curve = per_cycle.cycle_statistics(cell), cell.capacity_curves_ah.loc[50]
    assert len(values) == 14 * 99
    assert values["qv_skew@50"] == pytest.approx(stats.skew(curve))
    assert values["dqdv_area@50"] == pytest.approx(-curve.iloc[-1], rel=1e-4)


def test_delay_vector_and_denoising():
    assert phase_space.last_delay_vector(np.arange(1, 101)).tolist() == [100, 97, 94, 91, 88, 85]
    line = np.linspace(1.08, 1.07, 99)
    noisy = line + 5e-4 * (-1) ** np.arange(99)
    assert np.std(phase_space.denoised(noisy) - line) < np.std(noisy - line) / 2


def test_trends_recover_a_known_course():
    cycles = np.arange(2, 101)
    progress = (cycles - 55) / 45
    course = -0.004 * progress - 0.001 * progress**2 - 0.003 * np.exp(-(cycles - 2) / 6)
    curves = lfp_curve_ah(1.0) + course[:, None]
    curves[40] += 0.02  # One odd cycle must not matter.
    found = ageing.ageing_features(curve_table(curves, cycles), a123_layout(100))
    terms = [found[f"{term}_band5"] for term in TERMS]
    assert terms == pytest.approx([-0.004, -0.001, -0.003], rel=0.01)


@given(st.floats(0.8, 3), st.floats(-0.03, 0.03))
def test_trends_ignore_capacity_and_contact_resistance(factor, drop_v):
    curves = made_up_cell().capacity_curves_ah
    moved = [np.interp(-VOLTAGE_GRID_V - drop_v, -VOLTAGE_GRID_V, row) for row in curves.to_numpy()]
    before = ageing.ageing_features(curves, a123_layout(100))
    after = ageing.ageing_features(
        curve_table(factor * np.array(moved), curves.index), a123_layout(100)
    )
    for name in (ageing.SPREAD, *ageing.term_columns(before, "slope")):
        assert after[name] == pytest.approx(before[name], rel=0.01, abs=1e-5)
    assert after["plateau_v"] == pytest.approx(before["plateau_v"] - drop_v, abs=1e-3)


def test_the_disturbances_do_what_they_say(bundled):
    plain = horizons.at_horizon(bundled.table(horizons.HORIZONS), 100)
    moved = bundled.table(shifts.SHIFTED)
    stored, loose = (shifts.after_shift(moved, name) for name in ("storage", "contact"))
    assert np.allclose(stored["capacity_ah"], 0.98 * plain["capacity_ah"])
    assert np.allclose(loose["plateau_v"], plain["plateau_v"] - 0.02, atol=5e-4)
