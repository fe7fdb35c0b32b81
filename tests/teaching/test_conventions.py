"""What every chapter and lab does alike, so that it behaves in JupyterLab."""

import ast
from importlib import import_module
from symtable import symtable

import pytest

from analysis.building.chapters import Chapter, code_cells, list_chapters, sources_folder, tags_of
from analysis.building.labs import list_labs
from analysis.teaching.folding import SOLUTION_MARK

NOTEBOOKS = [*list_chapters(sources_folder()), *map(Chapter, list_labs(sources_folder()))]
pytestmark = pytest.mark.parametrize(
    "chapter", NOTEBOOKS, ids=lambda chapter: f"{chapter.script.parent.name}/{chapter.name}"
)


def nodes_of(cells, kind):
    return [n for cell in cells for n in ast.walk(ast.parse(cell.source)) if isinstance(n, kind)]


def test_the_cell_after_the_parameters_starts_the_notebook_and_says_so(chapter):
    parameters, start, *_ = code_cells(chapter.notebook())
    assert "parameters" in tags_of(parameters)
    assert "start_notebook(globals()" in start.source
    # JupyterLab shows the first line of a folded cell.
    assert "jupyter" not in start.metadata or start.source.startswith("# ")


def test_no_later_cell_gives_a_parameter_another_value(chapter):
    """The cells after it would be stopped, as if the reader had changed it."""
    for cell in code_cells(chapter.notebook())[1:]:
        symbols = symtable(cell.source, "<cell>", "exec").get_symbols()
        assert not {s.get_name() for s in symbols if s.is_assigned()} & set(chapter.parameters)


def test_each_solution_folds_all_that_it_shows(chapter):
    for cell in chapter.notebook().cells:
        is_marked = cell.cell_type == "code" and cell.source.startswith(SOLUTION_MARK)
        assert is_marked == ("solution" in tags_of(cell)), cell.source
        if is_marked:
            # The value of a last expression is shown outside the fold.
            last = ast.parse(cell.source).body[-1]
            ending = ast.unparse(last) if isinstance(last, ast.Expr) else "show_"
            assert ending.startswith(("show_", "print(")), ending


def test_only_front_doors_are_imported(chapter):
    """Each name that a released notebook imports is kept for ever."""
    cells = code_cells(chapter.notebook())
    modules = [alias.name for node in nodes_of(cells, ast.Import) for alias in node.names]
    behind = [name for name in modules if name.startswith("analysis.")]
    for node in nodes_of(cells, ast.ImportFrom):
        if node.module.partition(".")[0] == "analysis":
            door = import_module(node.module)
            public = [*getattr(door, "__all__", ()), "lab"] if hasattr(door, "__path__") else []
            behind += [f"{node.module}.{a.name}" for a in node.names if a.name not in public]
    assert set(behind) <= {"analysis.cli.main"}  # The command itself, which is promised anyway.
