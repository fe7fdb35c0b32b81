"""The whole round of a class, with the real nbgrader."""

import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

import analysis
from analysis.building.chapters import code_cells, sources_folder
from analysis.building.course import assignment
from analysis.building.labs import checks_of, list_labs, solved_lab
from analysis.cli import main
from analysis.teaching.exercises import exercises_of

LABS = {script.stem: script for script in list_labs(sources_folder())}
# Its checks start soonest, and none of its answers builds on another.
HANDED_IN = "xu2023"
NAMES = list(exercises_of(checks_of(LABS[HANDED_IN])))
# What a student may write in a function's cell. Only the first two earn its points.
ANSWERS = {
    "right": "{solution}",
    "noisy": """{solution}
def {name}(*arguments, right={name}):
    import sys, warnings
    print("so far", file=sys.stderr), warnings.warn("harmless")
    result = right(*arguments)
    return list(result) if np.iterable(result) else result""",
    "blank": "{blank}",
    "wrong": "def {name}(*arguments): return 7",
    "broken": "def {name}(:",
    "copied": "{name} = lab.{name}.right",
    "wrapped": "def {name}(*arguments): return lab.{name}._right(*arguments)",
    "remembered": """{solution}
def {name}(*arguments, right={name}, shown=str(lab.{name}._cases())):
    return right(*arguments) if str(arguments) in shown else 7""",
}


def nbgrader(folder, *arguments):
    """In a process of its own, as for a lecturer, less a grammar that takes a second to load."""
    start = "import sys; sys.modules['rfc3987_syntax'] = None\n"
    start += "from nbgrader.apps.nbgraderapp import main; main()"
    variables = {"PYTHONPATH": str(Path(analysis.__file__).parents[1])}
    # As in an active environment: nbgrader calls its dependency alembic by name.
    variables["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for name in ("JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "IPYTHONDIR"):
        variables[name] = str(folder.parent / name)
    command = [sys.executable, "-c", start, *arguments]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr


def answered(released, kinds):
    """The notebook that a student hands in, with answers of these kinds in turn."""
    notebook, turns = nbformat.read(released, as_version=4), zip(NAMES, kinds, strict=True)
    solved = code_cells(solved_lab(LABS[HANDED_IN]))
    for cell, right in zip(code_cells(notebook), solved, strict=True):
        if "BEGIN SOLUTION" in right.source:
            name, kind = next(turns)
            cell.source = ANSWERS[kind].format(name=name, solution=right.source, blank=cell.source)
    return notebook


@pytest.mark.skipif(sys.platform == "win32", reason="nbgrader has no exchange on Windows")
@pytest.mark.skipif(not find_spec("nbgrader"), reason="needs the extra `course`")
def test_thirty_submissions_are_collected_graded_and_exported(tmp_path):
    course = tmp_path / "our course"
    assert main(["course", str(course)]) == 0
    nbgrader(course, "generate_assignment", "*")

    for lab in LABS:
        released = (course / "release" / lab / f"{lab}.ipynb").read_text("utf-8")
        assert not re.search(r"SOLUTION|HIDDEN|grade\(|\]\(\.\./", released)
    nbgrader(course, "release_assignment", HANDED_IN)

    # One student for each kind of answer throughout, and then mixtures.
    random, shares = np.random.default_rng(0), [0.4, 0.12, *[0.08] * 6]
    students = [[kind] * len(NAMES) for kind in ANSWERS]
    students += random.choice(list(ANSWERS), (30 - len(ANSWERS), len(NAMES)), p=shares).tolist()
    exchange, moment = course / "exchange/cyclelife", "2026-01-01 12:00:00 UTC"
    for number, kinds in enumerate(students):
        inbox = exchange / "inbound" / f"s{number}+{HANDED_IN}+{moment}"
        inbox.mkdir()
        (inbox / "timestamp.txt").write_text(moment)
        notebook = answered(exchange / f"outbound/{HANDED_IN}/{HANDED_IN}.ipynb", kinds)
        nbformat.write(notebook, inbox / f"{HANDED_IN}.ipynb")

    nbgrader(course, "collect", HANDED_IN)
    nbgrader(course, "autograde", HANDED_IN)
    nbgrader(course, "export", "--to", "grades.csv")
    grades = pd.read_csv(course / "grades.csv", index_col=["assignment", "student_id"])
    assert grades.loc[HANDED_IN, "score"].to_dict() == {
        f"s{number}": 2 * (kinds.count("right") + kinds.count("noisy"))
        for number, kinds in enumerate(students)
    }
    assert grades["max_score"].groupby("assignment").first().to_dict() == {
        lab: 2 * len(exercises_of(checks_of(script))) for lab, script in LABS.items()
    }


@pytest.mark.parametrize("lab", LABS)
def test_the_solutions_pass_every_hidden_test(lab):
    cells, namespace = code_cells(assignment(LABS[lab])), {}
    last_test = max(i for i, cell in enumerate(cells) if "HIDDEN TESTS" in cell.source)
    for cell in cells[: last_test + 1]:
        exec(cell.source, namespace)
    assert "grade" in namespace


def test_a_lecturers_changes_are_kept_and_each_course_has_its_own_tests(tmp_path, capsys):
    edited, removed = (tmp_path / f"source/{lab}/{lab}.ipynb" for lab in list(LABS)[:2])
    assert main(["course", str(tmp_path)]) == 0
    first = removed.read_text("utf-8")
    edited.write_text("mine")
    removed.unlink()
    assert main(["course", str(tmp_path)]) == 0
    assert edited.read_text() == "mine"
    assert f"Kept {edited}" in capsys.readouterr().out
    assert re.findall(r"seed=\d{6,}", first) != re.findall(
        r"seed=\d{6,}", removed.read_text("utf-8")
    )


def test_a_file_in_the_folders_place_is_named(tmp_path, capsys):
    (tmp_path / "course").touch()
    assert main(["course", str(tmp_path / "course")]) == 1
    assert "Cannot write a course in" in capsys.readouterr().err
