"""The book's sources, and its chapters as notebooks."""

import ast
import json
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import yaml
from nbformat import NotebookNode

from analysis.caching.fingerprints import PACKAGE_FOLDER
from analysis.errors import CycleLifeError
from analysis.parameters import COMMON, Kind, kind_of
from analysis.teaching.folding import is_fold

_KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
_UNRUN = (
    "**This notebook has not been run yet**, so its figures, tables and results are missing. "
    "Choose *Run All Cells* from the *Run* menu (in Colab, *Run all* from *Runtime*)."
)


def sources_folder() -> Path:
    """The folder with ``_toc.yml`` and ``book/``: the checkout, or the copy in the package."""
    shipped = PACKAGE_FOLDER / "_sources"
    return shipped if (shipped / "book").is_dir() else PACKAGE_FOLDER.parent


def tags_of(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def collapse_cells(notebook: NotebookNode) -> None:
    """Have JupyterLab fold what the web page folds or leaves out: it knows nothing of tags."""
    for cell in notebook.cells:
        if {"hide-input", "remove-input", "solution"}.intersection(tags_of(cell)):
            cell.metadata["jupyter"] = {"source_hidden": True}
        if "solution" in tags_of(cell) and not all(map(is_fold, cell.get("outputs", ()))):
            cell.metadata["jupyter"]["outputs_hidden"] = cell.metadata["collapsed"] = True


def mark_if_unrun(notebook: NotebookNode) -> None:
    """The notice is an output, so running removes it and no script ever holds it."""
    cells = code_cells(notebook)
    if cells and not any(cell.execution_count or cell.outputs for cell in cells):
        shown = {"text/markdown": _UNRUN, "text/plain": _UNRUN.replace("*", "")}
        cells[0].outputs = [nbformat.v4.new_output("display_data", shown)]


def _as_input(notebook: NotebookNode) -> NotebookNode:
    """Without the traces of any run or pairing, and the same each time that it is read."""
    for key in ("jupytext", "papermill", "cyclelife"):
        notebook.metadata.pop(key, None)
    notebook.metadata.setdefault("kernelspec", dict(_KERNEL))
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)  # The first with ids.
    for cell in code_cells(notebook):
        cell.outputs, cell.execution_count = [], None
    # The values of an earlier run stand, and papermill would drop them for any new one.
    own = next((cell for cell in notebook.cells if "parameters" in tags_of(cell)), None)
    for injected in [cell for cell in notebook.cells if "injected-parameters" in tags_of(cell)]:
        if own is None:
            injected.metadata.tags = ["parameters"]
        else:
            own.source += f"\n{injected.source}"
            notebook.cells.remove(injected)
    for position, cell in enumerate(notebook.cells):
        cell.id = f"cell-{position}"
    collapse_cells(notebook)
    return notebook


class Parameter(NamedTuple):
    default: Any
    meaning: str


@dataclass(frozen=True)
class Chapter:
    """A script in the percent format, or a notebook: the book's, a lab, or a user's own."""

    script: Path

    @property
    def name(self) -> str:
        return self.script.stem

    @cached_property
    def text(self) -> str:
        """Read once, so that an edit made during a run is not mistaken for what was run."""
        try:
            return self.script.read_text(encoding="utf-8-sig")
        except (OSError, UnicodeError) as error:
            reason = getattr(error, "strerror", "it is not UTF-8 text")
            raise CycleLifeError(
                f"{self.script} cannot be read: {reason}. Name a notebook or a script."
            ) from None

    def notebook(self) -> NotebookNode:
        """A new copy of the unrun notebook."""
        return deepcopy(self._notebook)

    @cached_property
    def _notebook(self) -> NotebookNode:
        import jupytext  # Slow to import, and an unchanged build reads no script.

        text = self.text
        try:
            if self.script.suffix.lower() == ".ipynb":
                notebook = nbformat.convert(nbformat.reader.reads(text), 4)
            else:
                notebook = jupytext.reads(text, fmt="py:percent")
            nbformat.validate(_as_input(notebook), relax_add_props=True)
        except (ValueError, TypeError, AttributeError, nbformat.ValidationError, yaml.YAMLError):
            raise CycleLifeError(
                f"{self.script} cannot be read as a notebook. "
                "Open it in JupyterLab and save it again, or restore it from a copy."
            ) from None
        return notebook

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """Read the ``parameters`` cell, whose lines are ``name = value  # meaning``."""
        source = "\n".join(
            cell.source for cell in self.notebook().cells if "parameters" in tags_of(cell)
        )
        meanings = [line.partition("  # ")[2] for line in source.splitlines()]
        return {
            name: Parameter(_plain_value(value), meanings[value.lineno - 1])
            for name, value in _assignments(source)
        }

    def parse_parameter(self, name: str, text: str) -> Any:
        """Read a value from the command line as the chapter itself would."""
        if name not in self.parameters:
            listed = f"Its parameters are: {', '.join(self.parameters)}."
            raise CycleLifeError(
                f"The notebook {self.name} has no parameter {name!r}. "
                + (listed if self.parameters else "Set it in a cell with the tag `parameters`.")
            )
        kind = COMMON.get(name) or self._declared_kinds().get(name)
        return (kind or kind_of(self.parameters[name].default)).read(name, text)

    def _declared_kinds(self) -> dict[str, Kind]:
        """The ``PARAMETERS`` that the chapter imports, so that a wrong value starts nothing."""
        module = self.package_that_gives("PARAMETERS")
        # Running the chapter will say what is wrong with the import.
        with suppress(ImportError, AttributeError):
            declared = import_module(module).PARAMETERS if module else {}
            return {name: kind for name, kind in declared.items() if isinstance(kind, Kind)}
        return {}

    def package_that_gives(self, name: str) -> str | None:
        """The module in the chapter's ``from MODULE import name``."""
        modules = (
            str(node.module)
            for cell in code_cells(self.notebook())
            for node in _statements(cell.source)
            if isinstance(node, ast.ImportFrom) and name in (alias.name for alias in node.names)
        )
        return next(modules, None)


def _statements(source: str) -> list[ast.stmt]:
    """None of a cell that is not plain Python. If that is a fault, running it will say where."""
    with suppress(SyntaxError):
        return ast.parse(source).body
    return []


def _assignments(source: str) -> Iterator[tuple[str, ast.expr]]:
    for node in _statements(source):
        if isinstance(node, ast.Assign):
            yield ast.unparse(node.targets[0]), node.value
        elif isinstance(node, ast.AnnAssign) and node.value:
            yield ast.unparse(node.target), node.value


def _plain_value(expression: ast.expr) -> Any:
    """None for a value that must be computed, or that a notebook's metadata cannot hold."""
    with suppress(ValueError, TypeError):
        return json.loads(json.dumps(ast.literal_eval(expression)))
    return None


def listed_pages(sources: Path) -> list[str]:
    """The pages of the table of contents, in reading order."""
    toc_file = sources / "_toc.yml"
    try:
        toc = yaml.safe_load(toc_file.read_text(encoding="utf-8"))
        parts = toc.get("parts", [toc])
        return [toc["root"], *(page["file"] for p in parts for page in p.get("chapters", ()))]
    except (OSError, yaml.YAMLError, KeyError, AttributeError, TypeError) as error:
        raise CycleLifeError(f"{toc_file} cannot be read ({error}). Mend or restore it.") from None


def list_chapters(sources: Path) -> list[Chapter]:
    """The pages that are scripts. Any other must be Markdown."""
    scripts = [sources / "book" / f"{page}.py" for page in listed_pages(sources)]
    for script in scripts:
        if not script.is_file() and not script.with_suffix(".md").is_file():
            raise CycleLifeError(
                f"{sources / '_toc.yml'} lists {script.stem}, but {script} is missing. "
                "If it was renamed, give it its old name or change that line."
            )
    return [Chapter(script) for script in scripts if script.is_file()]
