import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF
from sklearn.metrics import r2_score

from analysis.features import sets
from analysis.features.curves import delta_q_ah
from analysis.features.plain_changes import plain_changes
from analysis.features.scalars import UNCLEANED_SCALARS
from analysis.papers import zhang2023
from analysis.papers.causes import explain
from analysis.papers.comparison import NOT_TESTED, compare, published_figures
from analysis.papers.zhang2023 import causes, claims
from analysis.papers.zhang2023.experiments import ZeroMeanProcess
from analysis.papers.zhang2023.fits import Fit, Splits, Trials, paper_features
from analysis.papers.zhang2023.settings import settings_of
from tests.support.chapters import run_chapter
from tests.support.papers import as_published

PUBLISHED = {
    row[:3]: row.published for row in published_figures("zhang2023").itertuples(index=False)
}


def results(changes=None, lacking=""):
    """Only the tables of the full set lack anything."""
    partial = as_published("zhang2023", changes, lacking=lacking)
    return as_published("zhang2023", changes) | {r: own for r, own in partial.items() if r[0] < 4}


def trials(table, changes=None, count=1, lacking=""):
    """The paper's own figures, as if each split had given them."""
    own = {(s, m): v for (t, m, s), v in PUBLISHED.items() if t in (table, table + 1)}
    return Trials([], pd.DataFrame([pd.Series(own | (changes or {}))] * count), 6, lacking)


def test_zhangs_splits_keep_the_strata(bundled):
    strata = zhang2023.strata(bundled.catalogue)
    assert strata.value_counts().to_dict() == {"fast": 94, "medium": 21, "slow": 9}
    for train, test in zhang2023.splits(bundled.catalogue, 0, 5):
        assert len(train) == 99
        assert strata[test].value_counts().tolist() == [19, 4, 2]


def test_the_features_have_no_logarithm_and_keep_their_signs(bundled):
    plain, lacking = paper_features(bundled, sets.ZHANG)
    assert plain.shape == (124, 17)
    assert "16 of the 33" in lacking
    assert not any(name.startswith("log") for name in plain)
    # Computed independently from the measurements.
    assert plain.loc["b2c0", ["var_dq", "min_dq", "kurtosis_dq"]].tolist() == pytest.approx(
        [10**-2.745273, -(10**-0.868317), 10**0.325834], rel=1e-5
    )
    assert plain["skew_dq"].min() < 0 < plain["skew_dq"].max()
    logged = paper_features(bundled, sets.ZHANG, logarithms=True).values
    assert np.allclose(logged["log_skew_dq"], np.log10(plain["skew_dq"].abs()))


def test_the_skewness_has_scipys_sign(mirror):
    for cell in (mirror.cells["b1c1"], mirror.cells["b2c1"]):
        assert plain_changes(cell)["skew_dq"] == pytest.approx(stats.skew(delta_q_ah(cell)))


def test_scores_worked_by_hand(bundled):
    lives = bundled.catalogue["cycle_life"].iloc[:2]
    bounds = pd.DataFrame({"low": lives + np.array([-50, 10]), "high": lives + 50})
    fit = Fit((1.1 * lives).to_frame("QRF"), {("QRF", 0.95): bounds}, "", "", 0)
    six = Splits(bundled.catalogue, paper_features(bundled, sets.SEVERSON_DISCHARGE), 0, 1)
    scores = six.scored([fit]).scores.iloc[0].xs("QRF", level=1)
    assert scores[["MAPE", "PICP", "MPIW", "AIS"]].tolist() == pytest.approx([10, 50, 70, 270])
    assert scores["R²"] == pytest.approx(r2_score(lives, 1.1 * lives))


def test_zhangs_improvement_columns_follow_from_its_figures():
    comparison = compare("zhang2023", results(), [])
    shown = {table: zhang2023.improvements(comparison, table) for table in (2, 3, 5)}
    assert shown[2].loc["SVR"].tolist() == ["-57.8 → -57.8", "-45.7 → -45.7", "-18.9 → -18.9"]
    assert shown[3].loc["GPR", "PICP"] == "+0.9 → +0.9"
    assert shown[5].loc["GPR", "AIS"] == "+27.7 → +27.7"


def test_the_claims_hold_on_the_papers_own_figures_and_can_fail():
    assert {claim.verdict for claim in claims.tested(trials(2), trials(4))} == {"holds"}
    six = trials(4, {("RMSE", "SVR"): 100}, count=12)
    tested = claims.tested(trials(2, count=12, lacking="No temperatures."), six)
    assert tested[0].verdict == "holds in 0 of 2 reruns"
    assert tested[1].verdict == "holds in 0 of 2 sets of five splits"
    assert tested[4].verdict == "holds in 2 of 2 sets of five splits"
    assert [claim.testable for claim in tested] == [True] * 5 + [False] * 3


def test_the_zero_mean_process_equals_scikit_learns_default():
    random = np.random.default_rng(0)
    X, y = random.normal(size=(20, 4)), random.normal(800, 100, 20)
    X = (X - X.mean(axis=0)) / X.std(axis=0)
    ours = ZeroMeanProcess(lengths=(1,), noises=(0.1,), smoothness=np.inf).fit(X, y)
    plain = GaussianProcessRegressor(RBF(2), alpha=0.1, optimizer=None).fit(X, y)
    assert ours.predict(2 * X) == pytest.approx(plain.predict(2 * X))
    assert ours.predict(X + 100) == pytest.approx(0)


@pytest.mark.parametrize(("width", "cause"), [(623, "unstated choice"), (900, "unexplained")])
def test_a_prior_explains_the_points_only_if_its_intervals_agree_too(width, cause):
    scored = results({(4, "GPR", "RMSE"): 120, (2, "RF", "RMSE"): 200}, "No temperatures.")
    priors = {"Other": trials(4, {("MPIW", "GPR"): width}, 5)}
    comparison = compare("zhang2023", scored, [])
    evidence = causes.evidence(priors, {}, {}, settings_of(17, 5, False, True, 100))
    explained = explain(comparison, evidence, causes.untested(comparison))
    assert explained.figure(4, "GPR", "RMSE")["cause"] == cause
    lacking = explained.figure(2, "RF", "RMSE")
    assert (lacking["cause"], lacking["section"]) == ("unexplained", causes.TEMPERATURE_SECTION)


def test_mending_leaves_the_curves_of_cycles_10_and_100_alone(bundled):
    """Which is why one table of plain statistics serves with and without ``mend_faults``."""
    mended = bundled.features().filter(like="_dq")
    assert mended.equals(bundled.table(UNCLEANED_SCALARS)[mended.columns])


def test_the_chapter_with_every_parameter_changed():
    changed = {"split_count": 2, "logarithms": True, "mend_faults": False, "boosting_trees": 10}
    text, variables = run_chapter("zhang2023", seed=1, **changed)
    for row in (
        "as Severson takes them | a changed parameter",
        "Faulty readings | Left in | a changed parameter",
        "The mean of 2 splits",
        "Up to 10 trees",
        "Faults mended |",
        "each claim rests on one mean of 2",
    ):
        assert row in text
    assert "Faults left in" not in text
    assert {claim.verdict for claim in variables["study"].comparison.claims} == {NOT_TESTED}
