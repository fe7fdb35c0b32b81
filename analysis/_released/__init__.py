"""All that only the promises to users keep alive. Nothing of ours imports from here.

This folder mirrors the package. A name that ``analysis.x.y`` no longer has, or the whole module if
it has gone, is looked up in its twin ``_released/x/y.py``, so live code carries no forwards.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

_ROOT = __name__.partition(".")[0]


def _twin_of(module: str) -> Path | None:
    root, *parts = module.split(".")
    if root != _ROOT or not parts or module.startswith(__name__):
        return None
    stem = Path(__file__).parent.joinpath(*parts)
    return next((p for p in (stem / "__init__.py", stem.with_suffix(".py")) if p.is_file()), None)


def _fall_back_on_twin(module: ModuleType) -> None:
    own_lookup = vars(module).get("__getattr__")

    def lookup(name: str) -> Any:
        if own_lookup and name in getattr(module, "__all__", ()):
            return own_lookup(name)
        # Python asks for a submodule as an attribute before it imports it.
        inner, folders = f"{module.__name__}.{name}", vars(module).get("__path__", [])
        if not (name.startswith("__") or _twin_of(inner) or PathFinder.find_spec(inner, folders)):
            twin = import_module(module.__name__.replace(_ROOT, __name__, 1))
            if hasattr(twin, name):
                return getattr(twin, name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = lookup


class _Loader:
    """Loads the live module, if there is one, and then lets it fall back on its twin."""

    def __init__(self, live: Any) -> None:
        self._live = live

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if self._live:
            self._live.exec_module(module)
        _fall_back_on_twin(module)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._live, name)


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        twin = _twin_of(name)
        if twin is None:
            return None
        spec = PathFinder.find_spec(name, path)
        # A folder without a loader is what an upgraded checkout keeps of a package: its bytecode.
        if spec is None or spec.loader is None:
            spec = ModuleSpec(name, None, is_package=twin.name == "__init__.py")
        spec.loader = _Loader(spec.loader)  # type: ignore[assignment]
        return spec


def keep_released_names() -> None:
    sys.meta_path.insert(0, _Finder())
