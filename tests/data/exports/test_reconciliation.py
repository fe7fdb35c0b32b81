"""A witness that disagrees is named, with the size of the gap and with what was used."""

import ast
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from analysis import CycleLifeError
from analysis.data import exports
from tests.support.cycler import (
    BARE,
    CHARGE,
    CURRENT,
    CYCLE,
    DATE,
    DISCHARGE,
    STEP,
    STEP_TIME,
    TIME,
    VOLTAGE,
    Cycler,
    assert_true_capacities,
)

CYCLER = Cycler().cycles(3)
TABLE = CYCLER.table()
COUNTED = [*BARE, CYCLE, CHARGE, DISCHARGE]


def without_hours(seconds):
    return [f"{s % 3600 // 60:02.0f}:{s % 60:04.1f}" for s in seconds.round(1)]


def test_a_sound_export_has_no_warning(read):
    assert not read(TABLE).warnings


def test_a_current_that_is_off_in_one_cycle(read):
    current_a = TABLE[CURRENT] * np.where(TABLE[CYCLE] == 2, 0.97, 1)
    cell = read(TABLE[COUNTED].assign(**{CURRENT: current_a}))
    assert_true_capacities(cell, CYCLER, "in cycle 2, by up to +3.1%: in cycle 2 it has 1.0912 Ah")
    assert cell.warnings[0].endswith("The counter was used.")


def test_a_counter_that_jumps(read):
    jump_ah = 0.3 * ((TABLE.index > 300) & (TABLE[CYCLE] == 2))
    cell = read(TABLE[COUNTED].assign(**{DISCHARGE: TABLE[DISCHARGE] + jump_ah}))
    assert_true_capacities(cell, CYCLER, "1.3912 Ah against 1.0912 Ah. The integral was used.")


@pytest.mark.parametrize(("wrong", "used"), [(CURRENT, "counter"), (DISCHARGE, "integral")])
def test_the_charge_decides_between_a_counter_and_a_current_far_apart(read, wrong, used):
    table = TABLE[COUNTED].copy()
    table.loc[TABLE[CURRENT] < 0, wrong] *= 0.4
    assert_true_capacities(read(table), CYCLER, f"The {used} was used.")


def test_dates_that_run_a_little_faster(read):
    dates = TABLE[DATE][0] + 1.1 * (TABLE[DATE] - TABLE[DATE][0])
    cell = read(TABLE[BARE].assign(**{DATE: dates}))
    assert_true_capacities(cell, CYCLER, "lasts 1.1 times as long as by the test time")


def test_a_cell_that_gives_more_than_it_takes(read):
    table = TABLE[BARE].assign(**{CURRENT: TABLE[CURRENT].clip(upper=0.77)})
    assert_true_capacities(read(table), CYCLER, "gives 2.174 Ah and takes in only 1.522 Ah")


def test_pulses_that_belong_to_no_discharge(read):
    cycler = Cycler().run(1, 0.5).run(1, 0.48).run(1, 1).rest().run(1, 0)
    assert "up to 0.022 Ah a cycle, 2.0%" in read(cycler.table()[BARE]).warnings[0]


def test_a_pulsed_load_with_no_counter(read):
    cycler = Cycler().run(1, 1).drive([(1, 10), (0.1, 50)], rows=1)
    assert_true_capacities(read(cycler.table()[BARE]), cycler, "no counter to show when")


@pytest.mark.parametrize("layout", [BARE, [*BARE, DATE], COUNTED])
def test_a_time_that_has_lost_its_hours(read, layout):
    clock = without_hours(TABLE[TIME])
    cell = read(TABLE[layout].assign(**{TIME: clock}), date_format="%m/%d/%Y %H:%M")
    assert_true_capacities(cell, CYCLER, "from the dates" if DATE in layout else "assumption")


@pytest.mark.parametrize("heading", ["Time", "Step Time"])
def test_a_steps_own_time_that_has_lost_its_hours(read, heading):
    cycler = Cycler().cycles(2, rate=0.3)
    table = cycler.table()
    cell = read(table[[CURRENT, VOLTAGE]].assign(**{heading: without_hours(table[STEP_TIME])}))
    assert_true_capacities(cell, cycler)
    assert cell.elapsed_h.iloc[-1] == pytest.approx((table[TIME].iloc[-1] - 300) / 3600, abs=1e-3)


def test_hours_that_cannot_be_restored_are_named(read):
    table = Cycler(rows_per_step=40).cycles(2, rate=0.05).table()
    with pytest.raises(ValueError, match="shows no hours"):
        read(table[BARE].assign(**{TIME: without_hours(table[TIME])}))


def test_noise_that_hides_the_curve_is_refused(read):
    noise_v = np.random.default_rng(0).normal(0, 0.25, len(TABLE))
    with pytest.raises(ValueError, match="voltage is too noisy"):
        read(TABLE[BARE].assign(**{VOLTAGE: TABLE[VOLTAGE] + noise_v}))


def test_no_function_of_the_reader_has_a_threshold_of_its_own():
    """The numbers allowed are small counts, halves, and those of units and of rounding."""
    plain = {*range(5), 0.5, 8, 10, 12, 24, 60, 1000, 1e-3, 1e-4, 1e-6, 1e-9}
    bare = [
        f"{path.name}:{node.lineno}: {node.value}"
        for path in Path(exports.__file__).parent.rglob("*.py")
        for function in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(function, ast.FunctionDef)
        for statement in function.body
        for node in ast.walk(statement)
        if isinstance(node, ast.Constant) and type(node.value) in (int, float)
        if node.value not in plain
    ]
    assert bare == []


@pytest.mark.parametrize("light", [0.25, 0])
@pytest.mark.parametrize("counters", [[CHARGE, DISCHARGE], [DISCHARGE]])
def test_whole_pulses_that_fall_between_rows_are_counted(read, light, counters):
    cycler = Cycler().run(1, 1).rest().drive([(2, 20), (2 * light, 20)], rows=10).rest()
    table = cycler.table()
    start, end = table.index[table[CURRENT] < 0][[0, -1]]
    kept = (table.index <= start) | (table.index >= end - 1) | (table.index % 27 == 0)
    found_ah = read(table.loc[kept, [*BARE, *counters]]).summary["discharge_capacity_ah"]
    assert found_ah.tolist() == pytest.approx([cycler.true_ah[1]], rel=0.005)


def test_a_discharge_that_only_the_counter_shows_is_named(read):
    table = TABLE[COUNTED].copy()
    table.loc[(TABLE[CYCLE] == 2) & (TABLE[CURRENT] < 0), CURRENT] = 0
    table[CURRENT] *= 1.0001  # Not a current that was rounded to zero.
    assert f"grows by up to {CYCLER.true_ah[2]:.4g} Ah" in " ".join(read(table).warnings)


@pytest.mark.parametrize("offset_a", [-0.004, 0.004])
def test_a_file_of_only_rest_with_an_offset_holds_no_discharge(read, offset_a):
    time_s = np.arange(0, 3600, 10)
    table = pd.DataFrame({TIME: time_s, CURRENT: offset_a})
    with pytest.raises(CycleLifeError, match=r"no discharge.*not quite zero"):
        read(table.assign(**{VOLTAGE: 3.4 + 0.15 * np.exp(-time_s / 400)}))
    assert len(read(table.assign(**{VOLTAGE: 3.4 - 0.15 * time_s / 3600})).summary) == 1


def test_a_counter_that_resets_between_loads_that_are_nearly_alike(read):
    cycler = Cycler(logs_start=False).run(1, 1).drive([(1, 15), (1.01, 40), (0.2, 30)], rows=1)
    cell = read(cycler.table(STEP)[[*BARE, CHARGE, DISCHARGE]])
    assert_true_capacities(cell, cycler, "not constant")
