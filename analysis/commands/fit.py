"""Fit a life model to your cells, of any chemistry, and cross-validate it."""

import argparse
import json
import os
import sys
from pathlib import Path

from analysis.commands.outputs import check_output, check_report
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
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")
    parser.add_argument(
        "--report",
        type=Path,
        metavar="FILE.html",
        help="also write one self-contained page, with the errors and what the model relies on",
    )
    add_column_argument(parser)


def _last_cycle(text: str) -> int:
    if not text.isdecimal() or not 2 <= int(text[:12]) < 10**9:
        raise argparse.ArgumentTypeError(f"{text!r} is not a cycle number, 2 or more")
    return int(text)


def run(arguments: argparse.Namespace) -> int:
    from analysis.prediction.description import facts
    from analysis.prediction.fitting import fit_lives
    from analysis.prediction.lives_file import read_lives

    out, report = arguments.out, arguments.report
    check_report(report)
    lives = read_lives(arguments.lives)
    for path in filter(None, (out, report)):
        check_output(path, [lives.file, *(row.path for row in lives.rows)])
    if out.suffix.lower() != ".json" and (out == report or _has_content(out)):
        raise CycleLifeError(
            printable(f"The model would replace {out}. Give --out a name that ends in .json.")
        )
    estimator = fit_lives(lives, arguments.cycles, dict(arguments.column))
    estimator.save(out)
    model, warnings = estimator.model_, estimator.warnings_
    if arguments.json:
        summary = {
            "cells": len(model.cells),
            "error_percent": model.error_percent,
            "baseline_error_percent": model.baseline_error_percent,
            "warnings": warnings,
        }
        print(json.dumps(summary, indent=2, allow_nan=False))
    else:
        lines = [f"{name + ':':<24}{text}" for name, text in facts(model).items()]
        print("\n".join(lines + [f"  warning: {warning}" for warning in warnings]))
    print(printable(f"The model is ready: {out}"), file=sys.stderr)
    if report:
        from analysis.report.fit_report import write_report

        write_report(report, model, warnings)
        print(printable(f"The report is ready: {report}"), file=sys.stderr)
    return 0


def _has_content(path: Path) -> bool:
    return os.path.isfile(path) and path.stat().st_size > 0  # noqa: PTH113
