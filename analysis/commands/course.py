"""Write the labs as an nbgrader course. Files that DIR holds already are left as they are."""

import argparse
from pathlib import Path

_NEXT_STEPS = """
With nbgrader installed (the extra `course`), run these in {folder}.
LAB is the name of a folder in source/.

  nbgrader generate_assignment LAB
  nbgrader release_assignment LAB
  nbgrader collect LAB
  nbgrader autograde LAB
  nbgrader export --to grades.csv

Keep source/ from the students: it holds the solutions and the hidden tests.
The solutions are public all the same, since they ship with the book."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the course's folder")


def run(arguments: argparse.Namespace) -> int:
    from analysis.building.chapters import sources_folder
    from analysis.building.course import write_course

    files = write_course(sources_folder(), arguments.folder.expanduser())
    for path, is_new in files.items():
        print(f"Wrote {path}" if is_new else f"Kept {path}, which was there already")
    print(_NEXT_STEPS.format(folder=arguments.folder))
    return 0
