"""Finished work kept on disk, under a key that covers its code and its arguments.

The entries are pickles, so they are only ever read from the folder that we wrote them to. Each
starts with its checksum, and one that is damaged is computed again.
"""

import functools
import hashlib
import inspect
import pickle
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from types import FunctionType, SimpleNamespace
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd

from analysis import settings
from analysis.caching.fingerprints import digest, module_digest
from analysis.errors import CycleLifeError
from analysis.files import atomic_path

FORMAT_VERSION = 2
ABSENT: Any = object()

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


class _CallHasher(pickle.Pickler):
    """Hashes by value, and notes which modules define the classes and functions that it meets."""

    def __init__(self) -> None:
        self.total = hashlib.sha256()
        self.modules: set[str] = set()
        super().__init__(SimpleNamespace(write=self.total.update), protocol=4)
        # Equal arguments must hash alike, whichever of their parts are the same object.
        self.fast = True

    def persistent_id(self, value: Any) -> Any:
        """What stands for a value whose own pickle would be slow, or vary from run to run."""
        if isinstance(value, type | FunctionType):
            self.modules.add(value.__module__)
        elif hasattr(type(value), "cache_identity"):
            self.modules.add(type(value).__module__)
            return (value.cache_identity,)
        elif isinstance(value, pd.DataFrame | pd.Series):
            axes = [(list(axis.names), axis.to_numpy()) for axis in value.axes]
            if value.ndim == 1:
                return axes, repr((value.name, value.dtype)), value.to_numpy()
            # A table of curves has a thousand columns of one kind, which are too many to spell out.
            places, kinds = pd.factorize(value.dtypes.to_numpy())
            return axes, places, repr(list(kinds)), value.to_numpy()
        elif type(value) is np.ndarray:
            content = value.tolist() if value.dtype.hasobject else value.tobytes()
            return value.dtype.descr, value.shape, content
        elif isinstance(value, set | frozenset):
            return "set", sorted(value, key=repr)
        return None


def _code_version(module: str) -> str | None:
    """Return None for code that can change unnoticed, such as a user's own file or notebook."""
    root = module.partition(".")[0]
    if root == "analysis":
        return module_digest(module)
    if root in sys.stdlib_module_names:
        return root
    library = sys.modules.get(root)
    folders = Path(getattr(library, "__file__", None) or "").parts
    is_installed = "site-packages" in folders or "dist-packages" in folders
    return getattr(library, "__version__", None) if is_installed else None


def entries_for(function: Callable[..., Any], calls: Iterable[Any]) -> list[Path | None]:
    version_of = functools.cache(_code_version)  # Many calls need only one look at the code.
    return [entry_for(function, arguments, version_of) for arguments in calls]


def entry_for(
    function: Callable[..., Any], arguments: Any, version_of: Callable = _code_version
) -> Path | None:
    """Return the file that holds this call's result, or None if the call cannot be cached."""
    hasher = _CallHasher()
    try:
        hasher.dump((function, arguments))
    except (pickle.PicklingError, AttributeError, TypeError, ValueError, RecursionError):
        return None
    versions = [version_of(module) for module in sorted(hasher.modules)]
    if None in versions:
        return None
    key = digest(hasher.total.digest(), versions)
    return settings.fits_folder() / f"v{FORMAT_VERSION}" / f"{key}.pickle"


def load(entry: Path | None) -> Any:
    if entry is None:
        return ABSENT
    try:
        checksum, _, content = entry.read_bytes().partition(b"\n")
        return pickle.loads(content) if checksum.decode() == digest(content) else ABSENT
    except Exception:  # A missing or unreadable entry is simply computed again.
        return ABSENT


def save(entry: Path | None, result: object) -> None:
    # A cache that cannot be written costs time, not results.
    if entry is not None:
        with suppress(CycleLifeError), atomic_path(entry) as scratch:
            content = pickle.dumps(result)
            scratch.write_bytes(digest(content).encode() + b"\n" + content)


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
