"""Digests of code, which tell a cache when its results are out of date."""

import ast
import hashlib
import posixpath
import sys
import time
import uuid
from collections.abc import Iterable
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import resolve_name
from pathlib import Path

from analysis import IMPORTED_AT_NS
from analysis.files import files_under

PACKAGE_FOLDER = Path(__file__).parents[1]

_LIBRARIES = (
    "numpy scipy pandas scikit-learn statsmodels xgboost xgboost-cpu "
    "jax jaxlib optax equinox h5py joblib matplotlib jupyter-book myst-nb papermill "
    "jupytext"
)

# These decide where and when a result is computed, but not what it is.
_MACHINERY = tuple(
    f"analysis.{name}" for name in ("caching", "doors", "errors", "running", "settings")
)


def digest(*parts: object) -> str:
    """Hash bytes, and plain values whose ``repr`` is stable."""
    total = hashlib.sha256()
    for part in parts:
        total.update(hashlib.sha256(part if type(part) is bytes else repr(part).encode()).digest())
    return total.hexdigest()[:32]


def files_digest(paths: Iterable[Path]) -> str:
    """Cover the files' contents and their places among each other, wherever they lie."""
    contents = {path.as_posix(): path.read_bytes() for path in paths}
    names = sorted(contents)
    root = posixpath.commonpath([posixpath.dirname(name) for name in names] or [""])
    return digest([name.removeprefix(root) for name in names], *map(contents.get, names))


@cache
def library_versions() -> dict[str, str]:
    versions = {"python": ".".join(map(str, sys.version_info[:3]))}
    for library in _LIBRARIES.split():
        try:
            versions[library] = version(library)
        except PackageNotFoundError:
            continue
    return versions


def _package_files(folder: Path) -> list[Path]:
    return files_under(folder, "_sources")  # No result is made from the book's sources.


def package_digest() -> str:
    """Cover all of the package's code and data, and the libraries under it."""
    return digest(files_digest(_package_files(PACKAGE_FOLDER)), library_versions())


def module_digest(module: str) -> str:
    """Cover one of our modules, all of ours that it imports, and the libraries under them.

    Every data file in the package counts too, since code does not show which ones it will read.
    Once any of these is edited, an open session may be running the old code or the new. The digest
    is then a new one each time, so that no result is read from the cache or passed off as either's.
    """
    files, first_digest = _as_first_read(module)
    return uuid.uuid4().hex if any(map(_is_edited, files)) else first_digest


def _is_edited(path: Path) -> bool:
    try:
        return IMPORTED_AT_NS < path.stat().st_mtime_ns <= time.time_ns()
    except OSError:
        return True


@cache
def _data(folder: Path) -> tuple[list[Path], str]:
    files = [path for path in _package_files(folder) if path.suffix != ".py"]
    return files, files_digest(files)


@cache
def _as_first_read(module: str) -> tuple[list[Path], str]:
    if module.startswith("analysis._released"):  # Its imports may lead to other forwards.
        return _package_files(PACKAGE_FOLDER), package_digest()
    sources: set[Path] = set()
    waiting = [_source_of(module)]
    while waiting:
        if (source := waiting.pop()) and source not in sources:
            sources.add(source)
            waiting += _imported_by(source)
    data, data_digest = _data(PACKAGE_FOLDER)
    return [*sources, *data], digest(files_digest(sources), data_digest, library_versions())


def _source_of(module: str) -> Path | None:
    stem = PACKAGE_FOLDER.parent / module.replace(".", "/")
    candidates = (stem / "__init__.py", stem.with_suffix(".py"))
    return next((path for path in candidates if path.is_file()), None)


@cache
def _imported_by(source: Path) -> list[Path | None]:
    """A package counts only for the names that it holds itself, not for its submodules."""
    modules, texts = [], []
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            package = ".".join(source.parent.relative_to(PACKAGE_FOLDER.parent).parts)
            home = resolve_name("." * node.level + (node.module or ""), package)
            names = (f"{home}.{alias.name}" for alias in node.names)
            modules += [name if _source_of(name) else home for name in names]
        elif isinstance(node, ast.Constant) and str(node.value).startswith("analysis."):
            texts.append(str(node.value))
    ours = [name for name in modules if name.partition(".")[0] == "analysis"]
    found = [_source_of(name) for name in ours if not name.startswith(_MACHINERY)]
    if {"importlib", "analysis.doors"}.intersection(modules):
        # It imports by name, so it may reach anything in its folder, or in one that it names.
        named = (PACKAGE_FOLDER.parent / text.replace(".", "/") for text in texts)
        found += [path for folder in (source.parent, *named) for path in folder.rglob("*.py")]
        found += map(_source_of, texts)
    return found
