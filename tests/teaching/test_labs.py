"""Every lab, solved, blank and answered in other ways. They run on the bundled features."""

import re
from functools import cache

import numpy as np
import pytest

from analysis.building.chapters import sources_folder, tags_of
from analysis.building.labs import blank_lab, checks_of, list_labs, solved_lab
from analysis.teaching.exercises import NotYetRight, exercises_of, grade
from tests.support.chapters import fresh_shell, run_cell

each_lab = pytest.mark.parametrize("script", list_labs(sources_folder()), ids=lambda s: s.stem)

# Still right, but it returns lists and spoils its arguments.
ROUGHEN = """
def roughened(right):
    def answer(*arguments):
        result = right(*[a.copy() if isinstance(a, np.ndarray) else a for a in arguments])
        for array in (a for a in arguments if isinstance(a, np.ndarray)):
            array[...] = 0
        if isinstance(result, tuple):
            return [np.asarray(part).tolist() for part in result]
        return np.asarray(result, float).tolist()
    return answer
"""


def code_of(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


@cache
def run_solved(script, seed=0, is_rough=False):
    """Return what the checks show, what the cells after them show, and the variables."""
    checks, ending = [], []
    with fresh_shell() as shell:
        for cell in code_of(solved_lab(script)):
            if name := re.fullmatch(r"lab\.(\w+)\.check\(\1\)", cell.source):
                if is_rough:
                    run_cell(shell, f"{ROUGHEN}\n{name[1]} = roughened({name[1]})")
                checks.append(run_cell(shell, cell.source))
                ending = []
            else:
                source = f"seed = {seed}" if "parameters" in tags_of(cell) else cell.source
                ending.append(run_cell(shell, source))
        return "".join(checks), "".join(ending), dict(shell.user_ns)


@each_lab
def test_the_solved_lab_passes_every_check_and_unseen_cases(script):
    checks, _, answers = run_solved(script)
    exercises = exercises_of(checks_of(script))
    assert checks.count("is right.") == len(exercises) >= 3
    for name, exercise in exercises.items():
        grade(exercise, answers[name], seed=1)


@each_lab
def test_an_answer_that_passes_finishes_the_lab_with_the_same_results(script):
    assert run_solved(script, is_rough=True)[1] == run_solved(script)[1]


@each_lab
def test_another_seed_gives_other_results(script):
    ending = run_solved(script, seed=20261224)[1]
    assert re.findall(r"\d+", ending) != re.findall(r"\d+", run_solved(script)[1])
    assert not re.search(r"\bnan\b|paper's split", ending)


@each_lab
def test_the_blank_lab_says_what_to_do_at_each_check_and_at_its_end(script):
    sources, namespace = [cell.source for cell in code_of(blank_lab(script))], {}
    assert not any("SOLUTION" in source for source in sources)
    closing = next(i for i, source in enumerate(sources) if "checked_answers(" in source)
    for source in sources[: closing + 1]:
        if ".check(" in source or "checked_answers(" in source:
            with pytest.raises(NotYetRight, match="not written yet"):
                exec(source, namespace)
        else:
            exec(source, namespace)


@each_lab
def test_each_plausible_mistake_gets_its_own_advice(script):
    for exercise in exercises_of(checks_of(script)).values():
        assert exercise._mistakes
        for advice, mistake in exercise._mistakes.items():
            with pytest.raises(NotYetRight) as caught:
                exercise.check(mistake)
            assert str(caught.value).endswith(advice)


@each_lab
def test_any_other_mistake_is_shown_a_small_example(script):
    answers = run_solved(script)[2]
    for name, exercise in exercises_of(checks_of(script)).items():

        def wrong(*arguments, right=answers[name]):
            result = right(*arguments)
            return [part + 7 for part in result] if isinstance(result, tuple) else result + 7

        with pytest.raises(NotYetRight, match="the right result is") as caught:
            exercise.check(wrong)
        assert len(str(caught.value).splitlines()) <= 30, name


@each_lab
def test_no_size_of_an_array_is_the_same_in_every_case(script):
    for name, exercise in exercises_of(checks_of(script)).items():
        for values in zip(*exercise._cases(), strict=True):
            for sizes in zip(*map(np.shape, values), strict=True):
                assert len(set(sizes)) > 1, name
            assert len({str(value) for value in values}) > 1, name


@each_lab
def test_the_packages_own_answer_does_not_pass(script):
    for exercise in exercises_of(checks_of(script)).values():
        with pytest.raises(NotYetRight, match="Write it yourself"):
            exercise.check(lambda *arguments, own=exercise._right: own(*arguments))


@each_lab
def test_the_chapter_links_to_its_lab(script):
    chapter = script.parents[1] / script.name
    assert f"](labs/{script.stem}.ipynb)" in chapter.read_text(encoding="utf-8")
