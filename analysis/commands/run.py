"""Execute a chapter, a lab or your own notebook through papermill, and save the result in runs/."""

import argparse

from analysis.commands.options import add_execution_arguments, execution_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "chapter",
        metavar="CHAPTER",
        help="a chapter such as severson2019, a solved lab such as labs/severson2019, "
        "or the path of your own .ipynb or .py file",
    )
    parser.add_argument(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter, as in -p seed 1; may be repeated",
    )
    add_execution_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from analysis.building.book import run_chapter

    notebook = run_chapter(
        arguments.chapter, dict(arguments.parameter), execution_options(arguments)
    )
    print(f"The executed notebook is ready: {notebook}")
    return 0
