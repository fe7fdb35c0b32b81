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
    if module.startswith("analysis._released"):  # Its imports may lead to other forwards.
        return package_digest()
    sources: set[Path] = set()
    waiting = [_source_of(module)]
    while waiting:
        if (source := waiting.pop()) and source not in sources:
            sources.add(source)
            waiting += _imported_by(source)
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
