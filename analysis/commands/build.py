"""Run the chapters that have changed, and render the book and its scorecard."""

import argparse

from analysis.commands.options import add_execution_arguments, execution_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--quick", action="store_true", help="fewer splits, seeds and epochs; each page says so"
    )
    add_execution_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from analysis.building.book import build_book

    print(f"The book is ready: {build_book(execution_options(arguments), arguments.quick)}")
    return 0
