"""Lives that are lower bounds, and twins that are no batch."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import truncnorm

from analysis import CycleLifeError, CycleLifeRegressor
from analysis.evaluation.metrics import coverage_percent
from analysis.prediction import validation
from analysis.prediction.export import four_batch_catalogue, four_batch_features
from analysis.prediction.intervals import Calibration
from analysis.prediction.lower_bounds import Expectation
from analysis.prediction.model_file import load_model
from analysis.prediction.training import fit_ensemble


def table_lab(count, seed=0):
    random = np.random.default_rng(seed)
    X = random.normal(size=(count, 2))
    return X, np.exp(6 + 0.3 * X[:, 0] + random.normal(0, 0.05, count))


def test_with_half_of_real_cells_running_the_lives_are_unbiased_and_the_interval_holds():
    table, lives = four_batch_features(), four_batch_catalogue()["cycle_life"].to_numpy(float)
    known = np.arange(len(lives)) % 4 == 0
    today = np.median(lives[known])
    running = lives[known] > today
    model = CycleLifeRegressor().fit(table[known], lives[known].clip(max=today), running=running)
    dropped = fit_ensemble(table[known][~running], lives[known][~running])
    bias, bias_if_dropped = (
        np.log(each.predict(table[~known]) / lives[~known]).mean() for each in (model, dropped)
    )
    assert abs(bias) < 0.04 < -bias_if_dropped
    assert 85 <= coverage_percent(lives[~known], *model.predict_interval(table[~known]).T) <= 97


def test_a_life_beyond_a_bound_is_that_of_a_truncated_normal():
    bounds = np.array([-40, 0, 1, 3, 12.0])
    means, lost = Expectation(np.ones(5), np.full(5, 2.0)).beyond(bounds)
    exact = truncnorm((bounds - 1) / 2, np.inf, 1, 2)
    assert means == pytest.approx(exact.mean())
    assert 4 * (1 - lost) == pytest.approx(exact.var())


def test_a_bound_that_any_cell_passes_changes_little():
    X, lives = table_lab(30)
    running = np.arange(30) >= 20
    without = CycleLifeRegressor().fit(X[:20], lives[:20])
    model = CycleLifeRegressor().fit(X, np.where(running, 5, lives), running=running)
    assert model.predict(X) == pytest.approx(without.predict(X), rel=0.04)
    assert not any("typing error" in note for note in model.warnings_)


def test_a_batch_with_no_finished_cell_is_used_and_saved(tmp_path):
    X, lives = table_lab(20)
    running = np.arange(20) >= 10
    model = CycleLifeRegressor().fit(X, np.where(running, 0.8, 1) * lives, running, running)
    assert any("nothing of a new batch" in note for note in model.warnings_)
    model.save(tmp_path / "model.json")
    again = load_model(tmp_path / "model.json")
    assert again.cells.to_dict() == model.model_.cells.to_dict()
    assert (again.held_out_by, len(again.finished)) == ("cell", 10)
    assert (again.cells["drawn"] > again.cells["life"]).tolist() == running.tolist()


@pytest.mark.parametrize(
    ("running", "message"),
    [
        ([True] * 8 + [False] * 4, "5 finished"),
        ([True], "of the 12"),
        (["no"] * 12, "True or"),
    ],
)
def test_too_few_finished_cells_and_odd_flags_are_refused(running, message):
    with pytest.raises(CycleLifeError, match=message):
        CycleLifeRegressor().fit(*table_lab(12), running=running)


def test_too_many_cells_are_refused():
    with pytest.raises(CycleLifeError, match="at most 2000"):
        CycleLifeRegressor().fit(*table_lab(validation.MOST_TO_FIT + 1))


@pytest.mark.parametrize("level", [-0.15, 0, 0.15])
def test_running_references_undo_the_bias_of_the_first_to_finish(level):
    random, shifts = np.random.default_rng(0), []
    misses = np.repeat([-0.2, -0.1, 0.1, 0.2], 30) + random.normal(0, 0.1, 120)
    calibration = Calibration(misses, np.repeat(range(4), 30))
    for _ in range(30):
        misses = random.normal(level, 0.1, 10)
        running = misses > level
        with_bounds = calibration.correction(misses.clip(max=level), running=running)
        shifts.append((with_bounds.shift, calibration.correction(misses[~running]).shift))
    bias, bias_if_dropped = np.mean(shifts, axis=0) - level
    assert abs(bias) < 0.025 < 0.05 < -bias_if_dropped


def test_a_running_reference_is_odd_only_if_it_has_lived_far_too_long():
    calibration = Calibration(np.random.default_rng(0).normal(0, 0.1, 30))
    found = calibration.correction(np.array([0, 0.05, -3, 3]), running=np.array([0, 0, 1, 1]))
    assert found.odd.tolist() == [False, False, False, True]


@pytest.mark.parametrize(("argument", "size"), [("groups", 3), ("protocols", 12)])
def test_references_do_not_narrow_the_interval_to_the_scatter_of_twins(argument, size):
    random, twins = np.random.default_rng(0), np.repeat(np.arange(36 // size), size)
    X, lives = table_lab(36)
    lives *= np.exp(0.2 * (-1) ** twins + random.normal(0, 0.02, 36))
    model = CycleLifeRegressor().fit(X, lives, **{argument: twins})
    assert model.model_.held_out_by == "twins"
    assert model.model_.cells.groupby(twins)["baseline"].nunique().max() == 1
    corrected = model.with_references(X[::7], lives[::7])
    assert coverage_percent(lives, *corrected.predict_interval(X).T) >= 85


@pytest.mark.parametrize(("size", "twins", "held_out_by"), [(6, 2, "batch"), (12, 12, "twins")])
def test_protocols_tell_whether_batches_are_twins(fitted, size, twins, held_out_by):
    places = np.arange(24)
    cells = fitted.model_.cells[:24].assign(batch=places // size, protocol=100 + places // twins)
    assert replace(fitted.model_, cells=cells).held_out_by == held_out_by


@pytest.mark.parametrize("is_bound", [True, False])
def test_a_mistyped_life_among_bounds_does_little_harm(is_bound):
    X, lives = table_lab(20)
    running, lives = lives > np.median(lives), lives.clip(max=np.median(lives))
    mistyped = lives * np.where(np.arange(20) == np.argmax(running == is_bound), 10, 1)
    usual, spoilt = (
        fit_ensemble(pd.DataFrame(X, columns=["a", "b"]), each, None, running)
        for each in (lives, mistyped)
    )
    assert spoilt.predict(usual.training) == pytest.approx(usual.predict(usual.training), rel=0.1)
