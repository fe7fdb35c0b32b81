"""Read one cell from a cycler's export, or from a folder of them."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from analysis.data.cell import Cell
from analysis.data.exports.cycles.assembly import to_cell
from analysis.data.exports.cycles.by_cycle import cell_of_tables
from analysis.data.exports.cycles.discharges import Discharge
from analysis.data.exports.folders import read_parts
from analysis.data.exports.names import NO_CURVES, cell_name, plain_errors, printable
from analysis.data.exports.signals.joining import join
from analysis.data.exports.tables.columns import Column, parse_choices


class Reading(NamedTuple):
    """A cell, with how its files were understood.

    Attributes:
        cell: What ``read_cell`` returns.
        columns: The columns taken from each file or sheet, by quantity.
        rows: The joined signals, such as ``time``, ``current`` and ``voltage``, in s, A and V.
            Empty for a table with one row a cycle.
        discharges: Each cycle's discharge among those rows.
    """

    cell: Cell
    columns: dict[str, dict[str, Column]]
    rows: pd.DataFrame
    discharges: dict[int, Discharge]


def read_cell(
    path: str | os.PathLike[str], *, columns: Mapping[str, str | int] | None = None
) -> Cell:
    """Read a raw cycler export. Time, current and voltage are enough.

    A table with one row a cycle or a check-up gives a cell without curves.

    Args:
        path: A text, Excel, Neware, Arbin or Parquet file, or a folder with one cell's files.
        columns: The heading, or column number from 1, of any quantity that is not recognised,
            with its unit if the heading has none: ``{"time:h": "Zeit", "current:mA": 3}``.
            An empty heading ignores a column: ``{"cycle": ""}``.

    Returns:
        The cell as measured, with whatever was assumed or left out in its ``warnings``.

    Raises:
        CycleLifeError: If the export is unreadable, ambiguous or too large, holds several cells,
            or has no discharge.
    """
    return read_export(path, columns=columns).cell


def read_export(
    path: str | os.PathLike[str], *, columns: Mapping[str, str | int] | None = None
) -> Reading:
    """Read as ``read_cell`` does, and keep the steps on the way."""
    path = Path(path)
    notes: list[str] = []
    with plain_errors(path):
        parts, summaries = read_parts(path, parse_choices(columns or {}), notes)
        discharges: dict[int, Discharge] = {}
        if summaries:
            cell, taken = cell_of_tables(cell_name(path), str(path), summaries, notes)
            rows = {}
            notes.append(NO_CURVES)
        else:
            taken = {part.source: part.columns for part in parts}
            rows = join(parts, notes)
            del parts  # The rows are a copy, and the next stage needs the memory.
            cell, discharges = to_cell(cell_name(path), str(path), rows, notes)
    folder = f"{path if path.is_dir() else path.parent}{os.sep}"

    def brief(text: str) -> str:
        return printable(text if folder == f".{os.sep}" else text.replace(folder, ""))

    cell = replace(cell, warnings=tuple(dict.fromkeys(map(brief, notes))))
    return Reading(
        cell,
        {brief(source): taken[source] for source in taken},
        pd.DataFrame(rows, copy=False),
        discharges,
    )
