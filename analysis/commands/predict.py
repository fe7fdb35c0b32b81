"""Predict each cell's cycle life, with a 90% interval, from its early cycles."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.commands.outputs import check_report
from analysis.commands.reading import add_reading_arguments, print_cells, print_text, readings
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
    parser.add_argument(
        "--model",
        metavar="FILE.json",
        help="a model that `cyclelife fit` wrote, or a built-in one for A123 LFP cells: "
        "four-batches (the default) or three-batches (that of release 0.1)",
    )
    parser.add_argument(
        "--reference",
        type=Path,
        metavar="LIVES.csv",
        help="a few finished cells of the same batch, with the columns path and cycle_life; "
        "they correct the level of the predictions",
    )


def run(arguments: argparse.Namespace) -> int:
    from analysis.prediction.predict import Predictor

    report = arguments.report
    check_report(report)
    predictor = Predictor(arguments.model, arguments.reference, dict(arguments.column))
    entries: list[Entry] = []
    for name, reading in readings(arguments):
        try:
            if isinstance(reading, CycleLifeError):
                raise reading
            cell = reading.cell
            entries.append((name, cell if report else None, predictor.predict(cell)))
        except CycleLifeError as error:
            entries.append((name, None, str(error)))
            print(f"cyclelife: {error}", file=sys.stderr)
    predictions = [result for *_, result in entries if not isinstance(result, str)]
    if arguments.json:
        from dataclasses import asdict  # It would add a seventh to the time of --help.

        cells = [
            {"name": name, "error": result} if isinstance(result, str) else asdict(result)
            for name, _, result in entries
        ]
        print_cells(arguments.paths, cells)
    elif predictions:
        print_text(_table(predictions, in_cycles=predictor.model.end_of_life_ah is not None))
    if report:
        from analysis.report.cell_report import write_report

        write_report(report, entries, predictor)
        print(f"The report is ready: {report}", file=sys.stderr)
    return int(len(predictions) < len(entries))


def _table(predictions: list["Prediction"], in_cycles: bool) -> str:
    names = [printable(prediction.name) for prediction in predictions]
    width = max(len("cell"), *map(len, names))
    life = "life (cycles)" if in_cycles else "life"
    lines = [f"{'cell':<{width}}  {life:>13}    90% interval  in domain"]
    for name, result in zip(names, predictions, strict=True):
        interval, verdict = f"{result.low} to {result.high}", "yes" if result.in_domain else "NO"
        lines.append(f"{name:<{width}}  {result.cycle_life:>13}  {interval:>14}  {verdict}")
        lines += [f"  warning: {warning}" for warning in result.warnings]
    return "\n".join(lines)
