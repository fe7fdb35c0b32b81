import pandas as pd

from analysis.report.walkthrough import on_a_sample, on_the_misses, with_outcomes
from tests.support.cells import export_of, made_up_cell
from tests.support.chapters import run_chapter


def test_misses_are_named_and_their_causes_counted():
    cells = {"life": [5, 25, 40, 15], "twins": list("xyyz"), "in_domain": [True, True, False, True]}
    found = with_outcomes(pd.DataFrame(cells, list("abcd")).assign(low=10, high=20))
    sample = on_a_sample(found, pd.Index(list("abd")))
    assert "only 1 of these 3 lives:** a lies below, and b lies above it" in sample
    assert "holds 1 of them, or 25%" in sample
    lines = on_the_misses(found, pd.Series([4, 30]), 2).splitlines()
    starts = ["Of the 3", "", "- 2 missed", "- 1 lived", "- 1 came", "- 2 counted"]
    assert all(line.startswith(start) for line, start in zip(lines, starts, strict=True))


def test_the_chapter_follows_its_path_and_its_seed(tmp_path):
    export_of(made_up_cell(capacity_ah=2.5), 60).to_csv(tmp_path / "mine.csv", index=False)
    ran = run_chapter("own_cells", path=str(tmp_path / "mine.csv"), seed=3)
    assert "mine: " in ran.text
    assert "In domain: False" in ran.text
    assert "b3c0" not in ran.text
    assert "In the one draw of this quick run" in ran.text
    fourth = ran.variables["catalogue"].query("batch == 4")["cycle_life"]
    assert ran.variables["references"].equals(fourth.sample(frac=1, random_state=3)[:5])
