import pandas as pd
import pytest

from analysis.display import page
from analysis.papers.comparison import Claim
from analysis.papers.showing import show_claims


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    monkeypatch.setattr(page, "display", lambda bundle, **_: bundles.append(bundle))
    return bundles


def test_text_in_a_table_stays_text(shown):
    page.show_table(pd.DataFrame({"<i>": ["<b>"], "life": [1234.6]}, ["<u>"]), "<s>", "{:.0f}")
    html = shown[0]["text/html"]
    assert all(f"&lt;{tag}&gt;" in html for tag in "ibus")
    assert ">1235<" in html
    assert "<u> | <b> | 1235" in shown[0]["text/plain"]


def test_other_settings_are_not_the_papers_protocol(shown, bundled):
    page.show_source(bundled, changed={"splits": 7})
    page.show_source(bundled, changed={})
    changed, usual = (bundle["text/plain"] for bundle in shown)
    assert "no longer the paper's protocol. You set splits = 7" in changed
    assert "protocol" not in usual


def test_a_count_of_repeats_is_explained_where_there_is_one(shown):
    show_claims([Claim("Never.", [False] * 3, ""), Claim("Once.", [True] + [False] * 9, "")])
    show_claims([Claim("Certain.", True, "")])
    counted, certain = (bundle["text/plain"] for bundle in shown)
    assert "fails in all 3 splits" in counted
    assert "holds in 1 of 10 splits" in counted
    assert "ran it again" in counted
    assert "ran it again" not in certain


def test_a_dash_and_a_starred_number_are_aligned_as_numbers(shown):
    page.show_table(pd.DataFrame({"error": ["–", "9.7 *", "a word"]}), "")
    assert shown[0]["text/html"].count('<td class="">') == 2
    assert "9.7\N{NO-BREAK SPACE}*" in shown[0]["text/plain"]
