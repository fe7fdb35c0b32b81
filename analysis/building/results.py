"""The files that a build writes beside the book: the chapters' tables, and the provenance."""

import json
from collections.abc import Mapping
from pathlib import Path

from analysis import __version__
from analysis.building.chapters import Chapter
from analysis.caching.cache import cached
from analysis.caching.fingerprints import library_versions, package_digest
from analysis.data import mirror
from analysis.data.cell_cache import files_identity
from analysis.data.sets import registry as sets
from analysis.data.sources import BUNDLED, find_source
from analysis.features.dataset import Dataset
from analysis.features.store import STORE_FOLDER
from analysis.files import sha256_of

FORMAT_VERSION = 1


def collect_results(data: Dataset, executed: Mapping[Chapter, Path]) -> dict[str, str]:
    """Return each result file's text, by name."""
    files: dict[str, str] = {}
    chapters = {}
    for chapter, path in executed.items():
        notebook = json.loads(path.read_bytes())
        record = notebook["metadata"]["cyclelife"]
        chapters[chapter.name] = {name: record[name] for name in ("parameters", "seconds")}
        for cell in notebook["cells"]:
            for output in cell.get("outputs", ()):
                files |= output.get("metadata", {}).get("cyclelife_files", {})
    checksums = _checksums(data) | {file.name: file.sha256 for file in sets.files_present()}
    provenance = {
        "version": FORMAT_VERSION,
        "cyclelife_version": __version__,
        "data": {"source": data.source, "sha256": checksums},
        "code_digest": package_digest(),
        "packages": library_versions() | {"cyclelife": __version__},
        "chapters": chapters,
    }
    return files | {"provenance.json": json.dumps(provenance, indent=1) + "\n"}


def _checksums(data: Dataset) -> dict[str, str]:
    source = find_source()
    if data.source == BUNDLED or source is None:
        return {path.name: sha256_of(path) for path in sorted(STORE_FOLDER.glob("*.npz"))}
    if source.name == "mirror":  # Its reader has checked every file against these.
        return {file.name: file.sha256 for file in mirror.remote_files()}
    return {path.name: _large_file_sha256(path, files_identity([path])) for path in source.files()}


@cached
def _large_file_sha256(path: Path, identity: str) -> str:
    """``identity`` is only part of the cache key: 8 GB are not read again for every build."""
    return sha256_of(path)
