import numpy as np
import pandas as pd
import pytest

from analysis.features import sets
from analysis.papers import alipour2022
from analysis.papers.alipour2022 import causes, experiments
from analysis.papers.alipour2022.fits.split import (
    NAMED_FEATURES,
    Protocol,
    fit_split,
    make_hybrid_b,
)
from analysis.papers.comparison import Reproduced, compare, published_figures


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
    """A comparison that equals the paper's everywhere but at these places."""
    published = published_figures("alipour2022").set_index(["table", "row", "column"])["published"]
    values = {p: Reproduced(float(v) * (3 if p in places else 1)) for p, v in published.items()}
    return compare("alipour2022", values, ())


TRAIN, TEST = (2, "RBF", "MAPE train"), (2, "RBF", "RMSE test")


@pytest.mark.parametrize(
    ("miss", "with_noise", "on_hard_splits", "cause", "section"),
    [
        (TRAIN, [(3, "RBF", "RMSE train")], [], "unstated choice", "The noise level"),
        (TRAIN, [TRAIN], [], "unexplained", "The noise level"),
        (TRAIN, [TEST], [], "unexplained", "The noise level"),
        (TEST, [], [TRAIN], "unstated choice", "The split"),
        (TEST, [], [(3, "Exponential", "RMSE test")], "unexplained", "The split"),
        (TEST, [], [(2, "RBF", "MAPE test")], "unexplained", "The split"),
        ((4, "LSVR, with added features", "MAPE train"), [], [], "unexplained", "Why they differ"),
    ],
)
def test_a_cause_needs_its_experiment(miss, with_noise, on_hard_splits, cause, section):
    scored = missing(miss)
    found = causes.explanations(scored, missing(*with_noise), missing(*on_hard_splits))
    assert scored.explained(found).figure(*miss)[["cause", "section"]].tolist() == [cause, section]
