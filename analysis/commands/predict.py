"""Predict each cell's cycle life, with a 90% interval, from its early cycles."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.commands import outputs
from analysis.commands.reading import add_reading_arguments, print_cells, readings
from analysis.display.columns import aligned
from analysis.errors import CycleLifeError

if TYPE_CHECKING:
    from analysis.prediction.predict import Predictor

_COLUMNS = ("name", "cycle_life", "low", "high", "in_domain", "warnings", "error")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_arguments(parser)
    outputs.add_report_argument(parser, ", with each cell against the training cells")
    parser.add_argument(
        "--model",
        metavar="FILE.json",
        help="a model that `cyclelife fit` wrote, or a built-in one for A123 LFP cells: "
        "four-batches (the default), four-batches-2 (the newer design, which the benchmark "
        "scores) or three-batches (that of release 0.1)",
    )
    parser.add_argument(
        "--reference",
        type=Path,
        metavar="LIVES.csv",
        help="a few other cells of the same batch, with the columns path and cycle_life (like "
        ">900 for one still running); they correct the level of the predictions",
    )
    parser.add_argument(
        "--early-only",
        action="store_true",
        help="give what the early cycles predict, even if a cell has already outlived it; use "
        "this to test the model on finished cells",
    )
    parser.add_argument(
        "--csv", type=Path, metavar="FILE.csv", help="also write a table with a row for each cell"
    )


def run(arguments: argparse.Namespace) -> int:
    from analysis.prediction.predict import Predictor

    report, table = arguments.report, arguments.csv
    predictor = Predictor(arguments.model, arguments.reference, dict(arguments.column))
    inputs = [*arguments.paths, *predictor.files]
    outputs.check_report(report, inputs)
    outputs.check_table(table, inputs, _COLUMNS)
    if report:
        from analysis.report.cell_report import CellReport

        page = CellReport(predictor)
    entries: list[dict[str, Any]] = []
    for name, export in readings(arguments):
        try:
            if isinstance(export, CycleLifeError):
                raise export
            reading = predictor.read(export.cell)
            prediction = predictor.predict_from(reading, arguments.early_only)
        except CycleLifeError as error:
            entries.append({"name": name, "error": str(error)})
            print(f"cyclelife: {error}", file=sys.stderr)
            if report:
                page.add_failure(name, str(error))
        else:
            entries.append(vars(prediction))
            if report:
                page.add(prediction, reading)
    predicted = [entry for entry in entries if "error" not in entry]
    if arguments.json:
        print_cells(arguments.paths, entries)
    elif predicted:
        print(_text(predicted, predictor))
    if table:
        _write_table(table, entries)
        outputs.say_ready("table", table)
    if report:
        page.write(report)
        outputs.say_ready("report", report)
    return int(len(predicted) < len(entries))


def _text(cells: list[dict[str, Any]], predictor: "Predictor") -> str:
    """A table. What holds for every cell is said once, below it."""
    from analysis.prediction.description import life_label
    from analysis.prediction.doubts import is_unreliable, shared_warnings

    shared = shared_warnings([cell["warnings"] for cell in cells], predictor.doubts)
    rows = [("cell", life_label(predictor.model), "90% interval", "in domain")]
    caveat = ", but do not rely on the model" * is_unreliable(predictor.model)
    for cell in cells:
        interval = f"{cell['low']} to {cell['high']}"
        verdict = "yes" + caveat if cell["in_domain"] else "NO"
        rows.append((cell["name"], str(cell["cycle_life"]), interval, verdict))
    heading, *table = aligned(rows, words=("cell", "in domain"))
    lines = [heading]
    for line, cell in zip(table, cells, strict=True):
        lines += [line, *(f"  warning: {each}" for each in cell["warnings"] if each not in shared)]
    return "\n".join(lines + [f"warning, for every cell: {warning}" for warning in shared])


def _write_table(path: Path, entries: list[dict[str, Any]]) -> None:
    import pandas as pd

    from analysis.display.spreadsheet import write_csv

    rows = [entry | {"warnings": " ".join(entry.get("warnings", ()))} for entry in entries]
    write_csv(path, pd.DataFrame(rows, columns=_COLUMNS, dtype=object))
