"""The checks of a lab: is a student's function right and, if not, what is likely wrong?"""

from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analysis.errors import CycleLifeError


class NotYetRight(CycleLifeError):
    """A student's answer does not pass its check."""


@dataclass(frozen=True)
class Exercise:
    """A function that the student writes. Only its results count, so any right answer passes.

    Attributes:
        right: A right answer, which returns an array, a number or a tuple of them.
        cases: Makes the arguments of several calls.
        mistakes: Plausible wrong answers, each under the advice that it earns.
        hint: The advice for any other wrong answer.
        tolerance: The largest error allowed, relative to each right value.
    """

    right: Callable[..., Any]
    cases: Callable[[], Iterable[tuple[Any, ...]]]
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    hint: str = ""
    tolerance: float = 1e-6

    def check(self, answer: Callable[..., Any]) -> None:
        """Print that ``answer`` is right, or raise ``NotYetRight`` with advice."""
        if not callable(answer):
            raise NotYetRight("Give the check your function itself, with no brackets after it.")
        name = getattr(answer, "__name__", "Your function")
        try:
            given = self._results(answer)
        except NotImplementedError:
            raise NotYetRight(
                f"{name} is not written yet. Put your code in place of "
                "`raise NotImplementedError`, run that cell, and then run this check again."
            ) from None
        except Exception as error:
            raise NotYetRight(
                f"{name} stopped with {type(error).__name__}: {error}. {self.hint}"
            ) from error
        if any(parts is None for parts in given):
            raise NotYetRight(f"{name} returns nothing. End it with `return`.")
        expected = self._results(self.right)
        if not self._agree(given, expected):
            raise NotYetRight(f"{name} is not right yet. {self._advice(given, expected)}")
        print(f"✓ {name} is right.")

    def _results(self, function: Callable[..., Any]) -> list[Any]:
        """For each case, the arrays that the function returns, or None."""
        # Copies, since an answer may change its arguments.
        results = [function(*deepcopy(case)) for case in self.cases()]
        return [
            None
            if result is None
            else [np.asarray(p, float) for p in (result if isinstance(result, tuple) else [result])]
            for result in results
        ]

    def _agree(self, given: list[Any], expected: list[Any]) -> bool:
        for ours, theirs in zip(given, expected, strict=True):
            if _shapes(ours) != _shapes(theirs):
                # Several numbers are as right in a list or an array as in a tuple.
                if _shapes(ours) != [(len(theirs), *theirs[0].shape)] and _shapes(theirs) != [
                    (len(ours), *ours[0].shape)
                ]:
                    return False
                ours, theirs = [np.ravel(ours)], [np.ravel(theirs)]
            for part, right in zip(ours, theirs, strict=True):
                # A right value of zero still leaves room for rounding.
                floor = self.tolerance * 1e-2 * (np.abs(right).max(initial=0) or 1)
                if not np.allclose(part, right, self.tolerance, floor):
                    return False
        return True

    def _advice(self, given: list[Any], expected: list[Any]) -> str:
        for advice, mistake in self.mistakes.items():
            if self._agree(given, self._results(mistake)):
                return advice
        for ours, theirs in zip(given, expected, strict=True):
            if _shapes(ours) != _shapes(theirs):
                return f"It returns {_describe(ours)}, not {_describe(theirs)}. {self.hint}"
        return self.hint


def _shapes(parts: list[np.ndarray]) -> list[tuple[int, ...]]:
    return [part.shape for part in parts]


def _describe(parts: list[np.ndarray]) -> str:
    return " and ".join(f"an array of shape {s}" if s else "one number" for s in _shapes(parts))
