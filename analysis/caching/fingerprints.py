"""Digests of code, which tell a cache when its results are out of date."""

import ast
import hashlib
import posixpath
import sys
from collections.abc import Iterable
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import resolve_name
from pathlib import Path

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


@cache
def _data_digest(folder: Path) -> str:
    return files_digest(path for path in _package_files(folder) if path.suffix != ".py")


@cache
def module_digest(module: str) -> str:
    """Cover one of our modules, all of ours that it imports, and the libraries under them.

    Every data file in the package counts too, since code does not show which ones it will read.
    """
    if module.startswith("analysis._released"):  # Its imports may lead to other forwards.
        return package_digest()
    sources: set[Path] = set()
    waiting = [_source_of(module)]
    while waiting:
        if (source := waiting.pop()) and source not in sources:
            sources.add(source)
            waiting += _imported_by(source)
    return digest(files_digest(sources), _data_digest(PACKAGE_FOLDER), library_versions())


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
