"""The arguments and the reading that ``inspect`` and ``predict`` share."""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.commands.outputs import add_json_argument, print_json
from analysis.data.exports.names import cell_name, printable
from analysis.data.naming import distinct_names
from analysis.errors import CycleLifeError

if TYPE_CHECKING:
    from analysis.data.exports.reader import Reading


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="+",
        type=Path,
        metavar="PATH",
        help="one cell: a cycler export, or a folder of that cell's exports",
    )
    add_json_argument(parser)
    add_column_argument(parser)


def add_column_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--column",
        action="append",
        default=[],
        type=_column,
        metavar="QUANTITY[:UNIT]=HEADING",
        help="say which column, by heading or number, holds a quantity such as time, current, "
        "voltage, cycle or temperature, as in --column current:mA=Strom; an empty heading "
        "ignores the column; may be repeated",
    )


def _column(text: str) -> tuple[str, str]:
    quantity, equals, heading = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not like current=Strom or current:mA=Strom")
    return quantity, heading


def readings(arguments: argparse.Namespace) -> Iterator[tuple[str, "Reading | CycleLifeError"]]:
    """Yield each path's name with what was read, or with the reason why it cannot be read.

    No two names are alike, and all text is safe to print.
    """
    from dataclasses import replace  # It would add a seventh to the time of --help.

    from analysis.data.exports.reader import read_export

    for name, path in zip(distinct_names(arguments.paths), arguments.paths, strict=True):
        try:
            reading = read_export(path, columns=dict(arguments.column))
        except CycleLifeError as error:
            yield name, error
        else:
            yield name, reading._replace(cell=replace(reading.cell, name=name))


def print_cells(paths: Sequence[Path], cells: Sequence[dict[str, Any]]) -> None:
    """Print an entry for each path as JSON, where ``name`` is the file's or the folder's own.

    Cells that share it also get their ``path``.
    """
    entries = []
    for name, path, cell in zip(distinct_names(paths), paths, cells, strict=True):
        own = cell_name(path)
        entries.append(
            cell | {"name": own} | ({} if name == printable(own) else {"path": str(path)})
        )
    print_json({"cells": entries})
