"""Download the measurements and check them. An interrupted download carries on."""

import argparse

from analysis.commands.options import add_data_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--official",
        action="store_true",
        help="the three official batch files (8.3 GB) instead of the mirror (140 MB)",
    )
    parser.add_argument(
        "--other-cells",
        action="store_true",
        help="also the optional sets (about 70 MB): a fourth batch, and cells of other chemistries",
    )
    add_data_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    from analysis import settings
    from analysis.data.download import download
    from analysis.data.sets import registry
    from analysis.data.sources import READERS

    folder = arguments.data or settings.named_data_folder() or settings.download_folder()
    files = READERS["official" if arguments.official else "mirror"].remote_files()
    fetched = download(files, folder.expanduser(), trust_checksums=not arguments.official)
    if arguments.other_cells:
        fetched += download(registry.remote_files(), folder.expanduser())
        files += registry.remote_files()
    print(f"{folder} holds all {len(files)} files, checked; {fetched} were downloaded now.")
    if arguments.other_cells:
        for name, module in registry.data_sets().items():
            cells, measured_by, doi, _, licence = module.CREDIT
            print(f"{name}: {cells}, measured by {measured_by}, doi:{doi}, {licence}")
    return 0
