"""The checks of a lab: is a student's function right and, if not, what is wrong?"""

import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import redirect_stderr
from functools import wraps
from inspect import signature
from traceback import extract_tb
from types import FrameType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from analysis.errors import CycleLifeError

Function = Callable[..., Any]
Arguments = tuple[Any, ...]
# A result as arrays: one, or one for each part of a tuple.
Parts = list[np.ndarray]

# Smallest first, since the first case that fails is the one shown.
_SIZES = (2, 2, 3, 3, 4, 4, 5, 6, 7, 8, 10, 13)
_UNSEEN_SIZES = (3, 5, 9, 11, 12, 17)
# What any answer may run: this module, a way to show a value, and the hook on every import.
_NO_HELP = (__name__, "analysis.display", "analysis._released")


class NotYetRight(CycleLifeError):
    """A student's answer does not pass its check."""


class Exercise:
    """A function that the student writes. Only its results count, so any right answer passes.

    Args:
        right: A right answer, which returns an array, a number or a tuple of them.
        case: Makes the arguments of one call from a random generator and a size, 2 or more. Those
            of a small size are shown to the student, so they should be few and round.
        mistakes: Plausible wrong answers, each under the advice that it earns.
        tolerance: The largest error allowed, relative to each right value.
    """

    def __init__(
        self,
        right: Function,
        case: Callable[[np.random.Generator, int], Arguments],
        mistakes: Mapping[str, Function],
        tolerance: float = 1e-6,
    ) -> None:
        self._right, self._case, self._mistakes, self._tolerance = right, case, mistakes, tolerance

    def check(self, answer: Function) -> None:
        """Print that ``answer`` is right, or raise ``NotYetRight`` with advice."""
        self._require_right(answer, self._cases())
        print(f"✓ {_name_of(answer)} is right.")

    def _cases(self, seed: int = 0, sizes: Iterable[int] = _SIZES) -> list[Arguments]:
        random = np.random.default_rng(seed)
        return [self._case(random, size) for size in sizes]

    def _require_right(self, answer: Function, cases: list[Arguments]) -> None:
        if not callable(answer):
            raise NotYetRight("Give the check your function itself, with no brackets after it.")
        name = _name_of(answer)
        # nbgrader gives no points to a cell that warns.
        with warnings.catch_warnings(action="ignore"), redirect_stderr(sys.stdout):
            for case in cases:
                given, expected = self._attempt(answer, case), self._result(self._right, case)
                if not self._agree(given, expected):
                    advice = self._advice(answer, cases) or _example(answer, case, given, expected)
                    raise NotYetRight(f"{name} is not right yet. {advice}")
            if _borrows(answer, cases[0]):
                raise NotYetRight(f"{name} has the book's package do its work. Write it yourself.")

    def _result(self, function: Function, case: Arguments) -> Parts:
        return _parts(function(*map(_copy, case)), like=self._right(*map(_copy, case)))

    def _attempt(self, answer: Function, case: Arguments) -> Parts:
        name = _name_of(answer)
        try:
            result = answer(*map(_copy, case))
        except NotImplementedError as error:
            # It may be another of the student's functions, which this one calls.
            blank = extract_tb(error.__traceback__)[-1].name
            raise NotYetRight(
                f"{blank} is not written yet. Put your code in place of "
                "`raise NotImplementedError`, run that cell, and then run this check again."
            ) from None
        except Exception as error:
            raise NotYetRight(
                f"{name} stopped with {type(error).__name__}: {error}\n"
                f"It was called with\n{_listed(answer, case)}"
            ) from error
        if result is None:
            raise NotYetRight(f"{name} returns nothing. End it with `return`.")
        try:
            return _parts(result, like=self._right(*map(_copy, case)))
        except (TypeError, ValueError):
            raise NotYetRight(
                f"{name} must return numbers, or an array of them. It returns {result!r:.200}"
            ) from None

    def _agree(self, given: Parts, expected: Parts) -> bool:
        if _shapes(given) != _shapes(expected):
            return False
        # A right value of zero still leaves room for rounding.
        floors = [self._tolerance * 1e-2 * (np.abs(part).max(initial=0) or 1) for part in expected]
        return all(
            np.allclose(part, right, self._tolerance, floor, equal_nan=True)
            for part, right, floor in zip(given, expected, floors, strict=True)
        )

    def _advice(self, answer: Function, cases: list[Arguments]) -> str:
        """Advice is given only to an answer that equals its mistake in every case."""
        for advice, mistake in self._mistakes.items():
            pairs = ((self._attempt(answer, case), self._result(mistake, case)) for case in cases)
            if all(self._agree(*pair) for pair in pairs):
                return advice
        return ""

    def _adopted(self, answer: Function) -> Function:
        """``answer`` as its check saw it: on copies of its arguments, and returning arrays."""
        cases = self._cases()
        self._require_right(answer, cases)
        like = self._right(*map(_copy, cases[0]))
        kinds = [np.asarray(part).dtype for part in (like if isinstance(like, tuple) else [like])]
        floats = {i for i, value in enumerate(cases[0]) if np.asarray(value).dtype == float}

        @wraps(answer)
        def adopted(*arguments: Any) -> Any:
            copies = [_copy(a, float if i in floats else None) for i, a in enumerate(arguments)]
            parts = _parts(answer(*copies), like)
            typed = [part.astype(kind)[()] for part, kind in zip(parts, kinds, strict=True)]
            return tuple(typed) if isinstance(like, tuple) else typed[0]

        return adopted


def exercises_of(lab: ModuleType) -> dict[str, Exercise]:
    return {name: value for name, value in vars(lab).items() if isinstance(value, Exercise)}


def checked_answers(namespace: Mapping[str, Any], lab: ModuleType) -> SimpleNamespace:
    """The answers in a notebook's ``globals()``, checked once more and made safe to build on.

    A right answer may return a list or change its arguments. Those returned here do neither.
    """
    answers = SimpleNamespace()
    for name, exercise in exercises_of(lab).items():
        if name not in namespace:
            raise NotYetRight(f"There is no function {name} yet. Run the cell that defines it.")
        setattr(answers, name, exercise._adopted(namespace[name]))
    return answers


def grade(exercise: Exercise, answer: Function, seed: int) -> None:
    """Raise ``NotYetRight`` unless ``answer`` is also right on cases that no check has shown."""
    exercise._require_right(answer, exercise._cases() + exercise._cases(seed, _UNSEEN_SIZES))


def _borrows(answer: Function, case: Arguments) -> bool:
    """Whether a call runs code of this package that could work out its result."""
    modules, arguments = set(), [_copy(value) for value in case]

    def note(frame: FrameType, *_: object) -> None:
        modules.add(str(frame.f_globals.get("__name__")))

    before = sys.getprofile()
    sys.setprofile(note)
    try:
        answer(*arguments)
    finally:
        sys.setprofile(before)
    return any(name.startswith("analysis.") and not name.startswith(_NO_HELP) for name in modules)


def _copy(value: Any, kind: type | None = None) -> Any:
    return np.array(value, kind) if isinstance(value, np.ndarray) else value


def _parts(result: Any, like: Any) -> Parts:
    """Several numbers are as right in a list or an array as in a tuple."""
    is_split = isinstance(like, tuple) and np.iterable(result)
    return [np.asarray(part, float) for part in (result if is_split else [result])]


def _shapes(parts: Parts) -> list[tuple[int, ...]]:
    return [part.shape for part in parts]


def _name_of(answer: Function) -> str:
    return getattr(answer, "__name__", "Your function")


def _example(answer: Function, case: Arguments, given: Parts, expected: Parts) -> str:
    shape = ""
    if _shapes(given) != _shapes(expected):
        shape = f"It returns {_describe(given)}, not {_describe(expected)}. "
    right, theirs = ("\n".join(_shown("    ", p) for p in parts) for parts in (expected, given))
    return (
        f"{shape}Try this one by hand. With\n{_listed(answer, case)}\n"
        f"the right result is\n{right}\nand yours is\n{theirs}"
    )


def _describe(parts: Parts) -> str:
    return " and ".join(f"an array of shape {s}" if s else "one number" for s in _shapes(parts))


def _listed(answer: Function, case: Arguments) -> str:
    try:
        names = list(signature(answer).parameters)
    except ValueError:  # It is not written in Python.
        names = []
    if len(names) < len(case):
        names = [f"argument_{number + 1}" for number in range(len(case))]
    return "\n".join(_shown(f"    {n} = ", value) for n, value in zip(names, case, strict=False))


def _shown(start: str, value: Any) -> str:
    style: Any = {"float_kind": "{:.7g}".format}
    return start + np.array2string(np.asarray(value), 96, None, None, ", ", start, formatter=style)
