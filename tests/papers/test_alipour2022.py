import numpy as np
import pandas as pd
import pytest

from analysis.features import sets
from analysis.papers import alipour2022
from analysis.papers.alipour2022 import causes, experiments
from analysis.papers.alipour2022.fits import (
    NAMED_FEATURES,
    Protocol,
    fit_split,
    make_hybrid_b,
)
from analysis.papers.alipour2022.tables import final_medians
from analysis.papers.causes import explain
from analysis.papers.choices import CHANGED
from analysis.papers.comparison import NOT_TESTED, compare
from tests.support.chapters import run_chapter
from tests.support.papers import as_published


@pytest.fixture(scope="module")
def cells(bundled):
    lives = bundled.catalogue["cycle_life"]
    return sets.select(bundled.features(), sets.ALIPOUR).values, lives, lives.index[::2]


@pytest.fixture(scope="module")
def study(bundled):
    return alipour2022.reproduce(bundled, quick=True)


@pytest.mark.parametrize("leaks", [False, True])
def test_only_alipours_own_way_sees_the_test_lives(cells, leaks):
    features, lives, train = cells
    protocol = Protocol(select_on_all_cells=leaks, linear_features=())
    altered = lives.where(lives.index.isin(train), lives.to_numpy()[::-1])
    first, second = (fit_split(features, y, train, protocol, 0).predicted for y in (lives, altered))
    assert first.equals(second) != leaks


def test_the_pipeline_is_model_b_fitted_to_the_training_cells(cells):
    features, lives, train = cells
    fit = fit_split(features, lives, train, Protocol(select_on_all_cells=False), 0)
    piped = make_hybrid_b(0).fit(features.loc[train], lives[train]).predict(features)
    assert piped == pytest.approx(fit.predicted["B Exponential"].to_numpy(), rel=0.01)


def test_the_lsvr_is_a_plane_through_log_life_in_the_named_features(cells):
    features, lives, train = cells
    predicted = fit_split(features, lives, train, Protocol(models=()), 0).predicted["LSVR"]
    design = features[list(NAMED_FEATURES)].assign(constant=1.0)
    weights = np.linalg.lstsq(design, np.log10(predicted))[0]
    assert 10 ** (design.to_numpy() @ weights) == pytest.approx(predicted.to_numpy())
    assert np.abs(weights).min() > 1e-6


def test_reusing_the_lines_changes_nothing(study):
    trials = study.trials.only([1])
    changes = {"noise": 0.2, "kernels": ("RBF",), "models": ("A",)}
    features, _, lives, [(train, _)], [seed] = trials.problem
    afresh = fit_split(features, lives, train, Protocol(**changes), seed)
    pd.testing.assert_frame_equal(trials.varied("", **changes).fits[0].predicted, afresh.predicted)


def test_the_papers_threshold_points_to_log_life(study):
    passes = experiments.target_evidence(study.trials) > 0.5
    assert set(passes.index[passes["life"]]) == {"log_var_dq", "charge_time_min"}
    assert set(passes.index[passes["log life"]]) == set(NAMED_FEATURES) & set(sets.ALIPOUR_ORIGINAL)


def test_only_the_hybrids_lack_an_input(study):
    figures = study.comparison.figures
    assert ((figures["inputs"] == "complete") == figures["row"].str.startswith("LSVR")).all()


def test_the_hardest_splits_are_the_lsvrs_worst(study):
    worst = study.trials.errors["LSVR", "RMSE test"].max()
    assert study.hard_splits.figure(4, "LSVR, with added features", "RMSE test").reproduced == worst


def missing(*places):
    """Results that equal the paper's everywhere but at these places."""
    return as_published("alipour2022", dict.fromkeys(places, 999))


TRAIN, TEST = (2, "RBF", "MAPE train"), (2, "RBF", "RMSE test")
LINE = (4, "LSVR, with added features", "MAPE train")


@pytest.mark.parametrize(
    ("miss", "with_noise", "on_hard_splits", "noise_was_set", "cause", "section"),
    [
        (TRAIN, [(3, "RBF", "RMSE train")], [TRAIN], False, "unstated choice", "The noise level"),
        (TRAIN, [], [TRAIN], True, "unexplained", "The noise level"),
        (TRAIN, [TEST], [TRAIN], False, "unexplained", "The noise level"),
        (TEST, [TEST], [], False, "unstated choice", "The split"),
        (LINE, [], [LINE], False, "unexplained", "The split"),
    ],
)
def test_a_cause_needs_its_experiment(
    miss, with_noise, on_hard_splits, noise_was_set, cause, section
):
    evidence = causes.evidence(missing(*with_noise), missing(*on_hard_splits), noise_was_set)
    found = explain(compare("alipour2022", missing(miss), ()), evidence)
    assert found.figure(*miss)[["cause", "section"]].tolist() == [cause, section]


def test_the_process_can_learn_the_same_lines_misses_in_cycles(study):
    [fit] = experiments.residuals_in_cycles(study.trials).fits
    assert fit.predicted["LSVR"].equals(study.trials.fits[0].predicted["LSVR"])
    assert fit.line == pytest.approx(10 ** study.trials.fits[0].line)


def test_each_released_variation_is_its_own_experiment(bundled, study):
    found = alipour2022.variations(bundled, quick=True)
    assert not pd.DataFrame([table.stack() for table in found.values()]).duplicated().any()
    assert found["As above"].equals(final_medians(study.trials))
    on_life = alipour2022.reproduce(bundled, quick=True, log_life=False).trials
    assert found["Published selection"].equals(final_medians(on_life))


def test_the_papers_protocol_credits_no_parameter_but_the_quick_runs(study):
    assert [row.name for row in study.settings if row.source == CHANGED] == ["Which cells test"]
    assert NOT_TESTED not in {claim.verdict for claim in study.comparison.claims}


def test_every_parameter_reaches_every_word_of_the_chapter():
    changed = {"test_cells": 40, "log_life": False, "named_features": False, "noise_percent": 30}
    ran = run_chapter("alipour2022", seed=1, splits=2, **changed)
    for row in (
        "84 of the 124 cells train and 40 test",
        "2 random draws of 40 cells",
        "Life itself, as the text says",
        "Those that pass its threshold of 0.5 here",
        "Fixed at 30% of the residuals' variance",
    ):
        assert f"{row} | {CHANGED}" in ran.text
    assert "The noise is fixed at 30%" in ran.text and "Over all 40 test cells" in ran.text
    for stale in ("25 cells", "The logarithm of life", "fitted by the likelihood", "holds in"):
        assert stale not in ran.text
    assert not ran.variables["only_b"].log_life
