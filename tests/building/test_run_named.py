"""`cyclelife run` runs the file that was named."""

from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from analysis import CycleLifeError
from analysis.building.book import run_chapter
from analysis.building.environment import Options
from analysis.building.named import find_notebook
from tests.support.toy_book import write_toy_book


@pytest.fixture
def sources(tmp_path, monkeypatch):
    (tmp_path / "work/mine").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "work")
    for name in ("index.py", "mine/index.py"):
        Path(name).write_text("print('mine')")
    return write_toy_book(tmp_path)


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("index", "book/index.py"),
        ("book/index.ipynb", "book/index.py"),
        ("labs/index", "book/labs/index.py"),
        ("book/labs/index.py", "book/labs/index.py"),
        ("index.py", "work/index.py"),
        ("./index", "work/index.py"),
        ("mine/index", "work/mine/index.py"),
    ],
)
def test_what_a_name_means(sources, name, meant):
    assert find_notebook(sources, name).script.resolve() == (sources / meant).resolve()


@pytest.mark.parametrize(
    "name", ["mine/index.ipynb", "other/index", "labs/index.ipynb", "", "mine"]
)
def test_no_other_file_is_run_in_the_place_of_a_missing_one(sources, name):
    with pytest.raises(CycleLifeError, match=r"no chapter or file .* index, labs/index"):
        find_notebook(sources, name)


@pytest.mark.parametrize("content", [b"", b"[1]", b'{"nbformat": 4}', b"\xff\xfe{"])
def test_a_damaged_notebook_is_named(sources, content):
    Path("index.ipynb").write_bytes(content)
    with pytest.raises(CycleLifeError, match=r"^index\.ipynb cannot be read"):
        find_notebook(sources, "index.ipynb")


def test_an_empty_script_is_refused(sources):
    Path("index.py").write_text("")
    with pytest.raises(CycleLifeError, match="holds no code"):
        find_notebook(sources, "index.py")


def test_an_edited_run_is_run_again_with_its_edits_and_is_not_overwritten(sources):
    cells = [
        new_code_cell("seed = 0\nrate = 0.5\nsize = 2 * 3", metadata={"tags": ["parameters"]}),
        new_code_cell("# Parameters\nseed = 4", metadata={"tags": ["injected-parameters"]}),
        new_code_cell("from beside import WORD\nprint(WORD, seed, 2 * rate, size)"),
    ]
    edited = Path("out/runs/index.ipynb")
    edited.parent.mkdir(parents=True)
    edited.with_name("beside.py").write_text("WORD = 'edited'")
    nbformat.write(new_notebook(cells=cells), edited)
    before = edited.read_bytes()
    ran = run_chapter(str(edited), {"rate": "0.25"}, Options(Path("out"), offline=True), sources)
    assert nbformat.read(ran, as_version=4).cells[-1].outputs[0].text == "edited 4 0.5 6\n"
    assert edited.read_bytes() == before


def test_a_saved_run_whose_outputs_were_changed_is_not_reused(sources):
    options = Options(Path("out"), offline=True)
    ran = run_chapter("index", {}, options, sources)
    ran.write_text(ran.read_text("utf-8").replace("**40**", "**99**"), "utf-8")
    assert "**40**" in run_chapter("index", {}, options, sources).read_text("utf-8")
