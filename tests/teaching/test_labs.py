"""Every lab, solved, blank and answered wrongly. They run on the bundled features."""

from importlib import import_module

import numpy as np
import pytest

from analysis.building.chapters import sources_folder
from analysis.building.labs import blank_lab, list_labs, solved_lab
from analysis.teaching.exercises import Exercise, NotYetRight

each_lab = pytest.mark.parametrize("script", list_labs(sources_folder()), ids=lambda s: s.stem)


def code_of(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


def exercises_of(script):
    module = import_module(f"analysis.papers.{script.stem}.lab")
    return {name: value for name, value in vars(module).items() if isinstance(value, Exercise)}


@each_lab
def test_the_solved_lab_passes_every_check(script, capsys):
    namespace = {}
    for source in code_of(solved_lab(script)):
        exec(source, namespace)
    assert capsys.readouterr().out.count("is right.") == len(exercises_of(script)) >= 3


@each_lab
def test_each_check_of_the_blank_lab_says_what_to_do(script):
    sources, namespace = code_of(blank_lab(script)), {}
    assert not any("SOLUTION" in source for source in sources)
    last_check = max(i for i, source in enumerate(sources) if ".check(" in source)
    for source in sources[: last_check + 1]:
        if ".check(" in source:
            with pytest.raises(NotYetRight, match="not written yet"):
                exec(source, namespace)
        else:
            exec(source, namespace)


@each_lab
def test_each_plausible_mistake_gets_its_own_advice(script):
    for exercise in exercises_of(script).values():
        assert exercise.mistakes
        assert exercise.hint
        for advice, mistake in exercise.mistakes.items():
            with pytest.raises(NotYetRight) as caught:
                exercise.check(mistake)
            assert str(caught.value).endswith(advice)


@each_lab
def test_the_chapter_links_to_its_lab(script):
    chapter = script.parents[1] / script.name
    assert f"](labs/{script.stem}.ipynb)" in chapter.read_text(encoding="utf-8")


EXTREMES = Exercise(lambda x: (x.min(), x.max()), lambda: [(np.array([3.0, 1, 2]),)], hint="Sort.")


@pytest.mark.parametrize(
    "answer", [lambda x: [min(x), max(x)], lambda x: x.sort() or x[[0, -1]], lambda x: (1, 3)]
)
def test_any_right_answer_passes(answer, capsys):
    EXTREMES.check(answer)
    assert "is right" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda x: None, "returns nothing"),
        (lambda x: x[7], "stopped with IndexError"),
        (lambda x: x, r"shape \(3,\), not one number and one number"),
        (lambda x: (3, 1), "not right yet. Sort."),
        (lambda x: (np.nan, 3), "not right yet"),
        ((1, 3), "your function itself"),
    ],
)
def test_a_wrong_answer_is_told_why(answer, message):
    with pytest.raises(NotYetRight, match=message):
        EXTREMES.check(answer)
