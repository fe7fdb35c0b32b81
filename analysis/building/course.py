"""The labs as a course for nbgrader, which need not be installed to write it."""

import re
import secrets
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from analysis.building.chapters import code_cells
from analysis.building.labs import checks_of, list_labs, solved_lab
from analysis.errors import CycleLifeError
from analysis.files import write_text

_POINTS = 2
_CHECK = re.compile(r"lab\.(\w+)\.check\(\1\)")
# An assignment is handed out alone, without the book's other files.
_LOCAL_LINK = re.compile(r"\[([^\]]+)\]\((?!https?:)[^)\s]+\.(?:ipynb|md)(?:#[^)\s]*)?\)")

_HIDDEN_TEST = """
### BEGIN HIDDEN TESTS
from {package} import lab
from analysis.teaching import grade

grade(lab.{name}, {name}, seed={seed})
### END HIDDEN TESTS"""

_CONFIG = """from pathlib import Path

c = get_config()
course = Path(__file__).resolve().parent

c.CourseDirectory.course_id = "cyclelife"
c.CourseDirectory.root = str(course)
# Where assignments are handed out and handed in. For a class, name a folder that all can write to.
c.Exchange.root = str(course / "exchange")
# Seconds for one cell. An answer that never ends loses its points, and no others.
c.ExecutePreprocessor.timeout = 60
c.ClearSolutions.code_stub = {"python": "raise NotImplementedError  # Your code goes here."}
"""


def write_course(sources: Path, folder: Path) -> dict[Path, bool]:
    """Write the files that ``folder`` lacks, and return for each file whether it was written."""
    texts = {folder / "nbgrader_config.py": _CONFIG}
    for script in list_labs(sources):
        path = folder / "source" / script.stem / f"{script.stem}.ipynb"
        texts[path] = nbformat.writes(assignment(script))
    try:
        (folder / "exchange").mkdir(parents=True, exist_ok=True)
        # One that is there may hold a lecturer's changes, and grades may rest on its tests.
        is_new = {path: not path.exists() for path in texts}
    except OSError as error:
        raise CycleLifeError(
            f"Cannot write a course in {folder}: {error.strerror}. Name a folder that you can "
            "write to, or a new one."
        ) from None
    for path in filter(is_new.get, texts):
        write_text(path, texts[path])
    return is_new


def assignment(script: Path) -> NotebookNode:
    """The solved lab, with each check as a graded cell that has a hidden test."""
    notebook, package = solved_lab(script), checks_of(script).__package__
    for number, cell in enumerate(code_cells(notebook)):
        if check := _CHECK.fullmatch(cell.source):
            name = check[1]
            # Drawn for this course alone, so that no student can know the hidden cases.
            seed = secrets.randbits(63)
            cell.source += _HIDDEN_TEST.format(package=package, name=name, seed=seed)
            _mark(cell, f"{name}_check", grade=True, locked=True, points=_POINTS)
        elif "# BEGIN SOLUTION" in cell.source:
            _mark(cell, f"answer_{number}", solution=True)
        elif "start_notebook(" in cell.source:
            _mark(cell, "imports", locked=True)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _LOCAL_LINK.sub(r"\1", cell.source)
    notebook.cells[0].source += (
        f"\n\nEach function is worth {_POINTS} points. It is graded on its check and on more "
        "inputs of the same kind, and must not call the book's package to do its work."
    )
    return notebook


def _mark(cell: NotebookNode, name: str, **kind: object) -> None:
    unmarked = dict.fromkeys(("grade", "locked", "solution", "task"), False)
    cell.metadata["nbgrader"] = {"schema_version": 3, "grade_id": name, **unmarked, **kind}
