import os

import nbformat
import pytest

from analysis import CycleLifeError
from analysis.building.pairing import pair
from tests.support.toy_book import write_toy_book


@pytest.fixture
def book(tmp_path):
    pair(write_toy_book(tmp_path))
    for path in tmp_path.glob("book/index.*"):
        os.utime(path, (1e9, 1e9))  # So that an edit is newer on any file system.
    return tmp_path / "book"


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize("half", ["index.py", "index.ipynb"])
def test_an_edit_reaches_the_other_half_and_nothing_else_changes(book, half):
    script = (book / "index.py").read_text()
    edit(book / half, "Some prose", "Better prose")
    pair(book.parent)
    assert (book / "index.py").read_text() == script.replace("Some prose", "Better prose")
    cells = nbformat.read(book / "index.ipynb", as_version=4).cells
    assert "Better prose" in cells[0].source
    assert sum("jupyter" in cell.metadata for cell in cells) == 4


def test_a_students_lab_is_kept(book):
    lab = book / "labs/index.ipynb"
    assert "jupytext" not in nbformat.read(lab, as_version=4).metadata
    edit(lab, "raise NotImplementedError", "return x + x")
    edit(book / "labs/index.py", "double", "twice")
    pair(book.parent)
    assert "return x + x" in lab.read_text()


def test_a_damaged_notebook_is_named_and_kept(book):
    (book / "index.ipynb").write_text("<<<<<<< HEAD")
    with pytest.raises(CycleLifeError, match=r"index\.ipynb"):
        pair(book.parent)
    assert (book / "index.ipynb").read_text() == "<<<<<<< HEAD"


def test_pairing_again_touches_no_file(book):
    """An open tab would ask before it saved."""
    saved = nbformat.read(book / "index.ipynb", as_version=4)
    saved.cells[1].execution_count, saved.cells[2].metadata = 1, {"tags": ["hide-input"]}
    nbformat.write(saved, book / "index.ipynb")
    os.utime(book / "index.ipynb", (1e9 - 0.1,) * 2)  # JupyterLab saves the script last.

    def state():
        return {p: (p.stat().st_mtime_ns, p.read_bytes()) for p in book.rglob("index.*")}

    before = state()
    pair(book.parent)
    assert state() == before


def test_a_renamed_chapter_is_paired_and_reported(book, capsys):
    (book / "index.py").rename(book / "mine.py")
    (book / "helpers.py").write_text("x = 1")
    pair(book.parent)
    assert {path.name for path in book.glob("*.ipynb")} == {"index.ipynb", "mine.ipynb"}
    warnings = capsys.readouterr().err
    assert "mine.py is paired, but _toc.yml does not list it" in warnings
    assert "index.py is missing" in warnings


def test_an_unrun_notebook_says_to_run_it(book):
    assert "has not been run yet" in (book / "index.ipynb").read_text()
    assert "has not been run yet" not in (book / "index.py").read_text()
