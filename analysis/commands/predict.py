"""Predict each cell's cycle life, with a 90% interval, from its first 100 cycles."""

import argparse
import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.commands.reading import add_reading_arguments, print_text, read_each
from analysis.data.exports.names import printable
from analysis.errors import CycleLifeError

if TYPE_CHECKING:
    from analysis.prediction.predict import Prediction
    from analysis.report.cell_report import Entry


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_arguments(parser)
    parser.add_argument(
        "--report",
        type=Path,
        metavar="FILE.html",
        help="also write one self-contained page, with each cell against the training cells",
    )


def run(arguments: argparse.Namespace) -> int:
    from analysis.prediction.predict import predict

    report = arguments.report
    if report and report.suffix.lower() not in (".html", ".htm"):
        # A forgotten file name would otherwise make the report overwrite the first export.
        raise CycleLifeError(f"The report is a web page, so {report} must end in .html.")
    entries: list[Entry] = []
    for name, cell in read_each(arguments):
        try:
            if isinstance(cell, CycleLifeError):
                raise cell
            entries.append((name, cell if report else None, predict(cell)[0]))
        except CycleLifeError as error:
            entries.append((name, None, str(error)))
            print(f"cyclelife: {error}", file=sys.stderr)
    predictions = [result for *_, result in entries if not isinstance(result, str)]
    if arguments.json:
        cells = [
            {"name": name, "error": result} if isinstance(result, str) else asdict(result)
            for name, _, result in entries
        ]
        print(json.dumps({"cells": cells}, indent=2, allow_nan=False))
    elif predictions:
        print_text(_table(predictions))
    if report:
        from analysis.report.cell_report import write_report

        write_report(report, entries)
        print(f"The report is ready: {report}", file=sys.stderr)
    return int(len(predictions) < len(entries))


def _table(predictions: list["Prediction"]) -> str:
    names = [printable(prediction.name) for prediction in predictions]
    width = max(len("cell"), *map(len, names))
    lines = [f"{'cell':<{width}}  life (cycles)    90% interval  in domain"]
    for name, result in zip(names, predictions, strict=True):
        interval, verdict = f"{result.low} to {result.high}", "yes" if result.in_domain else "NO"
        lines.append(f"{name:<{width}}  {result.cycle_life:>13}  {interval:>14}  {verdict}")
        lines += [f"  warning: {warning}" for warning in result.warnings]
    return "\n".join(lines)
