"""A package's front door: its public names, each imported on first use."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def front_door(package: str, homes: Mapping[str, str]) -> tuple[list[str], Callable[[str], Any]]:
    """Return the package's ``__all__`` and ``__getattr__``.

    ``homes`` maps a module, relative to the package, to its public names with spaces between them.
    An empty text makes the module itself public.
    """
    home_of = {name: home for home, names in homes.items() for name in names.split() or [home]}

    def lookup(name: str) -> Any:
        if name not in home_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = import_module(f"{package}.{home_of[name]}")
        return getattr(module, name) if homes[home_of[name]] else module

    return sorted(home_of), lookup
