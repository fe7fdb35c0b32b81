import warnings

import numpy as np
import pytest

from analysis.teaching.draws import own_split
from analysis.teaching.exercises import Exercise, NotYetRight, grade

EXTREMES = Exercise(
    lambda x: (x.min(), x.max()),
    lambda random, size: (np.arange(size, 0, -1) + float(size > 2) * random.random(),),
    {"Swap them.": lambda x: (x.max(), x.min())},
)


def warning_answer(x):
    warnings.warn("Harmless.", stacklevel=1)
    return min(x), max(x)


@pytest.mark.parametrize(
    "answer", [lambda x: [min(x), max(x)], lambda x: x.sort() or x[[0, -1]], warning_answer]
)
def test_any_right_answer_passes(answer, capsys, recwarn):
    EXTREMES.check(answer)
    assert "is right" in capsys.readouterr().out
    assert not recwarn


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda x: None, "returns nothing"),
        (lambda x: "low, high", "must return numbers"),
        (lambda x: x[7], r"(?s)stopped with IndexError.*x = \[2, 1\]"),
        (lambda x: x.min(), "returns one number, not one number and one number"),
        (lambda x: (x[0], x[-1]), "not right yet. Swap them.$"),
        # Swapped in the first case alone, so the advice would mislead.
        (lambda x: (2, 1), r"x = \[2, 1\]\s+the right result is\s+1\s+2\s+and yours is\s+2\s+1$"),
        (lambda x: (np.nan, x.max()), r"yours is\s+nan"),
        ((1, 3), "your function itself"),
    ],
)
def test_a_wrong_answer_is_told_why(answer, message):
    with pytest.raises(NotYetRight, match=message):
        EXTREMES.check(answer)


def test_remembering_the_checks_cases_earns_no_grade():
    seen = {}
    EXTREMES.check(lambda x: seen.setdefault(x[0], (x.min(), x.max())))

    def from_memory(x):
        return seen.get(x[0], (0, 0))

    EXTREMES.check(from_memory)
    with pytest.raises(NotYetRight, match="not right yet"):
        grade(EXTREMES, from_memory, seed=5)


def test_an_own_split_keeps_the_sizes_and_the_later_batch():
    paper = np.repeat(["train", "primary", "secondary"], 10)
    own = own_split(paper, 3, "secondary")
    assert list(own_split(paper, 0)) == list(paper) != list(own)
    assert sorted(own) == sorted(paper)
    assert set(own[20:]) == {"secondary"}
