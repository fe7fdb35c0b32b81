"""Digests of code, which tell a cache when its results are out of date."""

import ast
import hashlib
import sys
from collections.abc import Iterable
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import resolve_name
from pathlib import Path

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
    return digest(*(part for path in sorted(paths) for part in (path.name, path.read_bytes())))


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
    """Without bytecode, scratch files and the book's sources, which no result is made from."""
    return [
        path
        for path in folder.rglob("*")
        if not any(
            part.startswith(".") or part in ("__pycache__", "_sources")
            for part in path.relative_to(folder).parts
        )
        and path.is_file()
    ]


def _own_files_digest(paths: Iterable[Path]) -> str:
    """Names are whole, since several folders have files of one name."""
    paths = sorted(paths)
    names = [path.relative_to(PACKAGE_FOLDER.parent).as_posix() for path in paths]
    return digest(names, files_digest(paths))


def package_digest() -> str:
    """Cover all of the package's code and data, and the libraries under it."""
    return digest(_own_files_digest(_package_files(PACKAGE_FOLDER)), library_versions())


@cache
def _data_digest(folder: Path) -> str:
    return _own_files_digest(path for path in _package_files(folder) if path.suffix != ".py")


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
    return digest(_own_files_digest(sources), _data_digest(PACKAGE_FOLDER), library_versions())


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
