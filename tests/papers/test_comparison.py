import numpy as np
import pytest

from analysis.papers import how_far_within_range, registry, showing
from analysis.papers.comparison import Claim, Headline, Reproduced, compare, published_figures
from analysis.papers.verdicts import is_on_edge, verdict
from tests.support.papers import as_published


@pytest.mark.parametrize(
    ("printed", "reproduced", "bounds", "kind", "expected"),
    [
        ("100", 105, (np.nan, np.nan), "other", "matches"),
        ("100", 105.1, (np.nan, np.nan), "other", "differs"),
        ("100", 120, (100, 130), "other", "within range"),
        ("100", 120, (101, 130), "other", "differs"),
        ("100", 150, (50, 200), "other", "within range"),
        ("100", 151, (50, 200), "other", "differs"),
        ("100", 66, (50, 200), "other", "differs"),
        ("0.5", -0.5, (-1, 1), "r2", "differs"),
        ("2", 2.4, (np.nan, np.nan), "other", "matches"),
        ("2.0", 2.4, (np.nan, np.nan), "other", "differs"),
        ("0.90", 0.88, (np.nan, np.nan), "r2", "matches"),
        ("0.90", 0.87, (np.nan, np.nan), "r2", "differs"),
        ("94.4", 92, (np.nan, np.nan), "coverage", "differs"),
    ],
)
def test_the_rule(printed, reproduced, bounds, kind, expected):
    assert verdict(printed, reproduced, *bounds, kind) == expected


def test_the_edge():
    edges = [is_on_edge("100", ours, np.nan, np.nan, "other") for ours in (104, 104.8, 105.2, 106)]
    assert edges == [False, True, True, False]


@pytest.mark.parametrize("paper", registry.paper_names())
def test_a_repeat_is_printed_earlier_in_its_paper(paper):
    figures = published_figures(paper)
    assert not figures.duplicated(["table", "row", "column"]).any()
    assert figures.duplicated(["column", "published"])[figures["repeat"] == "yes"].all()


@pytest.fixture
def exact():
    return as_published("xiong2023")


def test_ranges_and_partial_inputs_and_no_figure_left_out(exact):
    first, second, *_ = exact
    exact[second] = Reproduced({"MAE": np.arange(1, 80), "RMSE": 1}, lacking="No T(V).")
    single, _, ranged = (row for _, row in compare("xiong2023", exact, []).figures[:3].iterrows())
    assert (single.verdict, single.inputs, np.isnan(single.low)) == ("matches", "complete", True)
    assert ranged[["reproduced", "low", "high"]].tolist() == pytest.approx([40, 2, 78])
    assert ranged.inputs == "partial"
    with pytest.raises(KeyError, match="No such row"):
        compare("xiong2023", exact | {"No such row": exact[first]}, [])
    del exact[first]
    with pytest.raises(KeyError):
        compare("xiong2023", exact, [])


def test_claims():
    verdicts = [Claim("", held, "").verdict for held in (True, False, [True, False, True])]
    assert verdicts == ["holds", "fails", "holds in 2 of 3 splits"]
    assert Claim("", False, "", testable=False).verdict == "cannot be tested with this source"
    assert Claim("", True, "", departure="Cycle 50.").verdict == "not tested in this run"


def test_a_figure_within_range_shows_its_gap_and_its_place(capsys):
    # The median is 50, the range 30.5 to 69.5, and the paper has 40.80.
    spread = {(2, "BPNN", "MAE"): np.linspace(30.5, 69.5, 39)}
    comparison = compare("xiong2023", as_published("xiong2023", spread), [])
    mark = showing.range_mark(comparison.figure(2, "BPNN", "MAE"))
    assert all(part in mark for part in ("+23%", "├─●───┤", "26% of the way up"))
    assert showing.range_mark(comparison.figure(2, "BPNN", "RMSE")) == ""
    assert "spans 96% of" in how_far_within_range(comparison)
    showing.show_comparison(comparison, 2, "")
    assert "+23%" in capsys.readouterr().out


def test_the_table_of_headlines(exact, capsys):
    claim = Claim("Life <can> be told.", [False, False], "", lacking="No T(V).")
    papers = {
        "xiong2023": compare("xiong2023", exact, [claim], "", Headline("9%", "13%")),
        "other2024": compare("xiong2023", exact, []),
    }
    [row] = registry.headlines(papers).to_numpy().tolist()
    assert row[1:7] == [
        "Xiong 2023",
        claim.statement,
        "9%",
        "13%",
        "fails",
        "partial",
    ]
    showing.show_headlines(papers)
    shown = capsys.readouterr().out
    assert all(part in shown for part in ('href="xiong2023.html"', "&lt;can&gt;", "† We lack an"))
