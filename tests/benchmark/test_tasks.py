import numpy as np
import pandas as pd
import pytest

from analysis import CycleLifeError, Task, compare_methods, load_task
from analysis.benchmark import registry
from analysis.benchmark.runner import tested as rows_tested
from analysis.data.sets import li2024
from analysis.evaluation.early_data import Lacking

# The cells, the tests of a cell, and the folds.
SIZES = {
    "severson-split": (124, 82, 1),
    "grouped": (124, 3 * 124, 15),
    "new-batch": (124, 124, 3),
    "four-batches": (169, 169, 4),
    "nca": (132, 3 * 132, 15),
    "nmc": (225, 109, 1),
    "formation": (178, 178, 5),
}


@pytest.mark.parametrize("name", SIZES)
def test_a_task_has_its_cells_and_tests_none_twice_in_a_repeat(all_data, name):
    task = load_task(name)
    rows = rows_tested(task)
    assert (len(task.cells), len(rows), len(task.folds)) == SIZES[name]
    assert not rows.duplicated(["repeat", "cell"]).any()
    for train, test in task.folds:
        assert task.lives[train].notna().all()
        if "batch" not in task.cells:
            assert not set(task.cells.loc[train, "group"]) & set(task.cells.loc[test, "group"])


def test_the_repeats_draw_other_folds():
    folds = load_task("grouped").folds
    assert len({frozenset(test) for _, test in folds}) == 15


def test_curves_are_every_tenth_voltage_of_cycle_100_minus_cycle_10(all_data):
    measured = np.loadtxt(all_data / "curves" / "b3c0.csv", delimiter=",")
    curves = load_task("severson-split").inputs("curves")
    assert curves.loc["b3c0"].to_numpy() == pytest.approx((measured[:, 98] - measured[:, 8])[::10])


@pytest.mark.parametrize(("name", "most_cycles"), [("severson-split", 100), ("nca", 2)])
def test_a_function_gets_a_copy_that_ends_at_the_last_allowed_cycle(all_data, name, most_cycles):
    def reach(cell):
        tables = cell.summary, cell.capacity_curves_ah, cell.full_curves_ah
        behind = cell.capacity_curves_ah.to_numpy()
        while isinstance(behind.base, np.ndarray):
            behind = behind.base
        return [*map(len, tables), behind.size / 1000]

    assert load_task(name).inputs(reach).max(axis=None) == most_cycles


def test_no_feature_of_lis_cells_holds_the_life(all_data):
    from analysis.benchmark.tasks.nmc import task_of

    cells = li2024.load()
    features = task_of(cells).inputs("features")
    cells.catalogue["life_weeks"] = 1.0
    assert task_of(cells).inputs("features").equals(features)
    with pytest.raises(Lacking, match="Only features"):
        task_of(cells).inputs("curves")


def test_without_the_files_a_task_is_skipped_with_the_remedy():
    found = compare_methods()
    assert list(found.tasks) == registry.task_names()[:4]
    assert all("fetch --other-cells" in reason for reason in found.skipped_tasks.values())
    assert found.scores["shipped"].all()


def test_own_cells_give_inputs_worked_by_hand(made_up_cells):
    cells, lives = made_up_cells
    task = Task.from_cells("mine", cells, lives)
    lost_ah = 0.4 * 49 / lives
    assert task.inputs("curves").to_numpy() == pytest.approx(
        -np.outer(lost_ah, np.linspace(0, 1, 100))
    )
    features = task.inputs("features")
    assert features["capacity_change_ah"].to_numpy() == pytest.approx(-lost_ah)
    assert features["mean_loss_ah"].to_numpy() == pytest.approx(lost_ah / 2)
    assert "log_span" not in features


def test_the_rivals_run_on_own_cells_and_an_unfinished_cell_is_not_scored(
    made_up_cells, few_rivals
):
    cells, lives = made_up_cells
    by_name = pd.Series([np.nan, *lives[1:]], [cell.name for cell in cells])[::-1]
    task = Task.from_cells("mine", cells, by_name, batches=list("abc") * 4)
    found = compare_methods(tasks=task)
    scores = found.scores.set_index("method")
    assert scores.loc["Severson variance", "error_percent"] < 1e-6
    assert set(scores["cells"]) == {11}
    assert found.skipped["method"].tolist() == ["Severson full"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lives": [500] * 11}, "Give 12 lives"),
        ({"lives": [500] * 11 + [0]}, "life of cell11 is 0"),
        ({"lives": {"cell0": 5}}, "lives lack cell1"),
        ({"groups": ["a"] * 12}, "two or more"),
        ({"last_cycle": 20}, "cell0 has fewer than two discharges by cycle 20"),
    ],
)
def test_a_faulty_task_is_refused(made_up_cells, change, message):
    cells, lives = made_up_cells
    with pytest.raises(CycleLifeError, match=message):
        Task.from_cells(**{"name": "mine", "cells": cells, "lives": lives} | change)
