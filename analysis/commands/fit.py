"""Fit a life model to your cells, of any chemistry, and cross-validate it."""

import argparse
import os
from pathlib import Path

from analysis.commands import outputs
from analysis.commands.reading import add_column_argument
from analysis.data.exports.names import printable
from analysis.errors import CycleLifeError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "lives",
        type=Path,
        metavar="LIVES.csv",
        help="a CSV file or workbook with a row for each cell, and the columns path (from this "
        "file's folder), cycle_life (like >900 for a cell still running) and, optionally, batch "
        "and protocol",
    )
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="FILE.json",
        help="where to write the model, for predict --model",
    )
    parser.add_argument(
        "--cycles",
        type=_last_cycle,
        metavar="N",
        help="the last cycle used (default: 100, or as far as every cell's second discharge)",
    )
    outputs.add_json_argument(parser)
    outputs.add_report_argument(parser, ", with the errors and what the model relies on")
    add_column_argument(parser)


def _last_cycle(text: str) -> int:
    if not text.isdecimal() or not 2 <= int(text[:12]) < 10**9:
        raise argparse.ArgumentTypeError(f"{text!r} is not a cycle number, 2 or more")
    return int(text)


def run(arguments: argparse.Namespace) -> int:
    from analysis.prediction.description import facts
    from analysis.prediction.fitting import fit_lives
    from analysis.prediction.lives_file import read_lives
    from analysis.prediction.model_file import save_model

    out, report, lives = arguments.out, arguments.report, read_lives(arguments.lives)
    inputs = [lives.file, *(row.path for row in lives.rows)]
    outputs.check_report(report, inputs)
    outputs.check_output(out, inputs)
    if out.suffix.lower() != ".json" and (out == report or _has_content(out)):
        raise CycleLifeError(
            printable(f"The model would replace {out}. Give --out a name that ends in .json.")
        )
    model, warnings = fit_lives(lives, arguments.cycles, dict(arguments.column))
    save_model(model, out)
    if arguments.json:
        summary = {
            "cells": len(model.cells),
            "error_percent": model.error_percent,
            "baseline_error_percent": model.baseline_error_percent,
            "warnings": warnings,
        }
        outputs.print_json(summary)
    else:
        lines = [f"{name + ':':<24}{text}" for name, text in facts(model).items()]
        print("\n".join(lines + [f"  warning: {warning}" for warning in warnings]))
    outputs.say_ready("model", out)
    if report:
        from analysis.report.fit_report import write_report

        write_report(report, model, warnings)
        outputs.say_ready("report", report)
    return 0


def _has_content(path: Path) -> bool:
    return os.path.isfile(path) and path.stat().st_size > 0  # noqa: PTH113
