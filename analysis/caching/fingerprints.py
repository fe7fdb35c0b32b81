"""Digests of code, which tell a cache when its results are out of date."""

import ast
import hashlib
import sys
from collections.abc import Iterable
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

PACKAGE_FOLDER = Path(__file__).parents[1]

_LIBRARIES = (
    "numpy scipy pandas scikit-learn statsmodels xgboost xgboost-cpu "
    "jax jaxlib optax equinox h5py joblib matplotlib jupyter-book myst-nb papermill "
    "jupytext"
)

# These decide where and when a result is computed, but not what it is.
_MACHINERY = ("analysis.caching.", "analysis.running.", "analysis.settings", "analysis.errors")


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


def package_digest() -> str:
    """Cover all of the package's code and data, and the libraries under it."""
    paths = [
        path
        for pattern in ("*.py", "*.csv", "*.json", "*.npz")
        for path in PACKAGE_FOLDER.rglob(pattern)
        if "_sources" not in path.relative_to(PACKAGE_FOLDER).parts
    ]
    return digest(files_digest(paths), library_versions())


@cache
def module_digest(module: str) -> str:
    """Cover one of our modules, all of ours that it imports, and the libraries under them.

    A module's data files count too: those in or below its folder whose names start with its own,
    and the published figures beside it.
    """
    sources: set[Path] = set()
    waiting = [module]
    while waiting:
        source = _source_of(waiting.pop())
        if source and source not in sources:
            sources.add(source)
            waiting += _imported_modules(source)
    data_files = {
        path
        for source in sources
        for suffix in ("csv", "json")
        for path in (
            *source.parent.rglob(f"{source.stem}*.{suffix}"),
            *source.parent.glob(f"published*.{suffix}"),
        )
    }
    return digest(files_digest(sources | data_files), library_versions())


def _source_of(module: str) -> Path | None:
    stem = PACKAGE_FOLDER.parent / module.replace(".", "/")
    candidates = (stem / "__init__.py", stem.with_suffix(".py"))
    return next((path for path in candidates if path.is_file()), None)


@cache
def _imported_modules(source: Path) -> list[str]:
    """A package counts only for the names that it holds itself, not for its submodules."""
    modules = []
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            modules += [name if _source_of(name) else node.module for name in names]
    ours = [name for name in modules if name.startswith("analysis.")]
    return [name for name in ours if not name.startswith(_MACHINERY)]
