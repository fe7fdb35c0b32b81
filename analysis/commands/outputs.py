"""What a command writes and prints: the flags, the checks before any work, and the last word."""

import argparse
import json
import os
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from analysis.data.exports.names import printable
from analysis.errors import CycleLifeError

_TABLE_START_BYTES = 200


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")


def add_report_argument(parser: argparse.ArgumentParser, contents: str) -> None:
    words = f"also write one self-contained page{contents}"
    parser.add_argument("--report", type=Path, metavar="FILE.html", help=words)


def print_json(content: object) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def say_ready(what: str, path: Path) -> None:
    print(printable(f"The {what} is ready: {path}"), file=sys.stderr)


def check_report(path: Path | None, inputs: Iterable[Path]) -> None:
    if path is None:
        return
    # A forgotten file name would otherwise make the report overwrite the first export.
    if path.suffix.lower() not in (".html", ".htm"):
        raise CycleLifeError(printable(f"The report is a web page, so {path} must end in .html."))
    check_output(path, inputs)


def check_table(path: Path | None, inputs: Iterable[Path], columns: Sequence[str]) -> None:
    """A table that starts with these ``columns`` may replace only an earlier one like it.

    In ``--csv *.csv``, the first export would otherwise be taken for the table's name.
    """
    if path is None:
        return
    check_output(path, inputs)
    try:
        with path.open("rb") as stream:
            start = stream.read(_TABLE_START_BYTES).decode("utf-8-sig", "replace")
    except OSError:
        return
    if start.strip() and re.split("[,;\t]", start.replace('"', ""))[:3] != list(columns[:3]):
        raise CycleLifeError(
            printable(
                f"The table would replace {path}, which is no earlier table of this command. "
                "Give --csv another name, or remove that file."
            )
        )


def check_output(path: Path, inputs: Iterable[Path]) -> None:
    # os.path, since Path's tests raise where a folder may not be entered.
    exists = os.path.exists
    if os.path.isdir(path):  # noqa: PTH112
        fault = "it is a folder. Give a file name"
    elif exists(path) and any(exists(each) and path.samefile(each) for each in inputs):
        fault = "it is one of the inputs. Give another name"
    else:
        folder = next(each for each in path.absolute().parents if exists(each))
        if folder.is_dir() and os.access(folder, os.W_OK):
            return
        fault = f"{folder} is no folder that you can write to. Choose another"
    raise CycleLifeError(printable(f"Cannot write {path}: {fault}."))
