from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import GridSearchCV
from sklearn.svm import SVR

from analysis.papers.comparison import (
    EDGE_NOTE,
    INCONSISTENT,
    MISSING_DATA,
    UNEXPLAINED,
    UNSTATED_CHOICE,
    Reproduced,
    compare,
    published_figures,
)
from analysis.papers.xu2023 import causes, experiments
from analysis.papers.xu2023.fits import baselines, inputs, networks, selection
from analysis.papers.xu2023.fits import plans as methods
from analysis.papers.xu2023.fits.queue import Fit, run_fits
from analysis.papers.xu2023.fits.scores import COLUMNS, Method, errors_of
from analysis.papers.xu2023.settings import CODE_SCALING, TEXT_SCALING
from analysis.papers.xu2023.study import with_wider_edges
from analysis.papers.xu2023.tables import published


@pytest.fixture(scope="module")
def domain(bundled):
    return inputs.domain_features(bundled)


@pytest.fixture(scope="module")
def target(bundled):
    return inputs.training_target(bundled)


def test_the_swapped_slope_is_the_fitted_capacity_at_cycle_90(mirror):
    capacities_ah = mirror.cells["b1c1"].summary.loc[91:100, "discharge_capacity_ah"]
    at_90 = np.polyval(np.polyfit(range(91, 101), capacities_ah, 1), 90)
    swapped = inputs.with_swapped_slope(inputs.domain_features(mirror))
    assert 10 ** swapped.loc["b1c1", "late_fade_slope_ah_per_cycle"] == pytest.approx(at_90)


def test_broken_curves_stay_in_the_local_features_unless_cleaned(mirror):
    recorded, cleaned = (inputs.local_features(mirror, clean).values for clean in (False, True))
    name = (recorded - cleaned).abs().max(axis=1).idxmax()
    curves_ah = mirror.cells[name].capacity_curves_ah.loc[2:100]
    ours = recorded.loc[name].filter(like="qv_max@").to_numpy()
    assert ours == pytest.approx(curves_ah.max(axis=1).to_numpy(), rel=1e-5)
    assert not recorded.loc[name].equals(cleaned.loc[name])


def test_spearman_keeps_twelve_features_as_the_paper_says(domain, target):
    kept = selection.choose(domain.loc[target.index], target, "spearman", eliminate=False)
    assert len(kept) == 12


def test_the_elimination_stops_at_eight_and_keeps_the_best():
    random = np.random.default_rng(0)
    truth = random.normal(size=60)
    noises = {"good": 0.05, "useless": 99} | {f"fair {i}": 0.7 for i in range(9)}
    table = pd.DataFrame({k: truth + random.normal(0, noise, 60) for k, noise in noises.items()})
    assert set(table) - set(selection.choose(table, truth, "spearman", False)) == {"useless"}
    kept = selection.choose(table, truth, "spearman", True)
    assert (len(kept), kept[0]) == (8, "good")


@pytest.mark.parametrize("name", ["Elastic-V", "Elastic-D", "SVR-V"])
def test_the_released_baselines_give_the_published_errors(bundled, domain, target, name):
    errors = errors_of(baselines.as_released(name, domain, target), bundled.catalogue)
    assert errors.tolist() == pytest.approx(published(name).tolist(), rel=0.02)


def test_the_svr_search_picks_what_scikit_learns_picks():
    random = np.random.default_rng(0)
    X = random.normal(size=(41, 6)) + random.normal(size=(41, 1))
    y = X @ [0.1, -0.05, 0, 0, 0.02, 0] + random.normal(0, 0.1, 41)
    search = GridSearchCV(SVR(), baselines.SVR_GRID, scoring="neg_mean_squared_error")
    assert baselines.best_svr(X, y) == search.fit(X, y).best_params_


def test_the_hybrid_and_its_ensembles_and_ablation_use_the_named_eight(bundled):
    plans = methods.network_plans(bundled, {}, networks.FULL, TEXT_SCALING)
    for name in ("Proposed", "Model averaging", "Weighted averaging", "NN-C"):
        scalars = [column for column in plans[name].inputs if "@" not in column]
        assert (scalars, plans[name].scaling) == (list(selection.PUBLISHED_EIGHT), "min-max")
    assert [name for name, plan in plans.items() if not plan.lacking] == ["NN-C", "NN-F"]


def test_networks_that_compile_alike_share_an_architecture(bundled):
    plans = methods.network_plans(bundled, {}, networks.QUICK, TEXT_SCALING)
    names = ["Proposed", "Model averaging", "CNN", "NN-C", "NN-F", "LSTM"]
    expected = ["hybrid", "hybrid", "local", "domain", "domain", "LSTM"]
    assert [plans[name].architecture for name in names] == expected


@pytest.mark.parametrize("brief", [False, True])
def test_each_fit_keeps_its_name_however_the_fits_are_grouped(brief):
    kinds = {"a": "b", "b": "", "c": "x", "d": "b", "e": ""}
    wanted = {name: Fit(pow, (2, n), kind) for n, (name, kind) in enumerate(kinds.items())}
    assert list(run_fits(wanted, brief).items()) == list(
        zip("abcde", [1, 2, 4, 8, 16], strict=True)
    )


def test_sorting_snapshots_by_name_keeps_three_early_ones():
    epochs = [200 * (index + 1) for index in experiments.kept_by_name(20, 200)]
    assert epochs == [400, 600, 800, 2800, 3000, 3200, 3400, 3600, 3800, 4000]


def test_opposite_errors_cancel_in_the_mean_prediction_but_not_in_the_mean_error(bundled):
    truth = np.log10(bundled.catalogue["cycle_life"].to_numpy())
    method = Method(np.array([[truth + np.log10(1.25), truth - np.log10(1.25)]]))
    assert method.errors(bundled.catalogue).to_numpy() == pytest.approx(0, abs=1e-9)
    each = experiments.mean_of_errors(method, bundled.catalogue)
    assert each["MAPE primary"][0] == pytest.approx((25 + 20) / 2)


def errors_like(row, factors=1):
    return pd.DataFrame([published(row) * factors], columns=COLUMNS)


def causes_of(row, tried, scaling=TEXT_SCALING):
    found = causes.explanations(tried, scaling)
    covering = [one.cause for one in found if any(place[1] == row for place in one.places)]
    return [cause for cause in covering if cause != UNEXPLAINED]


def test_a_cause_is_given_only_while_its_experiment_gives_most_of_the_row():
    far = errors_like("Proposed", 9)
    nothing = experiments.Experiments(
        Method(np.empty(0)), far, {}, {}, {}, {"Elastic-F": far}, {}, {}, far, {}
    )
    assert causes_of("Proposed", nothing) == causes_of("Pearson + RFE", nothing) == []
    half = replace(nothing, as_code=errors_like("Proposed", [1, 1, 2, 2]))
    assert causes_of("Proposed", half) == []
    whole = replace(nothing, as_code=errors_like("Proposed"))
    assert causes_of("Proposed", whole) == [INCONSISTENT]
    assert causes_of("Proposed", whole, CODE_SCALING) == []
    assert causes_of("PSR-SVR", nothing) == [MISSING_DATA]
    by_grid = replace(nothing, phase_space=errors_like("PSR-SVR"))
    assert causes_of("PSR-SVR", by_grid) == [UNSTATED_CHOICE]


def test_only_the_cnn_lstm_is_on_the_edge_one_percent_inside_the_limit():
    printed = published_figures("xu2023").set_index(["table", "row", "column"])["published"]
    results = {place: Reproduced(1.04 * float(value)) for place, value in printed.items()}
    figures = with_wider_edges(compare("xu2023", results, [])).figures
    assert figures.loc[figures["edge"], "row"].tolist() == ["CNN-LSTM"] * 4
    assert figures["note"].str.contains(EDGE_NOTE).equals(figures["edge"])
