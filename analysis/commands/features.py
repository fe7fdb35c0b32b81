"""Write the features of the 124 cells to a CSV file, one row for each cell."""

import argparse
from pathlib import Path

from analysis.commands.options import add_data_argument, add_offline_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.csv")
    add_data_argument(parser)
    add_offline_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    from analysis.features.dataset import load_dataset
    from analysis.files import write_text

    data = load_dataset(arguments.data)
    table = data.catalogue.join(data.features().astype("float32"))
    write_text(arguments.out, table.to_csv(lineterminator="\n"))
    print(f"Wrote {len(table)} cells to {arguments.out} (data source: {data.source}).")
    return 0
