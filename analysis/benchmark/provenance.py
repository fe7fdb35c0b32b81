"""The versions and hashes with which a comparison can be cited and repeated."""

from pathlib import Path
from typing import Any

from sklearn import config_context

from analysis import __version__
from analysis.benchmark import shipped
from analysis.benchmark.comparison import Benchmark
from analysis.benchmark.task import Task
from analysis.caching.fingerprints import library_versions, package_digest
from analysis.data.sets.registry import data_sets
from analysis.data.sources import BUNDLED, READERS, find_source
from analysis.files import sha256_of

FORMAT_VERSION = 1


def provenance(found: Benchmark, method_file: Path | None) -> dict[str, Any]:
    source = find_source()
    used = {name: data_sets()[name] for task in found.tasks.values() for name in task.data_sets}
    files = [file for module in used.values() for file in module.FILES]
    if source and any(task.early.is_public for task in found.tasks.values()):
        files += READERS[source.name].remote_files()
    return {
        "format": FORMAT_VERSION,
        "cyclelife": {"version": __version__, "digest": package_digest()},
        "libraries": library_versions(),
        "method_file": method_file and {"name": method_file.name, "sha256": sha256_of(method_file)},
        "tasks": {name: _of_task(task) for name, task in found.tasks.items()},
        "methods": {name: _of_method(found, name) for name in found.methods},
        "skipped": found.skipped.to_dict("records"),
        "source": source.name if source else BUNDLED,
        "data_sets": {name: module.CREDIT._asdict() for name, module in used.items()},
        "data_sha256": {file.name: file.sha256 for file in files},
    }


def _of_task(task: Task) -> dict[str, Any]:
    facts = {name: getattr(task, name) for name in ("version", "fingerprint", "about", "unit")}
    return facts | {"repeats": task.repeats, "folds": len(task.folds) // task.repeats}


def _of_method(found: Benchmark, name: str) -> dict[str, Any]:
    method = found.methods[name]
    on = [o.task.name for o in found.outcomes if o.method is method and o.is_shipped and o.columns]
    with config_context(print_changed_only=True):
        facts: dict[str, Any] = {"estimator": " ".join(repr(method.estimator).split())}
    if on:
        facts["shipped"] = {"tasks": on, "sha256": sha256_of(shipped.path_of(method))}
    return {"origin": method.origin} | facts
