"""Notebooks beside the scripts, for JupyterLab: ``python -m analysis.building.pairing``."""

import os
import sys
from pathlib import Path

import nbformat
from jupytext.cli import jupytext
from nbformat import NotebookNode

from analysis.building.chapters import (
    Chapter,
    collapse_cells,
    list_chapters,
    listed_pages,
    mark_if_unrun,
    sources_folder,
    tags_of,
)
from analysis.building.labs import blank_lab, list_labs
from analysis.errors import CycleLifeError
from analysis.files import write_text


def pair(sources: Path) -> None:
    """Bring each chapter's two halves into step, and hand out the labs that are not there yet."""
    listed = {sources / "book" / f"{page}.py" for page in listed_pages(sources)}
    for script in sorted({*sources.glob("book/*.py"), *filter(Path.is_file, listed)}):
        if script in listed or "formats: ipynb," in Chapter(script).text:
            _sync(script)
            if script not in listed:
                _warn(f"{script} is paired, but _toc.yml does not list it, so the book lacks it.")
    for script in list_labs(sources):
        if not script.with_suffix(".ipynb").exists():  # One that is may hold a student's work.
            write_text(script.with_suffix(".ipynb"), nbformat.writes(blank_lab(script)))
    try:
        list_chapters(sources)
    except CycleLifeError as missing:  # No reason to keep JupyterLab from opening the others.
        _warn(str(missing))


def _sync(script: Path) -> None:
    """The newer half gives the cells, and the notebook keeps its outputs."""
    paired = script.with_suffix(".ipynb")
    try:
        # A tab asks before it saves over a file that was written since, even with the same cells.
        if not paired.exists() or _cells(_read(paired)) != _cells(Chapter(script).notebook()):
            jupytext(["--quiet", "--sync", str(script)])
            notebook = _read(paired)
            collapse_cells(notebook)
            mark_if_unrun(notebook)
            write_text(paired, nbformat.writes(notebook))
        # Jupytext would take a newer notebook for an edit, and refuse to open it.
        if paired.stat().st_mtime_ns > script.stat().st_mtime_ns:
            os.utime(paired, ns=(script.stat().st_mtime_ns,) * 2)
    except (OSError, ValueError) as error:
        raise CycleLifeError(
            f"{script} cannot be paired with {paired.name} ({str(error).splitlines()[0]}). "
            "Check that its header is like the other chapters', or move the notebook away."
        ) from None


def _read(path: Path) -> NotebookNode:
    return nbformat.read(path, as_version=4)


def _cells(notebook: NotebookNode) -> list[tuple[str, str, list[str]]]:
    return [(cell.cell_type, cell.source.strip(), tags_of(cell)) for cell in notebook.cells]


def _warn(message: str) -> None:
    print(f"cyclelife: {message}", file=sys.stderr)


if __name__ == "__main__":
    try:
        pair(sources_folder())
    except CycleLifeError as error:
        sys.exit(f"cyclelife: {error}")
