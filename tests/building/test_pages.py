"""What plain notebooks become on the web, by either command."""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup

import analysis
from analysis import CycleLifeError
from analysis.building import processes
from analysis.building.bibliography import page_of
from analysis.building.book import build_book
from analysis.building.chapters import sources_folder
from analysis.building.environment import Options
from analysis.building.rendering import put_in_place
from tests.support.toy_book import write_toy_book

JUPYTER_BOOK = str(Path(sys.executable).with_name("jupyter-book"))
WORKFLOW = {"GITHUB_REPOSITORY": "an-owner/a-book", "GITHUB_SHA": "abc123"}


def jupyter_book(sources):
    command = [JUPYTER_BOOK, "build", "."]
    environment = os.environ | WORKFLOW | {"CYCLELIFE_SOURCE": "bundled"}
    return subprocess.run(command, cwd=sources, env=environment, capture_output=True, text=True)


def read(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def targets(element):
    return {link.text: link["href"] for link in element.select("a[href]")}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The book from `jupyter-book build .`, in a workflow that knows the repository."""
    sources = write_toy_book(tmp_path_factory.mktemp("toy"))
    result = jupyter_book(sources)
    assert result.returncode == 0, result.stderr
    assert "WARNING" not in result.stderr
    return sources / "_build"


@pytest.fixture(scope="module")
def page(built):
    return read(built / "html/index.html")


def test_citations_lead_to_their_entries(built, page):
    links = targets(page.article)
    entries = read(built / "html/reference/bibliography.html")
    for words, title in {
        "Doe (2020)": "Toy",
        "Doe": "Toy",
        "Roe": "Second",
        "Poe": "Third",
    }.items():
        path, anchor = links[words].split("#")
        assert path == "reference/bibliography.html"
        assert title in entries.find(id=anchor).parent.text
    assert links["another"] == "https://example.org/other"
    assert "[x](https://example.org/roe)" in page.article.text


def test_the_bibliography_is_whole_outside_the_book():
    book = sources_folder() / "book"
    page = (book / "reference/bibliography.md").read_text(encoding="utf-8")
    assert page == page_of(book), "run: python -m analysis.building.bibliography"
    assert '<a id="rasmussen2006"></a>**Rasmussen, Williams (2006).** Gaussian Processes' in page


def test_equations_are_numbered_and_linked(page):
    assert [number.text for number in page.select(".math .eqno")] == ["(1)#", "(2)#"]
    assert "\\tag" not in page.article.text
    mentions = [link for link in page.select("article p > a") if re.match(r"\(\d", link.text)]
    assert [link.text for link in mentions] == ["(1)", "(1)", "(2)"]
    assert all(page.select_one(link["href"]).span.text == f"{link.text}#" for link in mentions)


def test_a_computed_sentence_is_prose(page):
    sentence = page.select_one(".tag_remove-input p")
    assert (sentence.strong.text, sentence.select_one(".math").text) == ("40", r"\(x^2\)")


def test_a_solution_folds_with_all_its_outputs(page):
    [fold] = page.select("details.solution:not([open])")
    assert ("the sum is 3" in fold.text, "That means" in fold.text) == (True, True)
    assert "The end" not in fold.text


def test_the_lab_is_linked_and_blank(built, page):
    lab = nbformat.read(built / "html" / targets(page)["the lab"], as_version=4)
    assert "NotImplementedError" in lab.cells[0].source
    assert "2 * x" not in lab.cells[0].source


def test_the_download_is_the_plain_executed_notebook(built, page):
    download = built / "html" / page.select_one(".btn-download-source-button")["href"]
    assert download.read_bytes() == (built / "notebooks/index.ipynb").read_bytes()
    code = [cell for cell in nbformat.read(download, 4).cells if cell.cell_type == "code"]
    folds = [cell.metadata.get("jupyter", {}) for cell in code]
    assert ["source_hidden" in fold for fold in folds] == [False, True, True, True, True]
    assert ["outputs_hidden" in fold for fold in folds] == [False, False, False, True, True]


def test_one_search_box_and_our_style_sheet(built, page):
    assert len(page.select(".search-button-field")) == 1
    [sheet] = page.select("link[href*='notebook.css']")
    assert (built / "html" / sheet["href"].partition("?")[0]).is_file()


def test_the_buttons_open_a_notebook_that_installs_the_package(built, page):
    assert [link["href"] for link in page.select(".dropdown-launch-buttons a")] == [
        "https://mybinder.org/v2/gh/an-owner/a-book/notebooks?urlpath=lab/tree/index.ipynb",
        "https://colab.research.google.com/github/an-owner/a-book/blob/notebooks/index.ipynb",
    ]
    requirement = "cyclelife @ git+https://github.com/an-owner/a-book@abc123"
    assert (built / "html/launch/requirements.txt").read_text() == f"{requirement}\n"
    for name in ("index", "labs/index"):
        notebook = nbformat.read(built / f"html/launch/{name}.ipynb", as_version=4)
        code = [cell for cell in notebook.cells if cell.cell_type == "code"]
        assert f'%pip install --quiet "{requirement}"' in code[0].source
        # Figures of raw curves must stay out of the repository.
        shown = [output.data["text/plain"] for cell in code for output in cell.outputs]
        assert len(shown) <= 1
        assert all("has not been run" in text for text in shown)


def test_the_two_commands_follow_each_other(built, page, monkeypatch, capsys):
    monkeypatch.setenv("CYCLELIFE_SOURCE", "bundled")
    provenance = json.loads((built / "results/provenance.json").read_text())
    assert provenance["cyclelife_version"] == analysis.__version__
    for name, value in WORKFLOW.items():
        monkeypatch.setenv(name, value)
    build_book(Options(built), sources=built.parent)
    assert "index: unchanged\npages: unchanged" in capsys.readouterr().err

    monkeypatch.delenv("GITHUB_REPOSITORY")
    ours = read(build_book(Options(built), sources=built.parent))
    assert ours.article == page.article
    assert not re.search("colab|binder|github.com", str(ours), re.IGNORECASE)
    assert not (built / "html/launch").exists()

    result = jupyter_book(built.parent)
    assert (result.returncode, "index: unchanged" in result.stderr) == (0, True)
    assert read(built / "html/index.html").article == page.article


@pytest.mark.skipif(not processes.CAN_FORK, reason="Sphinx shares its work only among forks")
def test_no_extension_keeps_the_pages_from_the_other_cores(tmp_path, monkeypatch):
    config = write_toy_book(tmp_path) / "_config.yml"
    config.write_text(config.read_text().replace("- myst_nb\n", "- myst_nb\n      - spy\n"))
    (tmp_path / "spy.py").write_text(
        "def setup(app):\n"
        "    app.connect('build-finished', lambda *_: print('Forks:', app.builder.parallel_ok))\n"
        "    return {'parallel_read_safe': True}\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("CYCLELIFE_JOBS", "2")
    assert "Forks: True" in jupyter_book(tmp_path).stdout


@pytest.mark.parametrize("can_write", [True, False])
def test_a_rebuild_while_the_book_is_held_open(tmp_path, monkeypatch, can_write):
    """Windows refuses to rename a folder that a program has open."""
    for folder, names in {"fresh": ["index"], "html": ["index", "dropped"]}.items():
        (tmp_path / folder).mkdir()
        for name in names:
            (tmp_path / folder / name).write_text(folder)

    def refuse(*_, **__):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "rename", refuse)
    if not can_write:
        monkeypatch.setattr(shutil, "copyfile", refuse)
    with nullcontext() if can_write else pytest.raises(CycleLifeError, match="Close any program"):
        put_in_place(tmp_path / "fresh", tmp_path / "html", tmp_path / "previous")
    left = {path.name: path.read_text() for path in (tmp_path / "html").iterdir()}
    assert left == ({"index": "fresh"} if can_write else {"index": "html", "dropped": "html"})


def test_without_forks_a_job_keeps_its_error_message(tmp_path, monkeypatch):
    monkeypatch.setattr(processes, "CAN_FORK", False)
    log = tmp_path / "log"
    processes.start("a_module_that_is_absent:main", {}, str(log), dict(os.environ)).wait()
    assert not processes.success_mark(log).exists()
    assert "No module named 'a_module_that_is_absent'" in log.read_text()
