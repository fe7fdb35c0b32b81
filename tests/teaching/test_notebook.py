"""A notebook that has called start_notebook stops stale cells, and folds its answers."""

import pytest
from IPython.utils.capture import capture_output

from analysis import CycleLifeError, settings
from analysis.building.chapters import Chapter, sources_folder
from tests.support.chapters import fresh_shell, run_cell

START = """from analysis.teaching import start_notebook
start_notebook(globals())
study = 100 // (5 - seed)"""
BUILD = "def total(): return mine + later\nmine = 100 // (5 - seed)"
CHECK = "later = 0\nassert mine == study\nprint(total())"


def run_all(shell, seed):
    cells = ["import math", f"seed = {seed}", START, BUILD, CHECK]
    return [run_cell(shell, cell) for cell in cells][-1].strip()


@pytest.fixture
def shell():
    with fresh_shell() as shell:
        assert run_all(shell, 0) == "20"
        yield shell


@pytest.mark.parametrize("cell", [BUILD, CHECK, "print([study for _ in 'a'])", "%time study"])
def test_no_cell_runs_between_a_change_and_the_study(shell, cell):
    run_cell(shell, "seed = 1")
    with pytest.raises(CycleLifeError, match=r"run all cells again.* seed = 0, and it is now 1"):
        run_cell(shell, cell)
    assert shell.user_ns["mine"] == 20
    assert run_all(shell, 1) == "25"


def test_a_change_that_is_taken_back_stops_nothing(shell):
    for cell in "seed = 1", "seed = 0", START:
        run_cell(shell, cell)
    assert run_cell(shell, CHECK).strip() == "20"


def test_a_skipped_cell_is_noticed(shell):
    run_cell(shell, "seed = 1")
    run_cell(shell, START)
    with pytest.raises(CycleLifeError, match="uses mine, total from before"):
        run_cell(shell, CHECK)
    with pytest.raises(CycleLifeError, match=r"uses mine from before.*once more"):
        run_cell(shell, "print(mine, study)")
    assert run_cell(shell, "print(mine, study)").strip() == "20 25"


def test_a_study_that_did_not_finish_is_noticed(shell):
    run_cell(shell, "seed = 5")
    with pytest.raises(ZeroDivisionError):
        run_cell(shell, START)
    with pytest.raises(CycleLifeError, match="uses study from before"):
        run_cell(shell, "print(study)")


def test_all_that_a_solution_shows_is_in_one_closed_fold(shell):
    solution = """# Solution
import pandas as pd
from analysis.display import show_figure, show_table, show_text
from matplotlib.figure import Figure
print("printed")
show_table(pd.DataFrame({"a": [1.5]}), "A table.")
show_figure(Figure((1, 1)), "A caption.", alt='It is "empty".')
show_text("So $x$ is **small**.")"""
    with capture_output() as shown:
        shell.run_cell(solution).raise_error()
    [fold] = [output.data["text/markdown"] for output in shown.outputs]
    assert not shown.stdout
    assert fold.startswith("<details><summary>")
    assert fold.endswith("\n\nSo $x$ is **small**.\n\n</details>")
    for part in "printed", "<table>", "base64,iVBOR", 'alt="It is &quot;empty&quot;."':
        assert part in fold


def test_a_solution_that_fails_hides_no_later_output(shell):
    assert not shell.run_cell("# Solution\n1 / 0").success
    assert run_cell(shell, "print('seen')").strip() == "seen"


def test_a_real_chapter_is_stopped_from_build_it_onwards(monkeypatch):
    monkeypatch.setenv(settings.SOURCE, "bundled")
    cells = Chapter(sources_folder() / "book/severson2019.py").notebook().cells
    parameters, study, *_ = (cell.source for cell in cells if cell.cell_type == "code")
    build_it = next(i for i, cell in enumerate(cells) if "## Build it" in cell.source)
    with fresh_shell() as shell:
        for source in parameters, "quick = True", study, "last_cycle = 50":
            run_cell(shell, source)
        with pytest.raises(CycleLifeError, match=r"^A parameter changed; run all cells again"):
            run_cell(shell, next(c.source for c in cells[build_it:] if c.cell_type == "code"))
