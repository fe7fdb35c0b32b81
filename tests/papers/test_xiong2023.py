from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr
from sklearn.gaussian_process import GaussianProcessRegressor

from analysis.data.cell import VOLTAGE_GRID_V, Cell, curve_table
from analysis.data.official import WITH_FINAL_CURVE
from analysis.features.energy import ENERGY_LOSS, energy_loss
from analysis.models.fold_search import FoldSearch
from analysis.models.weighted_lssvm import WeightedLSSVM, robust_weights
from analysis.papers import tally, xiong2023
from analysis.papers.causes import explain
from analysis.papers.comparison import NOT_TESTABLE, NOT_TESTED
from analysis.papers.xiong2023 import causes, experiments, figures, fits, tables
from tests.support.chapters import run_chapter


@pytest.fixture(scope="module")
def study(bundled):
    return xiong2023.reproduce(bundled, quick=True)


def causes_by_row(comparison):
    missed = comparison.figures.query("verdict == 'differs'")
    return dict(zip(missed["row"], missed["cause"], strict=True))


def test_the_cells_match_the_catalogue(bundled):
    cells = xiong2023.published_cells()
    assert cells["status"].value_counts().tolist() == [32, 5, 4]
    ended, columns = cells[cells["status"] == "ended"], ["cycle_life", "charge_policy"]
    assert (ended[columns] == bundled.catalogue.loc[ended.index, columns]).all(axis=None)
    tested = "b1c21 b1c6 b1c43 b1c35 b1c36 b1c17 b1c8 b1c14 b1c40 b1c41 b1c3"
    assert cells.index[cells["split"] == "test"].tolist() == tested.split()
    assert cells.loc[figures.EXAMPLES, "cycle_life"].tolist() == [534, 788, 1054]
    assert tuple(figures.EXAMPLES) == WITH_FINAL_CURVE


def test_linear_regression_equals_an_independent_trial(study):
    ours = [study.comparison.figure(2, "LR", name).reproduced for name in ("MAE", "RMSE")]
    assert ours == pytest.approx([13.0, 16.2], abs=0.05)


def test_correlations_equal_scipys(study):
    expected = spearmanr(study.area_losses[100], study.cells["cycle_life"]).statistic
    assert study.published_split.correlations[0] == pytest.approx(expected)
    assert tables.correlation_study(study).loc[37, 100] == pytest.approx(expected)


def test_what_the_mirror_lacks_is_marked(study):
    assert (len(study.cells), study.later_cycle) == (37, 150)
    assert set(study.comparison.figures["inputs"]) == {"partial"}
    for claim in study.comparison.claims:
        assert (claim.verdict == NOT_TESTABLE) == ("cycle 200" in claim.statement)


def test_the_arithmetic_accounts_for_three_rows_and_no_more(study):
    assert experiments.ratio_of_equal_misses(fits.published_test_lives()) == pytest.approx(
        1.02463, abs=5e-6
    )
    obeying = {row for row, runs in study.comparison.accounts[0].agreeing.items() if runs}
    assert obeying == {"SVM", "GPR", "BPNN"}
    for row, cause in causes_by_row(study.comparison).items():
        assert cause == ("inconsistent in the paper" if row in obeying else "unexplained")
    assert "from one inconsistency in the paper" in tally(study.comparison)


def test_a_sweep_that_reached_a_row_would_count(study):
    def with_evidence(**changes):
        evidence = causes.evidence(replace(study.evidence, **changes))
        return causes_by_row(explain(study.comparison, evidence))[xiong2023.PROPOSED]

    together = pd.DataFrame({"MAE": [8.5], "RMSE": [9.0]})
    assert with_evidence(absent_cells=together) == "missing data"
    assert with_evidence(settings={xiong2023.PROPOSED: together}) == "unstated choice"


def test_the_seventh_figure_names_the_cycle_that_it_uses(study):
    assert study.labels[xiong2023.LATER] == "WLS-SVM, cycle 150 (for 200)"


def test_the_chapter_with_every_parameter_changed():
    text, variables = run_chapter("xiong2023", last_cycle=50, reweightings=0, fold_draws=7, seed=1)
    assert "Input for HI100 | The area lost from cycle 10 to 50 | a changed parameter" in text
    assert "Weights | None | a changed parameter" in text
    assert "Draws of the folds | 5;" in text  # A quick run overrules fold_draws.
    assert "For HI100 we use cycle 50, and for HI200 cycle 150." in text
    assert "with them." not in text
    assert "The energy lost by cycle 100" not in text
    verdicts = [claim.verdict for claim in variables["study"].comparison.claims]
    assert verdicts == [NOT_TESTED] * 3 + [NOT_TESTABLE, NOT_TESTED]


def test_the_hardest_cell_lies_below_all_its_neighbours(study):
    hardest = tables.hardest_cell(study)
    assert hardest.name == "b1c6"
    assert 1.09 * hardest.life < hardest.neighbours.min()
    assert set(study.cells.loc[hardest.neighbours.index, "split"]) == {"train"}


def test_the_least_worst_error_by_hand():
    # The errors 4, 4, 4 and 0 have a mean of 3 and a mean square of 12.
    assert experiments.least_worst_error(3, 12**0.5, 4) == pytest.approx(4)


@pytest.mark.parametrize(("mae", "unknown"), [(1, 0), (20, 0), (20, 1)])
def test_the_bound_on_lines_equals_a_brute_force_search(mae, unknown):
    areas, lives = np.array([-1.5, -0.4, 0.1, 0.8, 1.2]), np.array([1150, 980, 640, 810, 560])
    intercepts, slopes = np.meshgrid(np.arange(500, 1100), np.arange(-500, 100))
    sizes = 100 * np.abs((intercepts[..., None] + slopes[..., None] * areas) / lives - 1)
    count = len(lives) + unknown
    remainder = np.maximum(count * mae - sizes.sum(axis=-1), 0)
    rmse = np.sqrt(((sizes**2).sum(axis=-1) + remainder**2) / count)
    searched = rmse.min() if unknown else rmse[remainder == 0].min()
    assert (
        searched - 0.02 < experiments.least_rmse_of_a_line(areas, lives, mae, unknown) <= searched
    )


def test_the_fast_process_search_equals_scikit_learns_fits(study):
    X, y = 100 * study.indicators[["HI100"]], study.cells["cycle_life"]
    fast = fits.make_method("GPR", seed=3)[-1]
    plain = FoldSearch(GaussianProcessRegressor(optimizer=None), fast.grid, random_state=3)
    assert fast.fit(X, y).errors_ == pytest.approx(plain.fit(X, y).errors_)


def test_stacked_candidates_keep_their_own_settings(study):
    X, y = 100 * study.indicators[["HI100"]].to_numpy(), study.cells["cycle_life"].to_numpy(float)
    train, test = np.arange(0, 37, 2), np.arange(1, 37, 2)
    candidates = [{"reweightings": 0}, {"reweightings": 3, "m1": 1}, {"m1": 0.5, "m2": 2, "C": 99}]
    stacked = WeightedLSSVM().predict_held_out(X, y, candidates, [(train, test)])[:, test]
    alone = [WeightedLSSVM(**c).fit(X[train], y[train]).predict(X[test]) for c in candidates]
    assert stacked == pytest.approx(np.array(alone))


def test_errors_with_no_spread_keep_their_weights():
    assert robust_weights(np.array([2.0, 2, 2, 9]), 2.5, 3).tolist() == [1, 1, 1, 1]


def test_the_energy_lost_by_hand():
    # The voltage falls evenly from 3.5 V to 2.0 V, so each Ah lost is 2.75 Wh.
    cycles = np.arange(1, 101)
    curves = np.outer(1.1 - 1e-4 * cycles, (3.5 - VOLTAGE_GRID_V) / 1.5)
    summary = pd.DataFrame({"discharge_capacity_ah": curves[:, -1]}, cycles)
    lost = energy_loss(Cell("even", summary, curve_table(curves, cycles)))
    assert lost[ENERGY_LOSS] == pytest.approx(90 * 1e-4 * 2.75)


def test_the_first_figure_names_the_mirrors_last_cycle(mirror):
    figure = figures.discharge_curves(mirror.cells, xiong2023.published_cells()["cycle_life"])
    labels = [line.get_label() for line in figure.axes[0].get_lines()]
    assert labels == ["cycle 10", "cycle 100", "cycle 150"]
