"""A study's cells, from a folder, a list, or cells that are already read."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from analysis.data.cell import Cell
from analysis.data.exports.names import listing, printable
from analysis.data.exports.reader import read_cell
from analysis.data.naming import distinct_names, numbered_if_alike
from analysis.errors import CycleLifeError
from analysis.forecasting.results import CELL_COLUMNS
from analysis.prediction.lives_file import read_lives

Study = str | os.PathLike[str] | Cell | Iterable[Cell | str | os.PathLike[str]]
Columns = Mapping[str, str | int] | None

MOST_CELLS = 2000
_NOT_CELLS = re.compile(r"\.(html?|md|pdf|docx|pptx|png|jpe?g|svg|json|py|ipynb|ini)", re.I)
_SYSTEM_FILES = ("thumbs.db", "__macosx")
_NOTES = ("readme", "notes", "note", "log", "todo", "license", "licence")
_LARGEST_LIST_BYTES = 1_000_000


class Member(NamedTuple):
    """``life`` is what a list gives: a lower bound if the cell is ``running``."""

    name: str
    source: Cell | Path
    protocol: str = ""
    batch: str = ""
    life: float | None = None
    running: bool = False

    def read(self, columns: Columns) -> Cell:
        source = self.source
        cell = source if isinstance(source, Cell) else read_cell(source, columns=columns)
        return replace(cell, name=self.name)


def members_of(study: Study, columns: Columns) -> tuple[list[Member], list[str]]:
    """The cells, none of them opened yet, and warnings."""
    if isinstance(study, str | os.PathLike):
        path = Path(study)
        try:
            members, warnings = _in_folder(path) if path.is_dir() else _in_file(path, columns)
        except OSError as error:
            raise CycleLifeError(
                printable(
                    f"Cannot read {path}: {error.strerror}. Check the path and its permissions."
                )
            ) from error
        subject = printable(str(path))
    else:
        members, warnings = _named([study] if isinstance(study, Cell) else list(study)), []
        subject = "The study"
    if not members:
        raise CycleLifeError(
            f"{subject} holds no cell. Give a folder with a file or folder for each cell, or a "
            "list with the column path."
        )
    if len(members) > MOST_CELLS:
        raise CycleLifeError(
            f"{subject} has {len(members)} cells, and the limit is {MOST_CELLS}. Split it into "
            "studies of like cells."
        )
    return members, warnings


def _named(given: list[Cell | str | os.PathLike[str]]) -> list[Member]:
    sources = [each if isinstance(each, Cell) else Path(each) for each in given]
    of_paths = iter(distinct_names([each for each in sources if isinstance(each, Path)]))
    names = [printable(each.name) if isinstance(each, Cell) else next(of_paths) for each in sources]
    return list(map(Member, numbered_if_alike(names), sources))


def _in_file(path: Path, columns: Columns) -> tuple[list[Member], list[str]]:
    try:
        listed = read_lives(path, needs_lives=False)
    except CycleLifeError as as_list:
        try:
            return _named([read_cell(path, columns=columns)]), []
        except CycleLifeError:
            raise CycleLifeError(
                f"{as_list}\nIf the file holds the capacities of several cells, save each cell as "
                "a file of its own, and give their folder."
            ) from None
    members = [Member(r.name, r.path, r.protocol, r.batch, r.life, r.running) for r in listed.rows]
    return members, listed.warnings


def _in_folder(folder: Path) -> tuple[list[Member], list[str]]:
    cells: list[Cell | str | os.PathLike[str]] = []
    others, warnings = [], []
    for entry in sorted(folder.iterdir(), key=_in_counting_order):
        if entry.name.startswith((".", "~$")) or entry.name.lower() in _SYSTEM_FILES:
            continue
        start = _start_of(entry)
        is_other = _NOT_CELLS.fullmatch(entry.suffix) or entry.stem.lower() in _NOTES
        if start and (is_other or start.startswith(",".join(CELL_COLUMNS[:3]))):
            others.append(printable(entry.name))
        elif _is_list(entry, start):
            warnings.append(
                f"{printable(entry.name)} is a list of cells, and was not used. To use its "
                "protocols and lives, give it in place of the folder."
            )
        else:
            cells.append(entry)
    if others:
        warnings.append(f"Not taken for cells: {listing(others)}.")
    return _named(cells), warnings


def _in_counting_order(entry: Path) -> tuple[str, str]:
    """So that cell2 comes before cell10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), entry.name), entry.name


def _start_of(entry: Path) -> str:
    """Empty for anything but a file that can be read; the reader then says what is wrong."""
    try:
        if not entry.is_file():
            return ""
        with entry.open("rb") as stream:
            return stream.read(500).decode("utf-8-sig", "replace").replace("\0", "").lower()
    except OSError:
        return ""


def _is_list(entry: Path, start: str) -> bool:
    # Opening every file twice would slow a study, so look first for a sign of a list.
    has_sign = (
        "path" in start
        or "file" in start
        or entry.stem.lower() in ("study", "lives", "cells", "list")
    )
    if not start or not has_sign or entry.stat().st_size > _LARGEST_LIST_BYTES:
        return False
    try:
        return any(row.path.exists() for row in read_lives(entry, needs_lives=False).rows)
    except (CycleLifeError, OSError):
        return False
