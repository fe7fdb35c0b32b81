from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import f
from sklearn.model_selection import GridSearchCV
from sklearn.svm import SVR

from analysis.papers import xu2023
from analysis.papers.causes import explain
from analysis.papers.choices import CHANGED
from analysis.papers.comparison import (
    EDGE_NOTE,
    NOT_TESTED,
    compare,
    published_table,
)
from analysis.papers.xu2023 import causes, claims, experiments, settings
from analysis.papers.xu2023.causes import published
from analysis.papers.xu2023.fits import baselines, hybrid, inputs, plans, selection
from analysis.papers.xu2023.fits.hybrid import CODE_SCALING, FULL, TEXT_SCALING
from analysis.papers.xu2023.fits.queue import Fit, network_fits, run_fits
from analysis.papers.xu2023.fits.scores import COLUMNS, Method, errors_of, kept_by_name
from analysis.papers.xu2023.study import with_wider_edges
from tests.support.chapters import run_chapter
from tests.support.papers import as_published

SUBSETS = {row: ["log_var_dq", row] for row in selection.SELECTIONS}


@pytest.fixture(scope="module")
def domain(bundled):
    return inputs.domain_features(bundled)


@pytest.fixture(scope="module")
def target(bundled):
    return inputs.training_target(bundled)


def test_the_swapped_slope_is_the_fitted_capacity_at_cycle_90(mirror):
    capacities_ah = mirror.cells["b1c1"].summary.loc[91:100, "discharge_capacity_ah"]
    at_90 = np.polyval(np.polyfit(range(91, 101), capacities_ah, 1), 90)
    given = inputs.hybrid_inputs(mirror).values.loc["b1c1"]
    eight = given.iloc[-8:].set_axis(inputs.PUBLISHED_EIGHT)
    assert 10 ** eight["late_fade_slope_ah_per_cycle"] == pytest.approx(at_90)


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


def test_pearson_keeps_the_nine_that_the_released_elimination_starts_from(domain, target):
    nine, eight = (
        set(selection.choose(domain.loc[target.index], target, "pearson", eliminate))
        for eliminate in (False, True)
    )
    added = {"log_dq_at_2v", "charge_time_min", "resistance_cycle_2_ohm"}
    assert (
        nine == set(inputs.PUBLISHED_EIGHT) - {"capacity_cycle_2_ah", "min_resistance_ohm"} | added
    )
    assert nine - eight == {"log_dq_at_2v"}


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


def test_the_hybrid_and_its_ensembles_and_ablation_are_the_released_codes(bundled):
    scored = plans.scored_plans(SUBSETS, FULL, settings.PARAMETERS["scaling"].default)
    rows = ["Proposed", "Spearman + RFE", "Model averaging", "Weighted averaging", "NN-C"]
    eight = inputs.hybrid_inputs(bundled).values.iloc[:, -8:].to_numpy()
    for plan, fit in network_fits(bundled, map(scored.get, rows), 0).items():
        table = fit.arguments[1]
        network = plan.network(table, 0)
        assert (network.scaling, network.scalar_dropout) == ("standard", 0)
        assert (table.iloc[:, -8:].to_numpy() == eight).all()


def test_networks_that_compile_alike_share_an_architecture():
    scored = plans.scored_plans(SUBSETS, FULL, CODE_SCALING)
    names = ["Proposed", "Model averaging", "CNN", "NN-C", "NN-F", "LSTM"]
    expected = ["local and domain"] * 2 + ["local", "domain", "domain", "LSTM"]
    assert [scored[name].architecture for name in names] == expected


@pytest.mark.parametrize(
    ("scaling", "field"), [(CODE_SCALING, "standardised"), (TEXT_SCALING, "min_max")]
)
def test_a_network_that_has_two_names_is_queued_once(bundled, scaling, field):
    subsets = dict.fromkeys(selection.SELECTIONS, ("log_var_dq", "log_min_dq"))
    scored = plans.scored_plans(subsets, FULL, scaling)
    variants = experiments.variant_plans(scored, ["log_var_dq"])
    assert variants[field]["Proposed"] == scored["NN-C"]
    assert (variants["readings"]["code"] == scored["Proposed"]) == (scaling == CODE_SCALING)
    every = [plan for group in (scored, *variants.values()) for plan in group.values()]
    queued = network_fits(bundled, every, 0)
    assert [fit.arguments[0] for fit in queued.values()].count(scored["NN-C"]) == 1


@pytest.mark.parametrize("brief", [False, True])
def test_each_fit_keeps_its_name_however_the_fits_are_grouped(brief):
    kinds = {"a": "b", "b": "", "c": "x", "d": "b", "e": ""}
    wanted = {name: Fit(pow, (2, n), kind) for n, (name, kind) in enumerate(kinds.items())}
    done = run_fits(wanted.values(), brief)
    assert [done[wanted[name]] for name in "abcde"] == [1, 2, 4, 8, 16]


def test_sorting_snapshots_by_name_keeps_three_early_ones():
    epochs = [200 * (index + 1) for index in kept_by_name(FULL)]
    assert epochs == [400, 600, 800, 2800, 3000, 3200, 3400, 3600, 3800, 4000]


def test_opposite_errors_cancel_in_the_mean_prediction_but_not_in_the_mean_error(bundled):
    truth = np.log10(bundled.catalogue["cycle_life"].to_numpy())
    method = Method(np.array([[truth + np.log10(1.25), truth - np.log10(1.25)]]))
    assert method.errors(bundled.catalogue).to_numpy() == pytest.approx(0, abs=1e-9)
    each = method.mean_of_errors(bundled.catalogue)
    assert each["MAPE primary"][0] == pytest.approx((25 + 20) / 2)


def errors_like(row, factors=1):
    return pd.DataFrame([published(row) * factors], columns=COLUMNS).reset_index(drop=True)


def causes_with(**changes):
    """Every figure misses, and so does every variant but for ``changes``."""
    scored = as_published("xu2023", factor=3, lacking="T(V)")
    far = {row: errors_like(row, 9) for table, row in scored if table == 2}
    empty = {field.name: {} for field in fields(experiments.Experiments)}
    tried = replace(
        experiments.Experiments(**empty),
        **{"recorded": far, "phase_space": far["PSR-SVR"]} | changes,
    )
    found = explain(compare("xu2023", scored, []), causes.evidence(tried), causes.LEADS).figures
    return dict(found.loc[found["cause"] != "unexplained", ["row", "cause"]].to_numpy())


def test_no_cause_comes_by_default_or_from_a_stand_in():
    assert causes_with() == {}
    rows = {row: errors_like(row) for row in experiments.SCALED_ROWS}
    stand_ins = {"Elastic-F": errors_like("NN-F") * [1, 1, 1, 2]}
    assert causes_with(min_max=rows, standardised=rows, other_branch=stand_ins) == {}
    assert "NN-F" not in causes_with(other_branch={"Elastic-F": errors_like("NN-F")})


def test_a_variant_of_the_method_itself_must_give_its_whole_row():
    assert causes_with(longer={"LSTM": errors_like("LSTM", [1, 1, 1, 2])}) == {}
    assert causes_with(longer={"LSTM": errors_like("LSTM")}) == {"LSTM": "unstated choice"}
    assert causes_with(phase_space=errors_like("PSR-SVR")) == {"PSR-SVR": "unstated choice"}


@pytest.mark.parametrize("seeds", [3, 5])
def test_deviations_agree_up_to_the_f_tests_limit(seeds):
    limit = np.sqrt(f.ppf(0.975, seeds - 1, 4) * 5 / 4)
    unit = (np.arange(seeds) / np.arange(seeds).std(ddof=1))[:, None]
    factors = np.array([0.99 * limit, 1.01 * limit, 1, 0.01])
    printed = published_table("xu2023", "deviation").astype(float)
    errors = {
        row: pd.DataFrame(unit * factors * own.to_numpy(), columns=COLUMNS)
        for row, own in printed.iterrows()
    }
    assert claims.deviations_agree(errors).to_numpy().tolist() == [[True, False, True, False]] * 3


def test_the_papers_protocol_credits_no_parameter():
    assert settings.schedule_of(False, 5, 20) == FULL
    assert CHANGED not in {row.source for row in settings.settings_of(FULL, CODE_SCALING, 21)}


def test_only_the_cnn_lstm_is_on_the_edge_one_percent_inside_the_limit():
    results = as_published("xu2023", factor=1.04)
    figures = with_wider_edges(compare("xu2023", results, [])).figures
    assert figures.loc[figures["edge"], "row"].tolist() == ["CNN-LSTM"] * 4
    assert figures["note"].str.contains(EDGE_NOTE).equals(figures["edge"])


def test_every_parameter_reaches_every_word_of_the_chapter(bundled, monkeypatch):
    monkeypatch.setattr(hybrid, "QUICK", hybrid.QUICK._replace(cycle_epochs=50))
    ran = run_chapter("xu2023", seed=1, repeats=3, restarts=3, scaling="min-max")
    study = ran.variables["study"]
    for row in ("Scaled to 0–1 on the training cells", "3 seeds", "at epoch 150"):
        assert f"{row} | {CHANGED}" in ran.text
    assert "Descent | 150 epochs;" in ran.text and "a mean over 3 seeds" in ran.text
    assert "With 3 × 50 epochs of training, its handmade features scaled to 0–1, and" in ran.text
    assert {claim.verdict for claim in study.comparison.claims} == {NOT_TESTED}
    assert study.seed == 1 and study.methods["Proposed"].log_lives.shape == (3, 1, 124)
    assert ran.variables["packaged"].scaling == "min-max"
    assert not study.experiments.as_code.equals(study.errors["Proposed"])
    partial = study.comparison.figures.groupby("row")["inputs"].first() == "partial"
    assert set(partial.index[~partial]) == {*settings.BASELINES, "NN-F"}

    # What release 0.1.0 calls its three readings are three networks.
    assert not xu2023.departures(study, bundled.catalogue).xs("errors", level=1).duplicated().any()
