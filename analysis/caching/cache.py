"""Finished work kept on disk, under a key that covers its code and its arguments.

The entries are pickles, so they are only ever read from the folder that we wrote them to.
"""

import functools
import inspect
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd
from joblib.hashing import NumpyHasher

from analysis import settings
from analysis.caching.fingerprints import digest, module_digest
from analysis.errors import CycleLifeError
from analysis.files import atomic_path

FORMAT_VERSION = 1
ABSENT: Any = object()

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


class _CallHasher(NumpyHasher):
    """Hashes by value, and notes which modules define the classes and functions that it meets."""

    def __init__(self) -> None:
        super().__init__()
        self.modules: set[str] = set()

    def memoize(self, value: Any) -> None:
        """Equal arguments must hash alike, whichever of their parts are the same object."""

    def save(self, value: Any) -> None:
        if isinstance(value, type | FunctionType):
            self.modules.add(value.__module__)
        elif hasattr(value, "cache_identity"):
            value = value.cache_identity
        # A table's bytes depend on how pandas happens to lay it out. Labels hash faster as text.
        elif isinstance(value, pd.DataFrame):
            value = ("frame", repr([axis.tolist() for axis in value.axes]), value.to_numpy())
        elif isinstance(value, pd.Series):
            value = ("series", repr(value.index.tolist()), value.name, value.to_numpy())
        elif isinstance(value, np.ndarray) and value.ndim:
            value = value.tolist() if value.dtype.hasobject else np.array(value, order="C")
        super().save(value)


def _code_version(module: str) -> str | None:
    """Return None for code that can change unnoticed, such as a class defined in a notebook."""
    root = module.partition(".")[0]
    if root == "analysis":
        return module_digest(module)
    if root in sys.stdlib_module_names:
        return root
    return getattr(sys.modules.get(root), "__version__", None)


def entry_for(function: Callable[..., Any], arguments: Any) -> Path | None:
    """Return the file that holds this call's result, or None if the call cannot be cached."""
    hasher = _CallHasher()
    try:
        call = hasher.hash((function, arguments))
    except (pickle.PicklingError, AttributeError, TypeError, RecursionError):
        return None
    versions = [_code_version(module) for module in sorted(hasher.modules)]
    if None in versions:
        return None
    return settings.fits_folder() / f"v{FORMAT_VERSION}" / f"{digest(call, versions)}.pickle"


def load(entry: Path | None) -> Any:
    if entry is None:
        return ABSENT
    try:
        return pickle.loads(entry.read_bytes())
    except Exception:  # A missing or damaged entry is simply computed again.
        return ABSENT


def save(entry: Path | None, result: object) -> None:
    # A cache that cannot be written costs time, not results.
    if entry is not None:
        with suppress(CycleLifeError), atomic_path(entry) as scratch:
            scratch.write_bytes(pickle.dumps(result))


def cached(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Keep a pure function's results until its arguments, or the code that it imports, change."""
    signature = inspect.signature(function)

    @functools.wraps(function)
    def wrapper(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Result:
        call = signature.bind(*args, **kwargs)
        call.apply_defaults()
        entry = entry_for(wrapper, list(call.arguments.items()))
        result = load(entry)
        if result is ABSENT:
            result = function(*args, **kwargs)
            save(entry, result)
        return result

    return wrapper
