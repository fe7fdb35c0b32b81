"""All of the chapter's fits in one queue, so that no core waits between its parts."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple

from analysis.running.tasks import run_tasks


class Fit(NamedTuple):
    """A call to make. Those of one ``architecture`` can share a compiled network."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    architecture: str = ""


def run_fits(fits: Mapping[Any, Fit], brief: bool) -> dict[Any, Any]:
    """Compiling takes longer than ``brief`` fits do, so one process then takes an architecture."""
    groups: dict[Hashable, list[Hashable]] = {}
    for name, fit in fits.items():
        key = fit.architecture if brief and fit.architecture else (name,)
        groups.setdefault(key, []).append(name)
    calls = [tuple(fits[name] for name in names) for names in groups.values()]
    results: dict[Hashable, Any] = {}
    for names, own in zip(groups.values(), run_tasks(_run_each, calls, "Fits"), strict=True):
        results.update(zip(names, own, strict=True))
    return {name: results[name] for name in fits}


def _run_each(*fits: Fit) -> list[Any]:
    return [fit.function(*fit.arguments) for fit in fits]
