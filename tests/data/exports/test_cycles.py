"""What belongs to a discharge, and which number it has."""

import numpy as np
import pytest

from analysis import CycleLifeError, read_cell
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

LAYOUTS = {
    "bare": BARE,
    "numbered": [*BARE, CYCLE],
    "full": [*BARE, CYCLE, STEP, STEP_TIME, DATE, CHARGE, DISCHARGE],
}
layouts = pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
numbered = pytest.mark.parametrize("layout", [LAYOUTS["numbered"], LAYOUTS["full"]])


@numbered
@pytest.mark.parametrize(
    "shares",
    [
        [1, 0.04, 0.04, 1, 0.04, 1],
        [0.01, 1, 1, 0.002],
        [1, 0.3, 0.05, 0.01, 0.001, 1e-4, 1e-5],
        [1, *[0.003] * 30],
    ],
    ids=["among", "first and last", "failing", "most"],
)
@pytest.mark.parametrize("whole_window", [True, False], ids=["failed", "shallow"])
def test_numbered_cycles_are_kept_however_small(read, layout, shares, whole_window):
    cycler = Cycler(rows_per_step=30)
    for share in shares:
        cycler.capacity_ah = 1.1 * share if whole_window else 1.1
        cycler.run(1, 1 if whole_window else share).rest().run(1, 0).rest().next_cycle(0)
    assert_true_capacities(read(cycler.table()[layout]), cycler)


@numbered
@pytest.mark.parametrize("depth", [0.04, 0.005])
def test_small_cycles_at_the_top_of_the_charge(read, layout, depth):
    cycler = Cycler()
    for to in (0, 1 - depth, 1 - depth, 0, 1 - depth):
        cycler.run(1, 1).rest().run(1, to).rest().next_cycle(0)
    assert_true_capacities(read(cycler.table()[layout]), cycler)


@numbered
@pytest.mark.parametrize("without", [{1}, {2}, {2, 3}, {2, 4}, {1, 3, 5}, {2, 3, 4}])
@pytest.mark.parametrize("charges", [True, False], ids=["charge only", "rest only"])
def test_a_cycle_with_no_discharge_renumbers_nothing(read, layout, without, charges):
    cycler = Cycler()
    for cycle in range(1, 6):
        if cycle not in without:
            cycler.cycles(1)
        else:
            (cycler.run(1, 1).leak() if charges else cycler).rest().next_cycle()
    assert_true_capacities(read(cycler.table()[layout]), cycler)


@layouts
@pytest.mark.parametrize(
    "stages",
    [[(0.08, 0.05)], [(0.01, 0.02)], [(0.1, 0.2), (0.02, 0.02)], [(0.3, 0.1)], [(0.03, 1)]],
    ids=str,
)
def test_a_top_off_belongs_to_its_discharge(read, layout, stages):
    cycler = Cycler()
    for _ in range(3):
        cycler.run(1, 1).rest().run(1, stages[0][0])
        for (_, rate), (to, _) in zip(stages, [*stages[1:], (0, 0)], strict=True):
            cycler.rest(1800).run(rate, to, 20)
        cycler.rest().next_cycle()
    table = cycler.table()
    # Under load, each stage runs down to the cut-off, and the rest brings the voltage back.
    ends = table[CURRENT] < 0
    progress = table[STEP_TIME] / table.groupby(STEP)[STEP_TIME].transform("max")
    table.loc[ends, VOLTAGE] -= ((table[VOLTAGE] - 2.05) * progress**8)[ends]
    assert_true_capacities(read(table[layout]), cycler)


@layouts
@pytest.mark.parametrize("pauses", [[0.999], [0.99], [0.995, 0.985], [0.5], [0.01], [0.9, 0.2]])
@pytest.mark.parametrize("logged", [True, False], ids=["logged", "silent"])
def test_a_pause_belongs_to_its_discharge(read, layout, pauses, logged):
    cycler = Cycler().cycles(1).run(1, 1).rest()
    for charge in pauses:
        cycler.run(1, charge).rest(5000)
    cycler.run(1, 0).rest().next_cycle().cycles(1)
    table = cycler.table()
    paused = table.groupby(STEP)[STEP_TIME].transform("max") == 5000
    cell = read(table[logged | ~paused][layout])
    assert_true_capacities(cell, cycler)
    assert cell.capacity_curves_ah.iloc[:, -1].tolist() == pytest.approx(
        list(cycler.true_ah.values()), rel=0.005
    )


@pytest.mark.parametrize("pause_s", [300, 1500, 200_000])
def test_a_pause_that_shows_only_as_a_jump_in_time(read, pause_s):
    cycler = Cycler().cycles(3)
    table = cycler.table()[BARE]
    table.loc[305:, TIME] += pause_s
    assert_true_capacities(read(table), cycler, "paused: after 305 rows")


def test_rows_that_are_missing_are_no_pause(read):
    cycler = Cycler().cycles(3)
    cell = read(cycler.table()[BARE].drop(range(295, 310)))
    assert_true_capacities(cell, cycler)
    assert not cell.warnings


@layouts
def test_a_resistance_pulse_is_no_cycle(read, layout):
    cycler = Cycler()
    for _ in range(3):
        cycler.run(1, 0.8).rest().run(3, 0.799).rest().run(1, 1).rest().run(1, 0).next_cycle()
    assert_true_capacities(read(cycler.table()[layout]), cycler)


@layouts
@pytest.mark.parametrize("cycles", [[1], [2], [4], [1, 2, 3]], ids=str)
@pytest.mark.parametrize("reading", [0, 1e-4, np.nan], ids=["zero", "nearly zero", "empty"])
def test_a_lost_voltage_gives_no_curve(read, layout, cycles, reading):
    cycler = Cycler().cycles(4)
    table = cycler.table()
    table.loc[table[CYCLE].isin(cycles) & (table[CURRENT] < 0), VOLTAGE] = reading
    cell = read(table[layout])
    assert_true_capacities(cell, cycler, "no curve")
    assert cell.capacity_curves_ah.index.tolist() == sorted({1, 2, 3, 4} - set(cycles))


@layouts
@pytest.mark.parametrize(
    ("steps", "curves"), [([5], [1, 2, 3]), ([6, 8], [1, 2, 3]), ([5, 6, 7, 8], [1, 3])]
)
def test_a_voltage_lost_in_other_steps(read, layout, steps, curves):
    cycler = Cycler().cycles(3)
    table = cycler.table()
    table.loc[table[STEP].isin(steps), VOLTAGE] = 0
    cell = read(table[layout])
    assert_true_capacities(cell, cycler)
    assert cell.capacity_curves_ah.index.tolist() == curves


@pytest.mark.parametrize("files", ["each step", "each cycle", "discharges only"])
@pytest.mark.parametrize(
    "shares", [[1, 0.9, 0.5, 0.06, 0.049, 0.03], [1, 0.98, 0.04, 0.01]], ids=str
)
@pytest.mark.parametrize("sag_v", [0, 0.6])
def test_a_dying_cells_last_discharges_in_a_folder(tmp_path, files, shares, sag_v):
    cycler = Cycler(chemistry="NMC", rows_per_step=30)
    for share in shares:
        cycler.capacity_ah = 1.1 * share
        cycler.run(1, 1).rest().run(1, 0).rest().next_cycle(0)
    table = cycler.table()
    dying = (table[CYCLE] > len(shares) - 2) & (table[CURRENT] < 0)
    table.loc[dying, VOLTAGE] -= sag_v * (table[VOLTAGE] - 2.85) / 1.3
    halves = (table[STEP] + (table[CURRENT] == 0) * (table[STEP] % 4 == 2) - 1) // 2
    for number, part in table.groupby(table[CYCLE] if files == "each cycle" else halves):
        if files != "discharges only" or number % 2:
            part = part.assign(**{TIME: part[TIME] - part[TIME].min()})
            part[BARE].to_csv(tmp_path / f"{number}.csv", index=False)
    assert_true_capacities(read_cell(tmp_path), cycler)


@pytest.mark.parametrize(("offset_a", "noise_a"), [(-0.004, 0), (-0.002, 0.003), (-0.015, 0.001)])
def test_an_offset_at_rest_is_no_discharge(read, offset_a, noise_a):
    table = Cycler().run(1, 0.95).hold(1, 1).rest(7200, 200).table()[BARE]
    resting = table[CURRENT] == 0
    table.loc[resting, CURRENT] = np.random.default_rng(0).normal(offset_a, noise_a, resting.sum())
    table.loc[resting, VOLTAGE] -= 0.15 * (1 - np.exp(-np.arange(resting.sum()) / 20))
    with pytest.raises(CycleLifeError, match="holds no discharge"):
        read(table)


@layouts
@pytest.mark.parametrize("charged", [True, False], ids=["after a charge", "alone"])
def test_a_drive_cycle_keeps_its_first_and_last_legs(read, layout, charged):
    cycler = Cycler(chemistry="NMC").run(1, 1).rest()
    table = cycler.drive([(1, 40), (-1, 15), (2, 70), (0, 20), (-0.5, 30)], 4).rest().table()
    cell = read(table[charged | (table[STEP] > 1)][layout])
    assert_true_capacities(cell, cycler, "not constant", share=0.001)
    assert cell.summary.loc[1, "discharge_end_voltage_v"] == pytest.approx(2.85, abs=0.01)
