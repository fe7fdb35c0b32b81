"""The rule for causes, on Xiong's Table 2 with made-up results."""

import pytest

from analysis.papers import outcome, tally
from analysis.papers.causes import Arithmetic, Experiment, explain
from analysis.papers.choices import ASSUMED, CHANGED, CODE, DATA
from analysis.papers.comparison import Reproduced, compare
from tests.support.papers import as_published


def row(name, mae, rmse, lacking=""):
    return {(2, name): Reproduced({"MAE": mae, "RMSE": rmse}, lacking)}


@pytest.fixture(scope="module")
def scored():
    """SVM, LR and GPR miss, and only GPR lacks an input."""
    missed = row("SVM", 10, 12) | row("LR", 10, 12) | row("GPR", 10, 12, "No T(V).")
    return compare("xiong2023", as_published("xiong2023") | missed, [])


def causes_of(comparison):
    return comparison.figures.query("cause != ''").groupby("row")["cause"].agg(set).to_dict()


@pytest.mark.parametrize(
    ("source", "runs", "cause"),
    [
        (ASSUMED, [(14, 14.3)], "unstated choice"),
        (CODE, [(14, 14.3)], "inconsistent in the paper"),
        (CHANGED, [(14, 14.3)], "unexplained"),
        (DATA, [(14, 14.3)], "unexplained"),  # The row lacks nothing.
        (ASSUMED, [(14, 20), (10, 14.3)], "unexplained"),  # No one run gives the whole row.
        (ASSUMED, [([10, 14], [10, 14])], "unexplained"),  # Two repeats cover anything.
        (ASSUMED, [([10, 11, 12, 13, 14],) * 2], "unstated choice"),
        (ASSUMED, [], "unexplained"),
    ],
)
def test_the_rule_decides(scored, source, runs, cause):
    runs = {str(values): row("SVM", *values) for values in runs}
    explained = explain(scored, [Experiment("γ", source, "The kernel's width", runs)])
    assert causes_of(explained) == {"SVM": {cause}, "LR": {"unexplained"}, "GPR": {"unexplained"}}
    section = "the-kernel-s-width" if runs else "why-they-differ"
    assert explained.figure(2, "SVM", "MAE").evidence == f"xiong2023.html#{section}"


def test_a_run_cannot_leave_out_the_figure_that_it_spoils(scored):
    half = {"any": {"SVM": Reproduced({"MAE": 14})}}
    with pytest.raises(KeyError, match="whole rows"):
        explain(scored, [Experiment("γ", ASSUMED, "Width", half)])


def test_one_finding_is_told_once_and_the_first_evidence_wins(scored):
    runs = {"wide": row("SVM", 14, 14.3) | row("LR", 15.5, 16) | row("BPNN", 41, 42)}
    later = {"more": row("GPR", 22, 22.5) | row("LR", 15.5, 16)}
    explained = explain(
        scored, [Experiment("γ", ASSUMED, "Width", runs), Experiment("T(V)", DATA, "Heat", later)]
    )
    assert "4 from one unstated choice and 2 from one input that we lack" in tally(explained)
    assert "“SVM” and “LR”. This one finding accounts for 4 misses" in outcome(explained, "Width")
    assert explained.figure(2, "BPNN", "MAE").cause == ""


def test_rows_are_judged_together_only_if_they_are_one_method(scored):
    runs = {"any": row("SVM", 14, 14.3) | row("LR", 7, 8)}
    joined = Experiment("γ", ASSUMED, "Width", runs, {(2, "LR"): "SVM"})
    assert causes_of(explain(scored, [joined]))["SVM"] == {"unexplained"}


def test_an_unexplained_miss_is_told_under_one_heading(scored):
    runs = {"any": row("SVM", 7, 8)}
    tried = [("γ", "Width"), ("C", "Width"), ("the area", "Area")]
    explained = explain(scored, [Experiment(name, ASSUMED, at, runs) for name, at in tried])
    assert outcome(explained, "Width") == (
        "We changed γ and C, one at a time. That accounts for no miss. "
        "What stays **unexplained**: SVM, MAE (ours −28%); SVM, RMSE (ours −16%)."
    )
    assert "unexplained" not in outcome(explained, "Area")


def test_arithmetic_must_fit_the_paper_to_its_last_digit_and_not_fit_us(scored):
    def with_formula(formula):
        return causes_of(explain(scored, [Arithmetic("a tie", "Sums", "RMSE", formula)]))

    # 13.98 gives 14.324, which is 14.33 only through the rounding of both. LR's is 0.2 out.
    found = with_formula(lambda own: 1.02463 * own["MAE"])
    assert found["SVM"] == found["GPR"] == {"inconsistent in the paper"} != found["LR"]
    through_both = with_formula(lambda own: 12 + (own["MAE"] - 10) * 2.33 / 3.98)
    assert through_both["SVM"] == {"unexplained"}
