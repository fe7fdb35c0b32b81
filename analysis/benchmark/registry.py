"""Every method and every task, found by looking: nothing lists them."""

import pkgutil
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from analysis import papers
from analysis.benchmark import entries, tasks
from analysis.benchmark.task import Task
from analysis.errors import CycleLifeError
from analysis.evaluation.method import ORIGINS, Method


def all_methods(seed: int = 0) -> list[Method]:
    """What ``methods(seed)`` gives in each module of ``entries``, and in each paper's ``methods``.

    The baselines come first, then the published methods by the year in their module's name.
    """
    homes = [f"{name}.methods" for name in _inside(papers, packages=True)]
    names = [*_inside(entries), *filter(find_spec, homes)]
    names.sort(key=lambda name: ([c for c in name if c.isdigit()], name))
    found = [method for name in names for method in import_module(name).methods(seed)]
    return sorted(found, key=lambda method: ORIGINS.index(method.origin))


def task_names() -> list[str]:
    return list(_loaders())


def load_task(name: str, folder: str | Path | None = None) -> Task:
    """One of the benchmark's tasks. ``folder`` holds the data, as for ``load_dataset``."""
    if name not in (loaders := _loaders()):
        raise CycleLifeError(f"There is no task {name!r}. Choose from {', '.join(loaders)}.")
    return loaders[name](folder)


def _loaders() -> dict[str, Callable[..., Task]]:
    modules = sorted(map(import_module, _inside(tasks)), key=lambda module: module.POSITION)
    return {name: load for module in modules for name, load in module.TASKS.items()}


def _inside(package: ModuleType, packages: bool = False) -> list[str]:
    modules = pkgutil.iter_modules(package.__path__, f"{package.__name__}.")
    return [module.name for module in modules if module.ispkg or not packages]
