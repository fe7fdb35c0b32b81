"""A chapter's parameters: what each may be, and how a typed value is read."""

import ast
import json
from collections.abc import Mapping, MutableMapping
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from analysis.errors import CycleLifeError

_TRUE = ("true", "t", "yes", "y", "on", "1")
_FALSE = ("false", "f", "no", "n", "off", "0")
# Papermill starts the cell that it injects with this line.
_INJECTED = "# Parameters\n"


@dataclass(frozen=True)
class Flag:
    default: bool

    def read(self, name: str, value: object) -> bool:
        text = str(value).strip().lower()
        if text not in _TRUE + _FALSE:
            raise CycleLifeError(f"{name} is {value!r}. Give true or false.")
        return text in _TRUE


@dataclass(frozen=True)
class Whole:
    default: int
    lowest: int = 0
    highest: int = 2**31 - 1

    def read(self, name: str, value: object) -> int:
        text = str(value).strip()
        is_whole = isinstance(value, Integral | str) and text.isdecimal() and len(text) < 20
        if not is_whole or not self.lowest <= int(text) <= self.highest:
            raise CycleLifeError(
                f"{name} is {value!r}. Give a whole number, {self.lowest} to {self.highest}."
            )
        return int(text)


@dataclass(frozen=True)
class Choice:
    default: Any
    options: tuple[Any, ...]

    def read(self, name: str, value: object) -> Any:
        for option in self.options:
            if str(option).lower() == str(value).strip().lower():
                return option
        listed = ", ".join(map(str, self.options))
        raise CycleLifeError(f"{name} is {value!r}. Give one of: {listed}.")


@dataclass(frozen=True)
class Text:
    default: str

    def read(self, name: str, value: object) -> str:
        return str(value)


@dataclass(frozen=True)
class Value:
    """A number, a list or the like, in a user's own notebook. What is not Python is text."""

    default: Any

    def read(self, name: str, value: object) -> Any:
        with suppress(ValueError, SyntaxError, TypeError):
            return json.loads(json.dumps(ast.literal_eval(str(value))))
        if isinstance(self.default, int | float):
            raise CycleLifeError(f"{name} is {value!r}. Give a number.")
        return value


Kind = Flag | Whole | Choice | Text | Value
COMMON: dict[str, Kind] = {"seed": Whole(0), "quick": Flag(False)}


def kind_of(default: object) -> Kind:
    """What a parameter may be, where only its default is known."""
    if isinstance(default, bool):
        return Flag(default)
    return Text(default) if isinstance(default, str) else Value(default)


def read_parameters(
    namespace: MutableMapping[str, Any], own: Mapping[str, Kind] | None = None
) -> dict[str, Any]:
    """Check a notebook's parameters, and give each its proper type, in place.

    Args:
        namespace: The notebook's ``globals()``.
        own: The chapter's parameters besides ``seed`` and ``quick``, with the paper's protocol as
            their defaults.

    Returns:
        Those of ``own`` that differ from their defaults.
    """
    own = own or {}
    # A notebook in which nothing is random has no seed, and a short one no quick run.
    kinds = {name: kind for name, kind in COMMON.items() if name in namespace} | dict(own)
    for name in _injected_names(namespace):
        if name not in kinds:
            raise CycleLifeError(
                f"This chapter has no parameter {name!r}. Its parameters are: {', '.join(kinds)}."
            )
    for name, kind in kinds.items():
        namespace[name] = kind.read(name, namespace[name])
    return {name: namespace[name] for name, kind in own.items() if namespace[name] != kind.default}


def _injected_names(namespace: Mapping[str, Any]) -> list[str]:
    """Papermill only warns of a misspelt name, so look at what it ran: IPython keeps that."""
    cells = [source for source in namespace.get("In", ()) if source.startswith(_INJECTED)]
    return [
        ast.unparse(node.targets[0])
        for source in cells[-1:]
        for node in ast.parse(source).body
        if isinstance(node, ast.Assign)
    ]
