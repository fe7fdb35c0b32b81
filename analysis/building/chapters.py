"""The book's sources, and its chapters as notebooks."""

import ast
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from nbformat import NotebookNode

from analysis.caching.fingerprints import PACKAGE_FOLDER
from analysis.errors import CycleLifeError
from analysis.parameters import COMMON, Kind, kind_of

_KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def sources_folder() -> Path:
    """The folder with ``_toc.yml`` and ``book/``: the checkout, or the copy in the package."""
    shipped = PACKAGE_FOLDER / "_sources"
    return shipped if (shipped / "book").is_dir() else PACKAGE_FOLDER.parent


def tags_of(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def collapse_cells(notebook: NotebookNode) -> None:
    """Have JupyterLab fold what the web page folds or leaves out: it knows nothing of tags."""
    for cell in notebook.cells:
        if {"hide-input", "remove-input", "solution"}.intersection(tags_of(cell)):
            cell.metadata["jupyter"] = {"source_hidden": True}
        if "solution" in tags_of(cell) and cell.cell_type == "code":
            cell.metadata["jupyter"]["outputs_hidden"] = cell.metadata["collapsed"] = True


def notebook_of(script_text: str) -> NotebookNode:
    import jupytext  # Slow to import, and an unchanged build reads no script.

    notebook = jupytext.reads(script_text, fmt="py:percent")
    # A copy elsewhere is not paired with the script.
    notebook.metadata.pop("jupytext", None)
    notebook.metadata.setdefault("kernelspec", dict(_KERNEL))
    for position, cell in enumerate(notebook.cells):
        cell.id = f"cell-{position}"
    collapse_cells(notebook)
    return notebook


class Parameter(NamedTuple):
    default: Any
    meaning: str


@dataclass(frozen=True)
class Chapter:
    script: Path

    @property
    def name(self) -> str:
        return self.script.stem

    def notebook(self) -> NotebookNode:
        return notebook_of(self.script.read_text(encoding="utf-8"))

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """Read the ``parameters`` cell, whose lines are ``name = literal  # meaning``."""
        source = "\n".join(
            cell.source for cell in self.notebook().cells if "parameters" in tags_of(cell)
        )
        lines = source.splitlines()
        try:
            return {
                ast.unparse(node.targets[0]): Parameter(
                    ast.literal_eval(node.value), lines[node.lineno - 1].partition("  # ")[2]
                )
                for node in ast.parse(source).body
                if isinstance(node, ast.Assign)
            }
        except (SyntaxError, ValueError):
            raise CycleLifeError(
                f"{self.script}: the parameters cell cannot be read. "
                "Write each line as `name = value  # meaning`, with a plain value."
            ) from None

    def parse_parameter(self, name: str, text: str) -> Any:
        """Read a value from the command line as the chapter itself would."""
        if name not in self.parameters:
            raise CycleLifeError(
                f"The chapter {self.name} has no parameter {name!r}. "
                f"Its parameters are: {', '.join(self.parameters)}."
            )
        kind = COMMON.get(name) or self._declared_kinds().get(name)
        return (kind or kind_of(self.parameters[name].default)).read(name, text)

    def _declared_kinds(self) -> dict[str, Kind]:
        """The ``PARAMETERS`` that the script imports, so that a wrong value starts nothing."""
        with suppress(SyntaxError, ImportError):  # Running the chapter will say where.
            body = ast.parse(self.script.read_bytes()).body
            for node in (node for node in body if isinstance(node, ast.ImportFrom)):
                if any(alias.name == "PARAMETERS" for alias in node.names):
                    return import_module(str(node.module)).PARAMETERS
        return {}


def list_chapters(sources: Path) -> list[Chapter]:
    """The pages of the table of contents that are scripts, in reading order."""
    toc_file = sources / "_toc.yml"
    try:
        toc = yaml.safe_load(toc_file.read_text(encoding="utf-8"))
        parts = toc.get("parts", [toc])
        pages = [toc["root"], *(page["file"] for p in parts for page in p.get("chapters", ()))]
    except (OSError, yaml.YAMLError, KeyError, AttributeError, TypeError) as error:
        raise CycleLifeError(f"{toc_file} cannot be read ({error}). Mend or restore it.") from None
    scripts = [sources / "book" / f"{page}.py" for page in pages]
    return [Chapter(script) for script in scripts if script.is_file()]


def find_chapter(sources: Path, name: str) -> Chapter:
    """Accept a chapter's name, or the path of its script or notebook."""
    chapters = {chapter.name: chapter for chapter in list_chapters(sources)}
    if Path(name).stem not in chapters:
        raise CycleLifeError(f"There is no chapter {name!r}. Choose from: {', '.join(chapters)}.")
    return chapters[Path(name).stem]
