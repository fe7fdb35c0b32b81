"""A finished build, read in a browser that has no network."""

import json
import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import nbformat
import pandas as pd
import pytest

from analysis.building.chapters import list_chapters, sources_folder
from analysis.papers.comparison import CAUSES, published_figures
from analysis.papers.registry import paper_names, title

CHAPTERS = [chapter.name for chapter in list_chapters(sources_folder())]
LABS = [f"labs/{path.stem}" for path in sources_folder().glob("book/labs/*.py")]
REFERENCE = [f"reference/{path.stem}" for path in sources_folder().glob("book/reference/*.md")]
LEFTOVERS = re.compile(
    r"\{(glue|cite|eq)|\$\$|\\(frac|sum|Delta)|Warning:|Traceback|it/s|(?<!np\.)\bnan\b"
    r"|np\.float|site-packages|/(home|root|tmp)/"
)
PHONE = {"width": 390, "height": 800}
# Whatever scrolls sideways has a shadow, and a table keeps its first column in view.
SCROLLING_IS_SHOWN = """[...document.querySelectorAll('article :is(div, mjx-container)')]
    .filter(box => box.scrollWidth > box.clientWidth + 2)
    .filter(box => getComputedStyle(box).overflowX == 'auto')
    .every(box => getComputedStyle(box).backgroundImage.includes('gradient')
        && [...box.querySelectorAll('tr > :first-child')]
            .every(cell => getComputedStyle(cell).position == 'sticky'))"""
COMPARISONS_FIT = """[...document.querySelectorAll('.page-table:is(.comparison, .claims)')]
    .every(table => table.scrollWidth <= table.clientWidth + 1)"""


@pytest.fixture(scope="module")
def build():
    if not os.environ.get("CYCLELIFE_TEST_BUILD"):
        pytest.skip("needs a built book: set CYCLELIFE_TEST_BUILD to its --out folder")
    return Path(os.environ["CYCLELIFE_TEST_BUILD"]).absolute()


@pytest.fixture(scope="module")
def browser(build):
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
    if program is None:
        pytest.fail("CYCLELIFE_TEST_BUILD is set, but Chromium is not on the path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-quic"])


def test_the_scorecard_keeps_its_contract(build):
    card = pd.read_csv(build / "results/scorecard.csv")
    columns = "paper table row column published reproduced low high verdict inputs note"
    assert list(card) == [*columns.split(), "cause", "evidence", "repeat"]
    published = sum(len(published_figures(paper)) for paper in paper_names())
    assert len(card.drop_duplicates(["paper", "table", "row", "column"])) == len(card) == published
    assert card["reproduced"].notna().all()
    assert card.loc[card["inputs"] == "partial", "note"].notna().all()
    ranged = card[card["verdict"] == "within range"]
    assert ranged["published"].between(ranged["low"], ranged["high"]).all()
    assert (ranged["published"] / ranged["reproduced"]).between(1 / 1.5, 1.5).all()


def test_every_miss_and_nothing_else_links_to_its_experiment(build):
    card = pd.read_csv(build / "results/scorecard.csv")
    missed = card["verdict"] == "differs"
    assert card.loc[missed, "cause"].isin(CAUSES).all()
    assert card.loc[~missed, ["cause", "evidence"]].isna().all(axis=None)
    for page, anchor in {tuple(link.split("#")) for link in card.loc[missed, "evidence"]}:
        assert f'id="{anchor}"' in (build / "html" / page).read_text(encoding="utf-8"), anchor


@pytest.mark.parametrize("paper", paper_names())
def test_each_paper_has_its_finding_and_its_blank_lab(build, paper):
    assert paper in set(pd.read_csv(build / "results/findings.csv")["page"])
    if (sources_folder() / f"book/labs/{paper}.py").exists():
        lab = (build / f"html/labs/{paper}.ipynb").read_text(encoding="utf-8")
        assert ("NotImplementedError" in lab, "SOLUTION" in lab) == (True, False)


@contextmanager
def opened(browser, path, **options):
    with browser.new_context(offline=True, **options) as context:
        page = context.new_page()
        page.goto(path.as_uri())
        yield page


def test_the_scorecard_filters(build, browser):
    card = pd.read_csv(build / "results/scorecard.csv")
    miss = card[(card["verdict"] == "differs") & (card["repeat"] != "yes")].iloc[-1]
    choices = {"paper": title(miss.paper), "verdict": miss.verdict, "cause": miss.cause}
    with opened(browser, build / "html/scorecard.html") as page:
        rows = page.locator(".figure-list tbody tr:visible")
        page.check(".view-controls [name=repeats]")
        assert rows.count() == len(card)
        page.uncheck(".view-controls [name=repeats]")
        card = card[card["repeat"] != "yes"]
        assert rows.count() == len(card)
        for facet, value in choices.items():
            page.select_option(f".view-controls [name={facet}]", value)
            card = card[card[facet] == miss[facet]]
            assert rows.count() == len(card)
        rows.last.locator("a").click()
        assert page.url.endswith(miss.evidence)
        page.go_back()
        assert page.input_value(".view-controls [name=cause]") == miss.cause
        assert rows.count() == len(card)
        assert page.locator("article a[href='results/scorecard.csv']").count() == 1


def test_the_explorer_follows_a_click_and_the_list(build, browser):
    source = json.loads((build / "results/provenance.json").read_text())["data"]["source"]
    with opened(browser, build / "html/explorer.html") as page:
        assert not page.locator("article img").is_visible()
        status, table = (
            page.locator(".cell-explorer [role=status]"),
            page.locator(".chosen-cell table"),
        )
        before = table.inner_text()
        page.locator("[data-cell=b2c1]").click()
        assert re.match("b2c1, of batch 2, .* lived 148 cycles", status.inner_text())
        assert table.inner_text() != before
        page.select_option(".cell-explorer select", "b1c1")
        assert "lived 2160 cycles" in status.inner_text()
        assert page.locator(".chosen-cell svg").count() == (0 if source == "bundled" else 3)
        page.locator("article a[href='benchmark.html']").first.click()
        page.go_back()
        assert page.input_value(".cell-explorer select") == "b1c1"
        assert "lived 2160 cycles" in status.inner_text()


def test_the_explorers_plot_stays_where_it_is(build, browser):
    move = """() => {
        const select = document.querySelector('.cell-explorer select');
        return [...select.options].filter((_, i) => i % 8 == 2).map(option => {
            select.value = option.value;
            select.dispatchEvent(new Event('change'));
            return document.querySelector('.cell-explorer svg').getBoundingClientRect().top;
        });
    }"""
    with opened(browser, build / "html/explorer.html", viewport=PHONE) as page:
        assert len(set(page.evaluate(move))) == 1


@pytest.mark.parametrize(
    ("query", "first"), [("114.05", "xu2023|scorecard"), ("ΔQ(V)", "features")]
)
def test_the_search_finds_numbers_and_symbols(build, browser, query, first):
    with opened(browser, build / "html/search.html") as page:
        page.fill(".bd-search-container input", query)
        page.keyboard.press("Enter")
        assert re.match(first, page.locator("#search-results a").first.get_attribute("href"))
        assert query in page.locator("#search-results li").first.inner_text()


def test_the_contents_drawer_closes_after_a_choice(build, browser):
    with opened(browser, build / "html/severson2019.html", viewport=PHONE) as page:
        page.locator(".secondary-toggle:visible").first.click()
        page.locator("dialog[open] a[href='#why-they-differ']").click()
        assert page.locator("dialog[open]").count() == 0


@pytest.mark.parametrize("name", ["scorecard", "explorer"])
def test_without_scripts_a_view_is_a_figure(build, browser, name):
    with opened(browser, build / f"html/{name}.html", java_script_enabled=False) as page:
        assert page.locator("article img").is_visible()
        assert page.locator(".view-controls").count() == 0


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_notebook_can_be_downloaded(build, name):
    assert f"_sources/{name}.ipynb" in (build / f"html/{name}.html").read_text(encoding="utf-8")
    notebook = nbformat.read(build / f"html/_sources/{name}.ipynb", as_version=4)
    assert any("parameters" in cell.metadata.get("tags", ()) for cell in notebook.cells)


@pytest.mark.parametrize("name", [*CHAPTERS, *sorted(LABS), *sorted(REFERENCE)])
def test_a_page_on_a_phone_and_on_paper(build, browser, name):
    problems = []
    with browser.new_context(viewport=PHONE, offline=True) as context:
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and problems.append(message))
        page.on("pageerror", lambda error: problems.append(error))
        page.on("requestfailed", lambda request: problems.append(request.url))
        page.goto((build / f"html/{name}.html").as_uri())
        page.wait_for_function(
            "[...document.querySelectorAll('.math')].every(m => m.querySelector('mjx-container'))"
        )
        assert problems == []
        assert page.locator("mjx-merror, .problematic").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        assert page.evaluate(COMPARISONS_FIT)
        assert page.evaluate(SCROLLING_IS_SHOWN)
        assert not LEFTOVERS.search(page.inner_text("article"))
        alts = page.eval_on_selector_all("article img", "all => all.map(image => image.alt)")
        assert all(len(alt.split()) > 5 for alt in alts)
        links = page.eval_on_selector_all("a[href]", "all => all.map(link => link.href)")
        assert len([link for link in links if link.endswith(".svg")]) == len(alts)
        page.emulate_media(media="print")
        assert not re.search("Show the (code|solution)|Download as", page.inner_text("article"))
    for link in map(urlsplit, set(links)):
        if link.scheme == "file":
            target = Path(url2pathname(link.path)).read_bytes()
            assert not link.fragment or f'id="{link.fragment}"'.encode() in target, link.geturl()
