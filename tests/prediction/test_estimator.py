from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from analysis import CycleLifeError, CycleLifeRegressor, predict
from analysis.data.catalogue import load_catalogue
from analysis.data.sets import attia2020, stroebl2024
from analysis.evaluation.metrics import coverage_percent, mape_percent, rmse
from analysis.evaluation.splits import severson_split
from analysis.features.ageing import SPREAD, ageing_features, fitted_changes, window_curves_ah
from analysis.models.gaussian_process import GaussianProcess
from analysis.prediction import export, process
from analysis.prediction.members import KERNEL, Member, Scaling, View
from analysis.prediction.model_file import LATEST, RELEASED, load_model
from analysis.prediction.reliance import reliance_percent
from analysis.prediction.training import fit_ensemble
from analysis.prediction.training_set import prepare
from tests.support.cells import made_up_cell
from tests.support.labs import nmc_cell, nmc_lab


def present(found):
    if found is None:
        pytest.skip("needs the optional sets: run `cyclelife fetch --other-cells`")
    return found


def test_the_window_and_the_domain_come_from_the_cells(fitted):
    layout = fitted.model_.layout
    assert (layout.high_v, layout.low_v, layout.early_cycle, layout.late_cycle) == (4.2, 3, 1, 100)
    others = {
        "capacity": nmc_cell("large", 0.02, capacity_ah=5),
        "count of cycles": nmc_cell("late", 0.02, cycles=(1, 400)),
        "far more": nmc_cell("worn", 0.2),
        "plateau": made_up_cell(capacity_ah=2.5),
    }
    assert predict(nmc_cell("usual", 0.02), fitted)[0].in_domain
    for words, cell in others.items():
        [result] = predict(cell, fitted)
        assert not result.in_domain
        assert words in " ".join(result.warnings)


def test_the_interval_covers_new_cells(fitted):
    cells, lives = nmc_lab(100, seed=1)
    low, high = fitted.predict_interval(cells).T
    assert coverage_percent(lives, low, high) >= 80
    assert (high / low).max() < 1.25


def test_the_cycle_numbers_scale_the_change(fitted):
    layout = replace(fitted.model_.layout, last_cycle=200)
    usual, later = (
        ageing_features(window_curves_ah(nmc_cell("", 0.02, cycles), layout), layout)[SPREAD]
        for cycles in ((1, 100), (1, 199))
    )
    assert 10**later == pytest.approx(10**usual, rel=0.03)


def test_more_discharges_are_used_and_later_ones_are_not():
    cells, _ = nmc_lab(6, cycles=(1, 40, 80, 120))
    assert prepare(cells, 40).layout.terms == ("slope",)
    assert prepare(cells, 80).layout.terms == ("slope", "bend")
    assert prepare(cells, 80).features.equals(prepare([c.up_to(80) for c in cells], 80).features)


def test_a_model_of_three_discharges_reads_three_or_refuses():
    model = CycleLifeRegressor().fit(*nmc_lab(12, cycles=(1, 50, 100)))
    usual, late = predict([nmc_cell("", 0.02, c) for c in ((1, 50, 100), (1, 52, 103))], model)
    assert late.cycle_life == pytest.approx(usual.cycle_life, rel=0.03)
    with pytest.raises(CycleLifeError, match=r"has 2 whole.*at least 3"):
        predict(nmc_cell("", 0.02), model)


def test_the_fitted_change_between_two_discharges_is_their_difference():
    found = prepare([nmc_cell("", 0.02)])
    curves_ah = nmc_cell("", 0.02).full_curves_ah
    change = (curves_ah.loc[100] - curves_ah.loc[1]) / curves_ah.iloc[0, -1]
    shares = fitted_changes(found.features, found.layout)[1]
    assert shares[0, -1].min() == pytest.approx(change.min(), rel=0.05)


@pytest.mark.parametrize("seed", range(3))
def test_lives_that_the_curves_do_not_tell_are_said_to_be_so(seed):
    cells, lives = nmc_lab(25, seed)
    model = CycleLifeRegressor().fit(cells, np.random.default_rng(seed).permutation(lives))
    assert "no better than predicting the mean" in model.warnings_[0]


def test_no_life_of_a_batch_reaches_its_own_held_out_predictions():
    cells, lives = nmc_lab(15)
    batches = np.arange(15) % 3
    before, after = (
        CycleLifeRegressor().fit(cells, each, batches).model_.cells["held_out"]
        for each in (lives, lives * np.where(batches, 1, 1.2))
    )
    assert (before == after).tolist() == (batches == 0).tolist()


def test_a_mistyped_life_is_named_and_does_little_harm(fitted):
    cells, lives = nmc_lab(25)
    lives[4] *= 10
    model = CycleLifeRegressor().fit(cells, lives)
    assert any("cell0_4" in note and "typing error" in note for note in model.warnings_)
    assert mape_percent(fitted.predict(cells), model.predict(cells)) < 1


def test_reliance_finds_the_telling_feature():
    X = np.random.default_rng(0).normal(size=(30, 3))
    moved = reliance_percent(CycleLifeRegressor().fit(X, np.exp(0.2 * X[:, 1])).model_)
    # Two independent normal values differ by 1.13 deviations on average.
    assert moved.tolist() == pytest.approx([0, 113 * 0.2 * X[:, 1].std(), 0], abs=2)


def test_the_built_in_model_is_a_fresh_fit_to_our_cells(mirror, mirror_folder):
    fresh = export.fit_built_in(mirror.cells | present(attia2020.load(mirror_folder)).cells).model_
    stored, features = load_model(LATEST), fresh.ensemble.training
    assert stored.layout == fresh.layout, "Run `make store`"
    assert stored.domain.keys() == fresh.domain.keys()
    assert stored.ensemble.predict(features) == pytest.approx(
        fresh.ensemble.predict(features), 1e-3
    )
    assert stored.cells["held_out"].tolist() == pytest.approx(
        fresh.cells["held_out"].tolist(), 1e-3
    )


def test_the_released_model_repeats_its_blind_result(mirror_folder):
    fourth = present(attia2020.load(mirror_folder))
    results = predict(fourth.cells.values(), RELEASED)
    lives = fourth.catalogue.loc[list(fourth.cells), "cycle_life"].to_numpy()
    assert mape_percent(lives, [each.cycle_life for each in results]) == pytest.approx(16.3, abs=1)


def test_two_check_ups_of_real_nca_cells_beat_the_target(mirror_folder):
    nca = present(stroebl2024.load(mirror_folder))
    finished = nca.catalogue.dropna(subset="life_ah")
    cells = [stroebl2024.first_check_ups(nca.cells[name]) for name in finished.index]
    model = CycleLifeRegressor().fit(cells, finished["life_ah"], finished["twins"])
    assert model.error_percent_ < 40 < model.baseline_error_percent_


@pytest.mark.parametrize("has_labels", [False, True])
def test_levels_do_not_pull_the_longest_lives_down(has_labels):
    table, catalogue = export.four_batch_features(), load_catalogue()
    split, lives = severson_split(catalogue), catalogue["cycle_life"]
    train = split["train"]
    batches = catalogue["batch"][train].to_numpy() if has_labels else None
    ensemble = fit_ensemble(table.loc[train], lives[train].to_numpy(float), batches)
    for part, most in {"primary without b2c1": 85, "secondary": 175}.items():
        assert rmse(lives[split[part]], ensemble.predict(table.loc[split[part]])) < most


def test_a_process_is_the_same_as_plain_numbers_and_when_tuned_on_some_cells(monkeypatch):
    random = np.random.default_rng(0)
    X = random.normal(size=(80, 2))
    logs = X[:, 0] + np.sin(2 * X[:, 1]) + random.normal(0, 0.1, 80)
    table, unlimited = pd.DataFrame(X, columns=["a", "b"]), np.full(2, np.inf)
    plain = View(["a", "b"], {}), Scaling(np.zeros(2), np.ones(2), -unlimited, unlimited)
    expected = GaussianProcess(KERNEL, ard=True, linear=True, prior_width=1.0).fit(X, logs)
    for most, tolerance in {80: 1e-6, 40: 0.1}.items():
        monkeypatch.setattr(process, "MOST_CELLS_TO_TUNE", most)
        member = Member(*plain, *process.fit_process(X, logs, X[:, :0], ard=True))
        assert member.log_lives(table, table) == pytest.approx(expected.predict(X), abs=tolerance)


def test_a_fit_runs_on_one_thread_whatever_its_caller_allows(monkeypatch):
    def stop(*_):
        raise InterruptedError({pool["num_threads"] for pool in threadpool_info()})

    monkeypatch.setattr("analysis.prediction.estimator.fit_ensemble", stop)
    values = np.random.default_rng(0).uniform(1, 2, (12, 3))
    with threadpool_limits(2), pytest.raises(InterruptedError) as stopped:
        CycleLifeRegressor().fit(values, 500 * values[:, 0])
    assert stopped.value.args == ({1},)
