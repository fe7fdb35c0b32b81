"""A finished build, read in a browser that has no network."""

import os
import re
import shutil
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import nbformat
import pandas as pd
import pytest

from analysis.building.chapters import list_chapters, sources_folder

CHAPTERS = [chapter.name for chapter in list_chapters(sources_folder())]
REFERENCE = [f"reference/{path.stem}" for path in sources_folder().glob("book/reference/*.md")]
LEFTOVERS = re.compile(
    r"\{(glue|cite|eq)|\$\$|\\(frac|sum|Delta)|Warning:|Traceback|it/s|\bnan\b|np\.float"
    r"|site-packages|/(home|root|tmp)/"
)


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
    assert list(card) == columns.split()
    assert len(card.drop_duplicates(["paper", "table", "row", "column"])) == len(card) == 228
    assert card["reproduced"].notna().all()
    assert card.loc[card["inputs"] == "partial", "note"].notna().all()
    ranged = card[card["verdict"] == "within range"]
    assert ranged["published"].between(ranged["low"], ranged["high"]).all()


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_notebook_can_be_downloaded(build, name):
    assert f"_sources/{name}.ipynb" in (build / f"html/{name}.html").read_text(encoding="utf-8")
    notebook = nbformat.read(build / f"html/_sources/{name}.ipynb", as_version=4)
    assert any("parameters" in cell.metadata.get("tags", ()) for cell in notebook.cells)


@pytest.mark.parametrize("name", [*CHAPTERS, *sorted(REFERENCE)])
def test_a_page_on_a_phone(build, browser, name):
    problems = []
    with browser.new_context(viewport={"width": 390, "height": 800}, offline=True) as context:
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
        assert not LEFTOVERS.search(page.inner_text("article"))
        alts = page.eval_on_selector_all("article img", "all => all.map(image => image.alt)")
        assert all(len(alt.split()) > 5 for alt in alts)
        links = page.eval_on_selector_all("a[href]", "all => all.map(link => link.href)")
    for link in map(urlsplit, set(links)):
        if link.scheme == "file":
            target = Path(url2pathname(link.path)).read_bytes()
            assert not link.fragment or f'id="{link.fragment}"'.encode() in target, link.geturl()
