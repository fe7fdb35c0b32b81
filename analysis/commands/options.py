"""Flags that several commands share."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from analysis.building.environment import Options


def add_data_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data",
        type=Path,
        metavar="DIR",
        help="the folder of the mirror or the official files (default: CYCLELIFE_DATA, or the "
        "cache folder)",
    )


def add_offline_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--offline",
        action="store_true",
        help="download nothing; with no data, use the bundled features",
    )


def _worker_count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, 1 or more")
    return int(text)


def add_execution_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_argument(parser)
    add_offline_argument(parser)
    parser.add_argument(
        "--out", type=Path, default=Path("_build"), metavar="DIR", help="default: _build"
    )
    add_worker_arguments(parser)


def add_worker_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs",
        type=_worker_count,
        metavar="N",
        help="cores to use (default: all, up to 8)",
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="send the fits to this Dask scheduler instead"
    )


def execution_options(arguments: argparse.Namespace) -> "Options":
    from analysis.building.environment import Options

    return Options(
        arguments.out, arguments.data, arguments.offline, arguments.jobs, arguments.scheduler
    )
