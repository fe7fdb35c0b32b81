"""Read one cell from a cycler's export, or from a folder of them."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from analysis.data.cell import Cell
from analysis.data.exports import limits
from analysis.data.exports.columns import Choice, parse_choices
from analysis.data.exports.cycles import to_cell
from analysis.data.exports.header import NotAnExportError, Table
from analysis.data.exports.joining import join
from analysis.data.exports.names import cell_name, listing, printable
from analysis.data.exports.records import Part, to_part
from analysis.data.exports.text import read_text
from analysis.errors import CycleLifeError

_ZIP_MAGIC = b"PK\x03\x04"
_OLD_EXCEL_MAGIC = b"\xd0\xcf\x11\xe0"


def read_cell(
    path: str | os.PathLike[str], *, columns: Mapping[str, str | int] | None = None
) -> Cell:
    """Read a raw cycler export. Time, current and voltage are enough.

    Args:
        path: A CSV, text or .xlsx file, or a folder that holds the files of one cell.
        columns: The heading, or column number from 1, of any quantity that is not recognised,
            with its unit if the heading has none: ``{"time:h": "Zeit", "current:mA": 3}``.
            An empty heading ignores a column: ``{"cycle": ""}``.

    Returns:
        The cell as measured, with whatever was assumed or left out in its ``warnings``.

    Raises:
        CycleLifeError: If the export is unreadable, ambiguous, too large or has no discharge.
    """
    path = Path(path)
    notes: list[str] = []
    try:
        rows = join(_read_parts(path, parse_choices(columns or {}), notes), notes)
        cell = to_cell(cell_name(path), str(path), rows, notes)
    except OSError as error:
        raise CycleLifeError(
            printable(
                f"Cannot read {error.filename or path}: {error.strerror or error}. "
                "Check the path and its permissions."
            )
        ) from error
    except CycleLifeError as error:
        # Messages quote file names and headings, which may hold control characters.
        raise CycleLifeError(printable(str(error))) from None
    folder = f"{path if path.is_dir() else path.parent}{os.sep}"
    brief = (note if folder == f".{os.sep}" else note.replace(folder, "") for note in notes)
    return replace(cell, warnings=tuple(dict.fromkeys(map(printable, brief))))


def _read_parts(path: Path, choices: Mapping[str, Choice], notes: list[str]) -> list[Part]:
    files = _files_of(path)
    limits.enforce(str(path), len(files), limits.MAX_FILES, "files")
    limits.enforce(str(path), sum(f.stat().st_size for f in files), limits.MAX_BYTES, "bytes")
    parts: list[Part] = []
    refusals: dict[str, NotAnExportError] = {}
    row_count = 0
    for file in files:
        try:
            tables = _read_tables(file, choices)
        except NotAnExportError as refusal:
            refusals[str(file)] = refusal
            continue
        for table in tables:
            row_count += len(table.values)
            limits.enforce(str(path), row_count, limits.MAX_ROWS, "rows or more")
            try:
                parts.append(to_part(table, notes))
            except NotAnExportError as refusal:
                refusals[table.source] = refusal
    if not parts:
        # The longest message is about the file that came nearest.
        raise max(refusals.values(), key=lambda refusal: len(str(refusal)))
    # Arbin's statistics, a row for each step, repeat rows of the time series beside them.
    series = [p for p in parts if not re.search(r"(?i)statistic[^/\\]*$", p.source)] or parts
    kept = {part.source for part in series}
    if skipped := [*refusals, *(part.source for part in parts if part.source not in kept)]:
        names = [Path(source).name for source in skipped]
        notes.append(f"Left out, as they hold no time series: {listing(names)}.")
    return series


def _files_of(path: Path) -> list[Path]:
    if not path.is_dir():
        path.stat()
        if not path.is_file():
            raise CycleLifeError(f"{path} is not a file or a folder. Save the export to a file.")
        return [path]
    # Hidden files, and the lock files that Excel leaves beside an open workbook.
    files = sorted(f for f in path.iterdir() if f.is_file() and not f.name.startswith((".", "~$")))
    if not files:
        raise CycleLifeError(
            f"{path} holds no files. Give a cell's file, or the folder that directly holds its "
            "files."
        )
    return files


def _read_tables(path: Path, choices: Mapping[str, Choice]) -> list[Table]:
    with path.open("rb") as stream:
        magic = stream.read(4)
    if magic == _ZIP_MAGIC:
        from analysis.data.exports.workbook import read_workbook  # openpyxl is slow to import.

        return read_workbook(path, choices)
    if magic == _OLD_EXCEL_MAGIC and path.suffix.lower() in (".xls", ".xlsx"):
        raise NotAnExportError(
            f"{path} is an old-style or password-protected workbook. Save it as plain .xlsx or CSV."
        )
    return [read_text(path, choices)]
