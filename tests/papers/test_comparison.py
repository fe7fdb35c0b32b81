import numpy as np
import pytest

from analysis.papers import registry
from analysis.papers.comparison import Claim, Reproduced, compare, published_figures, verdict


@pytest.mark.parametrize(
    ("printed", "reproduced", "bounds", "kind", "expected"),
    [
        ("100", 105, (np.nan, np.nan), "other", "matches"),
        ("100", 105.1, (np.nan, np.nan), "other", "differs"),
        ("100", 120, (100, 130), "other", "within range"),
        ("100", 120, (101, 130), "other", "differs"),
        ("2", 2.4, (np.nan, np.nan), "other", "matches"),
        ("2.0", 2.4, (np.nan, np.nan), "other", "differs"),
        ("0.90", 0.88, (np.nan, np.nan), "r2", "matches"),
        ("0.90", 0.87, (np.nan, np.nan), "r2", "differs"),
        ("94.4", 92, (np.nan, np.nan), "coverage", "differs"),
    ],
)
def test_the_rule(printed, reproduced, bounds, kind, expected):
    assert verdict(printed, reproduced, *bounds, kind) == expected


def test_every_published_figure_is_listed():
    counts = {paper: len(published_figures(paper)) for paper in registry.paper_names()}
    assert counts == {
        "severson2019": 24,
        "alipour2022": 64,
        "xiong2023": 12,
        "xu2023": 68,
        "zhang2023": 60,
    }


def test_ranges_and_partial_inputs_and_no_figure_left_out():
    places = list(published_figures("xiong2023").iloc[:, :3].itertuples(index=False, name=None))
    results = dict.fromkeys(places, Reproduced(8.6))
    results[places[1]] = Reproduced(np.arange(101), lacking="No T(V).")
    single, ranged = (row for _, row in compare("xiong2023", results, []).figures[:2].iterrows())
    assert (single.verdict, single.inputs, np.isnan(single.low)) == ("matches", "complete", True)
    assert ranged[["reproduced", "low", "high", "inputs"]].tolist() == [50, 2.5, 97.5, "partial"]
    del results[places[0]]
    with pytest.raises(KeyError):
        compare("xiong2023", results, [])


def test_claims():
    verdicts = [Claim("", held, "").verdict for held in (True, False, [True, False, True])]
    assert verdicts == ["holds", "fails", "holds in 2 of 3 splits"]
