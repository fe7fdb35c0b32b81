"""The pipeline, on a book of one page."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest

from analysis import CycleLifeError
from analysis.building import processes
from analysis.building.book import build_book, execute_chapters, run_chapter
from analysis.building.chapters import list_chapters, sources_folder
from analysis.building.environment import Options
from analysis.building.launcher import Launcher
from analysis.data.sets import registry as sets
from analysis.parameters import Whole

PAGE = """# %% [markdown]
# # A page
# Some prose.

# %% tags=["parameters"]
seed = 0  # A seed.
quick = False  # Less.

# %%
print("answer", 40 + seed)
"""
SUMMARY_CHAPTERS = ("index", "scorecard", "explorer")


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture
def sources(tmp_path):
    (tmp_path / "book").mkdir()
    (tmp_path / "book/index.py").write_text(PAGE)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: index\n")
    (tmp_path / "_config.yml").write_text('execute: {execute_notebooks: "off"}\n')
    return tmp_path


def test_what_reruns_and_what_survives(sources, capsys):
    options, script = Options(sources / "out", offline=True), sources / "book/index.py"

    def build():
        page = build_book(options, sources=sources).read_text(encoding="utf-8")
        return page, capsys.readouterr().err

    page, log = build()
    assert ("answer 40" in page, "index: started" in log) == (True, True)
    provenance = json.loads((sources / "out/results/provenance.json").read_text())
    assert provenance["chapters"]["index"]["parameters"] == {"seed": 0, "quick": False}
    assert provenance["data"]["sha256"]
    assert "index: unchanged\npages: unchanged" in build()[1]

    edit(script, "Some prose", "Better prose")
    page, log = build()
    assert ("Better prose" in page, "index: unchanged" in log) == (True, True)

    edit(script, "Better prose", "A [broken link](nowhere.md)")
    with pytest.raises(CycleLifeError, match=r"nowhere\.md"):
        build()
    edit(script, "40 + seed", "40 / seed")
    with pytest.raises(CycleLifeError, match=r"(?s)code cell 2 .*line 10.*ZeroDivisionError"):
        build()
    assert (sources / "out/html/index.html").read_text(encoding="utf-8") == page


def test_a_new_parameter_reruns_a_chapter(sources):
    for seed in "12":
        path = run_chapter("index", {"seed": seed}, Options(sources / "out", offline=True), sources)
        assert nbformat.read(path, 4).cells[-1].outputs[0].text == f"answer 4{seed}\n"


def test_an_edit_to_a_module_beside_a_chapter_reruns_it(sources):
    edit(sources / "book/index.py", "40 + seed", '__import__("beside").ANSWER')
    for answer in (1, 22):
        (sources / "book/beside.py").write_text(f"ANSWER = {answer}")
        path = run_chapter("index", {}, Options(sources / "out", offline=True), sources)
        assert nbformat.read(path, 4).cells[-1].outputs[0].text == f"answer {answer}\n"


def test_fetching_an_optional_set_reruns_the_chapters(sources, monkeypatch, capsys):
    def build():
        with Launcher() as launcher:
            _, results = execute_chapters(Options(sources, offline=True), False, sources, launcher)
        return json.loads(results["provenance.json"])["data"]["sha256"]

    assert "li2024/test_in.csv" not in build()
    monkeypatch.setattr(sets, "folder_holding", lambda name: name == "li2024")
    assert "li2024/test_in.csv" in build()
    assert capsys.readouterr().err.count("index: started") == 2


def test_chapters_that_share_their_libraries_share_nothing_else(sources):
    code = "import pandas\nprint(hasattr(pandas, 'mark'), pandas.options.display.max_columns)"
    for name in ("index", "other"):
        (sources / f"book/{name}.py").write_text(f"{PAGE}\n# %%\n{code}\npandas.mark = 1\n")
    (sources / "_toc.yml").write_text("format: jb-book\nroot: index\nchapters: [{file: other}]\n")
    with Launcher() as launcher:
        executed, _ = execute_chapters(Options(sources, offline=True), False, sources, launcher)
    printed = [nbformat.read(path, 4).cells[-1].outputs[0].text for path in executed.values()]
    assert printed == ["False 20\n"] * 2


def test_a_chapter_waits_for_the_one_whose_fits_it_reads(sources, capsys):
    for name in ("benchmark", "other", "transfer"):
        (sources / f"book/{name}.py").write_text(PAGE)
    pages = "chapters: [{file: benchmark}, {file: other}, {file: transfer}]"
    (sources / "_toc.yml").write_text(f"format: jb-book\nroot: index\n{pages}\n")
    with Launcher() as launcher:
        execute_chapters(Options(sources, offline=True, jobs=3), False, sources, launcher)
    events = re.findall(r"\w+: (?:started|done)", capsys.readouterr().err)
    assert events[:2] == ["benchmark: started", "other: started"]
    assert events.index("benchmark: done") < events.index("transfer: started")


def test_a_chapter_runs_where_there_are_no_forks(sources, monkeypatch):
    (sources / "sitecustomize.py").write_text(
        "from analysis.building import processes\nprocesses.CAN_FORK = False\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(sources), prepend=os.pathsep)
    monkeypatch.setattr(processes, "CAN_FORK", False)
    edit(sources / "book/index.py", '"answer"', '"papermill" in __import__("sys").modules')
    path = run_chapter("index", {}, Options(sources / "out", offline=True), sources)
    assert nbformat.read(path, 4).cells[-1].outputs[0].text == "False 40\n"


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("raise __import__('analysis').CycleLifeError('Mend it.')", r"\Aindex: Mend it\.\Z"),
        ("__import__('os')._exit(1)", "stopped without an error in any cell: .*died"),
    ],
)
def test_how_a_failure_is_told(sources, code, message):
    edit(sources / "book/index.py", 'print("answer", 40 + seed)', code)
    with pytest.raises(CycleLifeError, match=message):
        run_chapter("index", {}, Options(sources / "out", offline=True), sources)


def test_values_are_read_as_the_chapter_declares(sources, monkeypatch):
    declared = SimpleNamespace(PARAMETERS={"splits": Whole(5, 2, 9)})
    monkeypatch.setitem(sys.modules, "toy_settings", declared)
    lines = "splits = 5\npath = ''\n\n# %%\nfrom toy_settings import PARAMETERS\n"
    edit(sources / "book/index.py", "# Less.\n", f"\n{lines}")
    parse = list_chapters(sources)[0].parse_parameter
    assert [parse("quick", text) for text in ("Yes", "off", "False", "1")] == [1, 0, 0, 1]
    assert (parse("splits", "9"), parse("path", "007")) == (9, "007")
    with pytest.raises(CycleLifeError, match=r"splits is '10'\. Give a whole number, 2 to 9"):
        parse("splits", "10")


def test_a_folder_that_we_did_not_build_is_not_replaced(sources):
    (sources / "out/html").mkdir(parents=True)
    (sources / "out/html/thesis.html").write_text("Years of work")
    with pytest.raises(CycleLifeError, match="not a book that cyclelife built"):
        build_book(Options(sources / "out", offline=True), sources=sources)


@pytest.mark.parametrize("chapter", list_chapters(sources_folder()), ids=lambda c: c.name)
def test_each_chapter_has_the_agreed_form(chapter):
    assert {"seed", "quick"} <= set(chapter.parameters)
    assert all(parameter.meaning for parameter in chapter.parameters.values())
    text = chapter.script.read_text(encoding="utf-8")
    # Without it, pairing would write which cells are collapsed into the script.
    assert "#     cell_metadata_filter: tags,-all\n#     formats: ipynb,py:percent\n" in text
    # JupyterLab would write this name into the script on the first save.
    assert "#     display_name: Python 3 (ipykernel)\n" in text
    assert chapter.name in SUMMARY_CHAPTERS or text.count('"solution"') >= 3
    # JupyterLab shows the first line of a folded cell, which must not give the answer away.
    assert text.count('["solution"]\n') == text.count('["solution"]\n# Solution\n')


def test_plain_papermill_runs_a_paired_notebook_outside_the_checkout(tmp_path):
    shutil.copy(sources_folder() / "book/features.py", tmp_path)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for command in ("jupytext --sync features.py", "papermill features.ipynb out.ipynb -p seed 1"):
        arguments = [sys.executable, "-m", *command.split()]
        subprocess.run(arguments, cwd=tmp_path, env=os.environ | {"PATH": path}, check=True)
    assert "Data source: bundled" in (tmp_path / "out.ipynb").read_text(encoding="utf-8")
