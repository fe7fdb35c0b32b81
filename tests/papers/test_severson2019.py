import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss

from analysis import CycleLifeError
from analysis.features.first_cycles import first_cycles
from analysis.papers import severson2019
from analysis.papers.causes import explain
from analysis.papers.comparison import NOT_TESTED, Reproduced, compare
from analysis.papers.severson2019 import causes, fits, tables
from tests.support.chapters import run_chapter


@pytest.fixture(scope="module")
def study(bundled):
    return severson2019.reproduce(bundled, quick=True)


def test_it_gives_the_published_errors(study):
    errors = study.errors.filter(like="RMSE")
    assert errors.loc["Variance"].tolist() == pytest.approx([103.5, 138, 138, 196], abs=0.5)
    assert errors.loc["Discharge"].tolist()[1:] == pytest.approx([91, 86, 173], rel=0.05)


def test_the_penalty_explains_only_the_row_that_it_reaches(study):
    # Without their ranges, which are wide after so few draws.
    medians = study.errors.drop("Predict the mean")
    results = {model: Reproduced(own) for model, own in medians.iterrows()}
    comparison = compare("severson2019", results, [])
    explained = explain(comparison, causes.evidence(study.sweeps))
    missed = explained.figures.query("verdict == 'differs'")
    assert set(zip(missed["row"], missed["cause"], strict=True)) == {
        ("Discharge", "unstated choice"),
        ("Full", "unexplained"),
    }
    assert "mix 0.5 and strength 0.0147" in explained.accounts[0].agreeing["Discharge"]


def test_only_the_full_model_is_partial(study):
    assert set(study.comparison.figures.query("inputs == 'partial'")["row"]) == {"Full"}
    assert [claim.testable for claim in study.comparison.claims] == [True] * 3 + [False] * 2


def test_the_headline_is_the_full_models(study):
    published = pd.DataFrame([tables.published_row("Full")])
    assert tables.over_both_tests(published).item() == pytest.approx(9.1, abs=0.05)
    headline, claim = study.comparison.headline, study.comparison.claims[0]
    assert (headline.reproduced, claim.share_held) == ("10.9% error", 0)


def test_the_classifiers_equal_an_independent_trial(study, bundled):
    wrong = severson2019.sorting_errors(study.said_short, bundled.catalogue).round(1)
    assert wrong.loc["Variance classifier"].tolist()[:3] == [12.2, 20.9, 2.5]
    assert wrong.loc[tables.BATCH_RULE].tolist() == [0, 7.0, 2.5, 4.8]
    counts = severson2019.errors_within_batches(study.said_short, bundled.catalogue)
    assert counts.loc[tables.BATCH_RULE].tolist() == [1, 2, 1, 4]


def test_the_classifiers_score_is_scikit_learns(bundled):
    features = fits.classifier_inputs(bundled, True)["Variance classifier"].to_numpy()
    is_short = (bundled.catalogue["cycle_life"] < 550).to_numpy()
    model = LogisticRegression().fit(features, is_short)
    expected = -log_loss(is_short, model.predict_proba(features))
    assert fits.log_likelihood(model, features, is_short) == pytest.approx(expected)


def test_the_classifiers_read_nothing_after_cycle_5(mirror):
    cell = mirror.cells["b2c0"]
    assert first_cycles(cell) == first_cycles(cell.up_to(5))
    change_ah = cell.capacity_curves_ah.loc[5] - cell.capacity_curves_ah.loc[4]
    assert first_cycles(cell)["log_var_dq"] == pytest.approx(np.log10(change_ah.var()))


def test_another_cycle_needs_the_measurements(bundled):
    with pytest.raises(CycleLifeError, match="cyclelife fetch"):
        severson2019.reproduce(bundled, last_cycle=20)


def test_the_chapter_at_cycle_50(mirror_folder):
    text, variables = run_chapter("severson2019", mirror_folder, last_cycle=50, fold_draws=1)
    assert "Faulty readings left in | 90.3 | 10.7 | 91.1" in text
    assert "from cycles 2 to 50 | a changed parameter" in text
    assert "1 for each net" in text
    assert "its misses are not the paper's" in text and "Among the misses" not in text
    assert "discharge model at cycle 50" in text
    study = variables["study"]
    untested = [claim.verdict == NOT_TESTED for claim in study.comparison.claims]
    assert untested == [True, False, True, True, True]
    line = tables.over_both_tests(study.errors)["Variance"]
    assert variables["pairs"][50, 10] == pytest.approx(line, rel=1e-5)


def test_the_chapter_with_the_faults_left_in_and_no_measurements():
    text, variables = run_chapter("severson2019", mend_faults=False, seed=1)
    assert "Faulty readings | Left in | a changed parameter" in text
    assert "As scored | 59.5 | 7.5 | 34.9 Faulty readings mended | 56.3" in text
    assert "Not shown: the error for each pair of cycles" in text
    assert variables["spiked"] > 3 * variables["cleaned"]
