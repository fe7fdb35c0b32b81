"""Forecast the cells of a study that are still running, and say which tests can stop."""

import argparse
import sys
from pathlib import Path

from analysis.commands import outputs
from analysis.commands.reading import add_column_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "study",
        type=Path,
        metavar="STUDY",
        help="a folder with a file or folder for each cell, or a list with the column path and, "
        "optionally, protocol, batch and cycle_life; a cell is a cycler's export, or a table "
        "with one row a cycle or check-up",
    )
    parser.add_argument(
        "--end-of-life",
        required=True,
        metavar="LIMIT",
        help="80%% of each cell's own early capacity, or a capacity such as 0.88Ah or 880mAh",
    )
    parser.add_argument(
        "--target",
        type=int,
        metavar="N",
        help="the life in cycles that a cell must reach: gives each one's chance of passing",
    )
    outputs.add_json_argument(parser)
    parser.add_argument("--csv", type=Path, metavar="FILE", help="also write a row for each cell")
    outputs.add_report_argument(parser, ": the decisions, the study in a picture, the cells")
    add_column_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    from analysis.display.spreadsheet import write_csv
    from analysis.forecasting.members import members_of
    from analysis.forecasting.results import CELL_COLUMNS
    from analysis.forecasting.study import forecast
    from analysis.report.forecast_text import as_text

    columns = dict(arguments.column)
    if arguments.csv or arguments.report:
        sources = [member.source for member in members_of(arguments.study, columns)[0]]
        inputs = [arguments.study, *(each for each in sources if isinstance(each, Path))]
        outputs.check_report(arguments.report, inputs)
        outputs.check_table(arguments.csv, inputs, CELL_COLUMNS)
    result = forecast(arguments.study, arguments.end_of_life, arguments.target, columns=columns)
    for error in result.errors.values():
        print(f"cyclelife: {error}", file=sys.stderr)
    if arguments.csv:
        write_csv(arguments.csv, result.table())
    if arguments.report:
        from analysis.report.forecast_report import write_report

        write_report(arguments.report, result)
        outputs.say_ready("report", arguments.report)
    if arguments.json:
        outputs.print_json(result.to_dict())
    elif result.cells:
        print(as_text(result))
    return int(bool(result.errors))
