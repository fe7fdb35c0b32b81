"""Who measured each optional set, and where its files are."""

import os
import pkgutil
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import pandas as pd

from analysis import settings
from analysis.data import sets
from analysis.data.cell import Cell
from analysis.data.remote import RemoteFile, listed_in
from analysis.data.sources import BUNDLED

FETCH_COMMAND = "cyclelife fetch --other-cells"


class Credit(NamedTuple):
    """``copied_from`` is the GitHub repository that holds the files, with its licence.

    ``licence`` is that of the measurements.
    """

    cells: str
    measured_by: str
    doi: str
    copied_from: str
    licence: str = "CC BY 4.0"


@dataclass(frozen=True, eq=False)
class CellSet:
    """One optional set. ``catalogue`` has a row for each cell; its reader says what is in it."""

    name: str
    catalogue: pd.DataFrame = field(repr=False)
    cells: dict[str, Cell] = field(repr=False)


@cache
def data_sets() -> dict[str, ModuleType]:
    """Each module of this folder that has a ``CREDIT``, ``FILES`` and ``load``, by its name."""
    names = [module.name for module in pkgutil.iter_modules(sets.__path__)]
    modules = {name: import_module(f"{sets.__name__}.{name}") for name in names}
    return {name: module for name, module in modules.items() if hasattr(module, "FILES")}


def listed_files(name: str) -> tuple[RemoteFile, ...]:
    """The rows of ``files.csv`` for a set whose files are too many to list in its module."""
    listed = listed_in(Path(__file__).with_name("files.csv"))
    return tuple(file for file in listed if file.name.startswith(f"{name}/"))


def remote_files(name: str = "") -> tuple[RemoteFile, ...]:
    """The files of one set, or of all."""
    modules = [data_sets()[name]] if name else data_sets().values()
    return tuple(file for module in modules for file in module.FILES)


def folder_holding(name: str, folder: str | Path | None = None) -> Path | None:
    """Return the data folder if it has the whole set, and measurements are wanted at all."""
    if folder is None and os.environ.get(settings.SOURCE) == BUNDLED:
        return None
    home = Path(folder or settings.named_data_folder() or settings.download_folder()).expanduser()
    # os.path, since Path.is_file raises where a folder may not be entered.
    whole = all(os.path.isfile(home / file.name) for file in remote_files(name))  # noqa: PTH113
    return home.absolute() if whole else None


def files_present() -> list[RemoteFile]:
    """The files of the sets that a chapter would find."""
    return [file for name in data_sets() if folder_holding(name) for file in remote_files(name)]


def verify(name: str, folder: Path) -> None:
    for file in remote_files(name):
        file.verify_in(folder, FETCH_COMMAND)


def left_out_note(name: str, subject: str) -> str:
    """What a page says in place of something that needs an absent set."""
    credit = data_sets()[name].CREDIT
    return (
        f"Left out: {subject}. It needs the measurements of {credit.measured_by}: run "
        f"“{FETCH_COMMAND}”, then run this chapter again."
    )
