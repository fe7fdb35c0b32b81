"""A lab's one source holds its solutions. The student's notebook is made from it."""

import re
from importlib import import_module
from pathlib import Path
from types import ModuleType

from nbformat import NotebookNode

from analysis.building.chapters import Chapter

_SOLUTION = re.compile(r"^( *)# BEGIN SOLUTION\n.*?^ *# END SOLUTION$", re.MULTILINE | re.DOTALL)


def list_labs(sources: Path) -> list[Path]:
    """Each lab is named after its chapter."""
    return sorted((sources / "book" / "labs").glob("*.py"))


def checks_of(script: Path) -> ModuleType:
    """The module with a lab's exercises, which its script takes as ``from PACKAGE import lab``."""
    return import_module(f"{Chapter(script).package_that_gives('lab')}.lab")


def solved_lab(script: Path) -> NotebookNode:
    return Chapter(script).notebook()


def blank_lab(script: Path) -> NotebookNode:
    notebook = solved_lab(script)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.source = _SOLUTION.sub(
                r"\1raise NotImplementedError  # Your code goes here.", cell.source
            )
    return notebook
