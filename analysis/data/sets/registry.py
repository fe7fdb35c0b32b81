"""Who measured each optional set, and where its files are."""

import csv
import os
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from analysis import settings
from analysis.data.cell import Cell
from analysis.data.remote import RemoteFile
from analysis.data.sources import BUNDLED

FETCH_COMMAND = "cyclelife fetch --other-cells"


class Credit(NamedTuple):
    """``copied_from`` is the GitHub repository that holds the files, with its licence."""

    cells: str
    measured_by: str
    doi: str
    copied_from: str


CREDITS = {
    "attia2020": Credit(
        "45 LFP cells, a fourth batch of Severson's",
        "Attia, Grover et al. (2020)",
        "10.1038/s41586-020-1994-5",
        "VNemani14/UQ_ML_Tutorial (Apache-2.0)",
    ),
    "stroebl2024": Credit(
        "132 NCA cells with check-ups",
        "Stroebl et al. (2024)",
        "10.1038/s41597-024-03859-z",
        "tingkai-li/empirical_early_prediction (MIT)",
    ),
    "li2024": Credit(
        "225 NMC cells, as their authors' features",
        "Li, Zhou, Thelen, Howey and Hu (2024)",
        "10.1016/j.xcrp.2024.101891",
        "tingkai-li/early-prediction-varying-usage-data (CC0)",
    ),
}


@dataclass(frozen=True, eq=False)
class CellSet:
    """One optional set. ``catalogue`` has a row for each cell; its reader says what is in it."""

    name: str
    catalogue: pd.DataFrame = field(repr=False)
    cells: dict[str, Cell] = field(repr=False)


@cache
def remote_files(name: str = "") -> tuple[RemoteFile, ...]:
    """The files of one set, or of all three."""
    with Path(__file__).with_name("files.csv").open(encoding="utf-8") as stream:
        return tuple(
            RemoteFile(row["name"], row["url"], int(row["size_bytes"]), row["sha256"])
            for row in csv.DictReader(stream)
            if row["name"].startswith(name)
        )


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
    return [file for name in CREDITS if folder_holding(name) for file in remote_files(name)]


def verify(name: str, folder: Path) -> None:
    for file in remote_files(name):
        file.verify_in(folder, FETCH_COMMAND)


def left_out_note(name: str, subject: str) -> str:
    """What a page says in place of something that needs an absent set."""
    credit = CREDITS[name]
    return (
        f"Left out: {subject}. It needs the measurements of {credit.measured_by}: run "
        f"“{FETCH_COMMAND}”, then run this chapter again."
    )
