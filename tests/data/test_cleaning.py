from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.data.cleaning import clean
from tests.support.cells import made_up_cell


def with_capacities(values):
    summary = pd.DataFrame({"discharge_capacity_ah": values}, range(1, len(values) + 1))
    return replace(made_up_cell(len(values)), summary=summary)


def test_a_spike_is_interpolated_and_recorded():
    cleaned = clean(with_capacities([1.0, 1.0, 1.0, 2.9, 1.02, 1.02, 1.02]), 7)
    assert cleaned.summary.loc[4, "discharge_capacity_ah"] == pytest.approx(1.01)
    [repair] = cleaned.repairs
    assert repair[:4] == ("discharge_capacity_ah", 4, "spike", 2.9)


def test_a_sound_cell_is_left_alone():
    cell = made_up_cell()
    cleaned = clean(cell, 100)
    assert cleaned.repairs == ()
    assert cleaned.capacity_curves_ah.equals(cell.capacity_curves_ah)


@given(st.integers(10, 30), st.integers(0, 2), st.floats(0.2, 30))
def test_nothing_after_the_last_cycle_matters(last_cycle, spike_before, factor):
    cell = made_up_cell(40)
    cell.capacity_curves_ah.loc[last_cycle - spike_before] *= 5
    before = clean(cell, last_cycle).capacity_curves_ah.copy()
    cell.capacity_curves_ah.loc[last_cycle + 1 :] *= factor
    assert clean(cell, last_cycle).capacity_curves_ah.equals(before)
    assert before.to_numpy().max() < 1.1


def test_the_rules_find_the_known_defects(mirror):
    repairs = [(name, r) for name, cell in mirror.cells.items() for r in clean(cell, 150).repairs]

    def found(field):
        return {(name, r.cycle) for name, r in repairs if r.field == field}

    assert found("discharge_capacity_ah") >= {("b1c0", 12), ("b1c18", 40)}
    assert found("charge_time_min") >= {("b1c5", 13), ("b1c14", 13), ("b1c15", 13)}
    assert len(found("internal_resistance_ohm")) == 10
    broken = "b1c0:12 b1c3:12 b1c4:12 b1c20:13 b1c21:13 b1c36:73 b2c40:74 b2c27:119 b1c40:141"
    broken += " b1c37:143 b1c42:143 b1c26:144 b1c31:146"
    assert {f"{name}:{cycle}" for name, cycle in found("capacity_curves_ah")} >= set(broken.split())
    for name, cycle in found("capacity_curves_ah"):
        measured = mirror.cells[name].capacity_curves_ah
        neighbours = measured.loc[cycle - 3 : cycle + 3].median()
        assert (measured.loc[cycle] - neighbours).abs().max() > 0.04, "a sound curve was replaced"
    assert all(np.isfinite(r.replacement) for _, r in repairs if r.rule != "empty cycle")
