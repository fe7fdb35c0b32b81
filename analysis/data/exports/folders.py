"""Read every file and sheet of a cell, and decide which of the unreadable ones may be left out."""

import re
from pathlib import Path

from analysis.data.exports import limits
from analysis.data.exports.names import listing
from analysis.data.exports.signals.records import Part, to_part
from analysis.data.exports.tables.columns import Choices
from analysis.data.exports.tables.formats import BINARY_SUFFIXES, NATIVE_SUFFIXES, open_tables
from analysis.data.exports.tables.header import Content, NotAnExportError, Table
from analysis.data.exports.tables.vocabulary import REQUIRED
from analysis.errors import CycleLifeError


def read_parts(path: Path, choices: Choices, notes: list[str]) -> tuple[list[Part], list[Table]]:
    """Return the time series or, if there is none, the tables with one row a cycle."""
    files = _files_of(path, notes)
    limits.enforce(str(path), len(files), limits.MAX_FILES, "files")
    limits.enforce(str(path), sum(f.stat().st_size for f in files), limits.MAX_BYTES, "bytes")
    budget = limits.Budget(str(path))
    parts: list[Part] = []
    summaries: list[Table] = []
    unread: list[tuple[Path, NotAnExportError]] = []
    for file in sorted(files, key=lambda file: file.suffix.lower() in NATIVE_SUFFIXES):
        if file.suffix.lower() in NATIVE_SUFFIXES and any(p.file.stem == file.stem for p in parts):
            notes.append(f"Left out {file.name}, as its export of the same name was read.")
            files.remove(file)
            continue
        for table in open_tables(file, choices, budget, notes):
            if isinstance(table, NotAnExportError):
                unread.append((file, table))
            elif table.values.isna().all(axis=None):
                empty = f"{table.source} has a header but no rows. Export it again."
                unread.append((file, NotAnExportError(empty)))
            elif table.header.by_cycle:
                summaries.append(table)
            else:
                parts.append(to_part(file, table, notes))
    if not parts and not summaries:
        # The longest message is about the file that came nearest.
        raise max((refusal for _, refusal in unread), key=lambda refusal: len(str(refusal)))
    for file, refusal in unread:
        if _belongs_to_the_test(file, refusal, parts):
            raise CycleLifeError(
                f"{refusal} It looks like part of the test, so the cell was not read without it. "
                "If it is not, remove it."
            )
    # Arbin's statistics, a row for each step, repeat rows of the time series beside them.
    series = [part for part in parts if not _is_statistics(part.source)] or parts
    skipped = [Path(part.source).name for part in parts if part not in series]
    used = {table.source.split(" (sheet ")[0] for table in parts or summaries}
    if skipped := skipped + [file.name for file in files if str(file) not in used]:
        notes.append(f"Left out, as they hold no time series: {listing(skipped)}.")
    return series, [] if series else summaries


def _is_statistics(source: str) -> bool:
    return bool(re.search(r"(?i)statis[^/\\]*$", source))


def _belongs_to_the_test(file: Path, refusal: NotAnExportError, parts: list[Part]) -> bool:
    """Judge by what the file holds, and by how like the readable files it is."""
    content = refusal.content
    if content is Content.OTHER_MEASUREMENT or _is_statistics(file.name):
        return False
    if sheets := [part for part in parts if part.file == file]:
        as_wide = any(part.width == refusal.width for part in sheets)
        return content is Content.SOME_SIGNALS or (content is Content.NUMBERS and as_wide)
    suffix = file.suffix.lower()
    if content is Content.SOME_SIGNALS or suffix in NATIVE_SUFFIXES:
        return True
    if not parts:  # Only tables with one row a cycle were read.
        return False
    if content is Content.NUMBERS and refusal.width >= len(REQUIRED):
        return True
    alike = [part for part in parts if _pattern_of(part.file) == _pattern_of(file)]
    if content is Content.WORDS:
        return any(part.file.suffix.lower() == suffix for part in alike)
    if content is Content.NOTHING and suffix in (*BINARY_SUFFIXES, ".csv", ".tsv", ".mpt", ".dta"):
        return True
    same_type = any(part.file.suffix.lower() == suffix for part in parts)
    return same_type or (bool(alike) and suffix in (".zip", ".7z", ".txt", ".dat"))


def _pattern_of(file: Path) -> str:
    return re.sub(r"\d+", "0", file.stem.casefold())


def _files_of(path: Path, notes: list[str]) -> list[Path]:
    if not path.is_dir():
        path.stat()
        if not path.is_file():
            raise CycleLifeError(f"{path} is not a file or a folder. Save the export to a file.")
        return [path]
    # Hidden files, and the lock files that Excel leaves beside an open workbook.
    entries = sorted(entry for entry in path.iterdir() if not entry.name.startswith((".", "~$")))
    for entry in entries:
        entry.stat()  # A link to a file that is gone would leave a hole.
    files = [entry for entry in entries if entry.is_file()]
    if not files:
        raise CycleLifeError(
            f"{path} holds no files. Give a cell's file, or the folder that directly holds its "
            "files."
        )
    if inner := [entry.name for entry in entries if entry.is_dir()]:
        notes.append(f"The folders inside the cell's folder were not read: {listing(inner)}.")
    return files
