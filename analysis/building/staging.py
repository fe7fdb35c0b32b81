"""The plain notebooks and pages, gathered and dressed for Jupyter Book."""

import shutil
from collections.abc import Mapping
from itertools import groupby
from pathlib import Path

import nbformat
import yaml
from nbformat import NotebookNode

from analysis.building.chapters import Chapter, tags_of
from analysis.building.figure_files import take_figures
from analysis.building.hosted import find_repository, launch_files
from analysis.building.labs import blank_lab, list_labs
from analysis.building.queue import say
from analysis.caching.fingerprints import digest, files_digest, package_digest
from analysis.errors import CycleLifeError
from analysis.files import files_under, write_text

# The two halves of a staged book: what Sphinx reads, and what is published as it is.
PAGES, FILES = "pages", "files"

_SETTINGS = ("_config.yml", "_toc.yml")
_ADDRESS = "repository.txt"
_CODE_PROMPTS = {"code_prompt_show": "Show the code", "code_prompt_hide": "Hide the code"}
_LAB_DOWNLOAD = (
    '\n\n<p class="page-note screen-only">This page is for reading and printing. To do the lab, '
    '<a href="{}.ipynb" download>download its notebook</a>.</p>'
)
_FOLD_START = (
    '<details class="solution"><summary><span class="when-closed">Show the solution</span>'
    '<span class="when-open">Hide the solution</span></summary>'
)


def _page_sources(sources: Path) -> list[Path]:
    """The files of ``book/`` that Jupyter Book reads as they are."""
    files = files_under(sources / "book", "_build")
    return [path for path in files if path.suffix not in (".py", ".ipynb")]


def stamp_of(sources: Path, executed: Mapping[Chapter, Path]) -> str:
    """A digest of all that the pages are made from."""
    own = [*_page_sources(sources), *list_labs(sources), *(sources / name for name in _SETTINGS)]
    contents = files_digest(own), files_digest(executed.values())
    return digest(package_digest(), find_repository(sources), contents)


def stage(sources: Path, executed: Mapping[Chapter, Path], folder: Path) -> None:
    pages, files = folder / PAGES, folder / FILES
    files.mkdir(parents=True)
    copies = {path: pages / path.relative_to(sources / "book") for path in _page_sources(sources)}
    copies |= {sources / name: pages / name for name in _SETTINGS}
    # A reader downloads the notebook as it was executed, not as it was dressed.
    copies |= {path: files / "_sources" / path.name for path in executed.values()}
    for path, copy in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
    for chapter, path in executed.items():
        page = _page(chapter, path)
        for address, drawing in take_figures(page, chapter.name).items():
            write_text(files / address, drawing)
        write_text(pages / path.name, nbformat.writes(page))
    _stage_labs(list_labs(sources), pages, files)
    write_text(pages / "parameters.txt", _parameter_table(list(executed)))
    if repository := find_repository(sources):
        write_text(folder / _ADDRESS, repository.url)
        for name, text in launch_files(sources, repository).items():
            write_text(files / "launch" / name, text)


def _stage_labs(labs: list[Path], pages: Path, files: Path) -> None:
    """A blank lab is a notebook to download, and a page under its chapter to read or print."""
    contents = yaml.safe_load((pages / "_toc.yml").read_text(encoding="utf-8"))
    entries = {
        entry["file"]: entry
        for part in contents.get("parts", [contents])
        for entry in part.get("chapters", [])
    }
    for lab in labs:
        name, notebook = f"labs/{lab.stem}.ipynb", blank_lab(lab)
        for folder in (files, files / "_sources"):
            write_text(folder / name, nbformat.writes(notebook))
        if lab.stem in entries:
            entries[lab.stem].setdefault("sections", []).append({"file": f"labs/{lab.stem}"})
            notebook.cells[0].source += _LAB_DOWNLOAD.format(lab.stem)
            for cell in notebook.cells:
                if cell.cell_type == "code":
                    cell.metadata["mystnb"] = _CODE_PROMPTS
            write_text(pages / name, nbformat.writes(notebook))
    write_text(pages / "_toc.yml", yaml.safe_dump(contents, sort_keys=False))


def staged_repository_url(folder: Path) -> str:
    return (folder / _ADDRESS).read_text(encoding="utf-8") if (folder / _ADDRESS).exists() else ""


def _page(chapter: Chapter, executed: Path) -> NotebookNode:
    notebook = nbformat.read(executed, as_version=4)
    del notebook.metadata["cyclelife"]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            _prepare_cell(cell, chapter)
    cells: list[NotebookNode] = []
    for is_solution, group in groupby(notebook.cells, lambda cell: "solution" in tags_of(cell)):
        run = list(group)
        # A solution of several cells opens as one.
        cells += [_html(_FOLD_START), *run, _html("</details>")] if is_solution else run
    for position, cell in enumerate(cells):
        cell.id = f"cell-{position}"
    notebook.cells = cells
    return notebook


def _html(markup: str) -> NotebookNode:
    return nbformat.v4.new_markdown_cell(markup)


def _prepare_cell(cell: NotebookNode, chapter: Chapter) -> None:
    for output in [output for output in cell.outputs if output.get("name") == "stderr"]:
        say(f"{chapter.name} warned: {output.text.strip()}")
        cell.outputs.remove(output)
    options: dict[str, object] = {**_CODE_PROMPTS}
    # MyST-NB reads alt text from the cell, where Jupyter keeps it with the image.
    images = [
        o.metadata.get("image/png", {}) for o in cell.outputs if "image/png" in o.get("data", ())
    ]
    if len(images) > 1:
        raise CycleLifeError(
            f"{chapter.script}: the cell that starts `{cell.source.splitlines()[0]}` shows "
            f"{len(images)} figures. Give each its own cell, so that each keeps its alt text."
        )
    if images and "alt" in images[0]:
        options["image"] = {"alt": images[0]["alt"]}
    cell.metadata["mystnb"] = options


def _parameter_table(chapters: list[Chapter]) -> str:
    rows = [
        f"| `{chapter.name}` | `{name}` | `{parameter.default!r}` | {parameter.meaning} |"
        for chapter in chapters
        for name, parameter in chapter.parameters.items()
    ]
    return "\n".join(["| Chapter | Parameter | Default | Meaning |", "| --- " * 4 + "|", *rows, ""])
