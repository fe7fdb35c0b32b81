"""Download the measurements and check them. An interrupted download carries on."""

import argparse

from analysis.commands.options import add_data_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--official",
        action="store_true",
        help="the three official batch files (8.3 GB) instead of the mirror (140 MB)",
    )
    add_data_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    from analysis import settings
    from analysis.data.download import download
    from analysis.data.sources import READERS

    folder = arguments.data or settings.named_data_folder() or settings.download_folder()
    files = READERS["official" if arguments.official else "mirror"].remote_files()
    fetched = download(files, folder.expanduser(), trust_checksums=not arguments.official)
    print(f"{folder} holds all {len(files)} files, checked; {fetched} were downloaded now.")
    return 0
