import json

import pandas as pd
import pytest

from analysis import forecast
from analysis.cli import main
from tests.support.cycler import Cycler
from tests.support.fades import fading

CONTRACT = (
    "name finished cycles_run cycle_life low high end_date knee_cycle pass_probability warnings"
)


@pytest.fixture
def study(tmp_path):
    """Three finished tables and two running, at two cycles a day."""
    (folder := tmp_path / "cells").mkdir()
    for name, life in {"a": 100, "b": 110, "c": 120, "d": 200, "=e&f": 220}.items():
        capacities = fading(name, life, 140).summary["discharge_capacity_ah"]
        dates = pd.Timestamp("2025-01-01") + pd.to_timedelta(12 * capacities.index, "h")
        table = pd.DataFrame({"Date": dates, "Discharge Capacity (mAh)": 1000 * capacities})
        table.rename_axis("Cycle").to_csv(folder / f"{name}.csv")
    return folder


def command(capsys, *arguments):
    status = main(["forecast", *map(str, arguments), "--end-of-life", "1.6Ah"])
    return status, *capsys.readouterr()


def test_an_unreadable_cell_is_named_and_the_rest_are_forecast(study, capsys):
    (study / "broken.csv").write_text("hello\n")
    (study / "notes.txt").write_text("Chamber 2\n")
    status, out, err = command(capsys, study, "--json", "--target", 115)
    found = json.loads(out)
    cells = {cell["name"]: cell for cell in found["cells"]}
    assert status == 1
    assert "broken.csv" in err
    assert set(cells.pop("broken")) == {"name", "error"}
    assert all(set(CONTRACT.split()) <= set(cell) for cell in cells.values())
    assert [cells[name]["pass_probability"] for name in "abcd"] == [0, 0, 1, 1]
    assert (cells["a"]["cycle_life"], cells["a"]["end_date"]) == (100, "2025-02-20")
    assert cells["d"]["cycle_life"] == pytest.approx(200, abs=4)
    days = (pd.Timestamp(cells["d"]["end_date"]) - pd.Timestamp("2025-01-01")).days
    assert days == cells["d"]["cycle_life"] // 2
    assert found["error_percent"] < 3
    assert "notes.txt" in found["warnings"][0]


def test_a_list_gives_protocols_lives_and_bounds(study):
    (listed := study / "study.csv").write_text(
        "path,protocol,cycle_life\na.csv,x,\nb.csv,x,500\nd.csv,y,>260\n=e&f.csv,y,221\ngone.csv,y,\n"
    )
    result = forecast(listed, "1.6Ah")
    _, contradicted, bounded, given = result.cells
    assert contradicted.cycle_life == 110
    assert "The list gives a life of 500" in contradicted.warnings[0]
    assert (bounded.finished, bounded.low > 260) == (False, True)
    assert (given.finished, given.cycle_life, given.basis) == (True, 221, "listed")
    assert [protocol.name for protocol in result.protocols] == ["y", "x"]
    assert list(result.errors) == ["gone"]
    assert "study.csv is a list" in forecast(study, "1.6Ah", backtest=False).warnings[0]


def test_the_outputs_keep_names_as_text_and_are_not_read_as_cells(study, capsys):
    (listed := study.parent / "study.csv").write_text(
        "path,protocol\ncells/a.csv,<i>\ncells/d.csv,<i>\ncells/=e&f.csv,$y$\n"
    )
    table, page = study / "out.csv", study / "out.html"
    assert command(capsys, listed, "--target", 180, "--csv", table, "--report", page)[0] == 0
    assert pd.read_csv(table)["name"].tolist() == ["a", "d", "'=e&f"]
    html = page.read_text()
    assert "<i>" not in html
    assert "=e&amp;f" in html
    headings = ["Decisions", "The whole study", "Protocols, best first", "The cells"]
    assert sorted(headings, key=lambda each: html.index(f"<h2>{each}")) == headings
    status, out, _ = command(capsys, study, "--csv", table)
    assert status == 0
    assert "5 cells: 3 finished, 2 still running" in out


def test_one_workbook_is_a_study_and_its_columns_can_be_named(tmp_path, capsys):
    capacities = fading("a", 200, 120).summary["discharge_capacity_ah"]
    (1000 * capacities).rename("Out").rename_axis("Cycle").to_excel(book := tmp_path / "a.xlsx")
    status, out, _ = command(capsys, book, "--json", "--column", "discharge_capacity:mAh=Out")
    assert status == 0
    assert json.loads(out)["cells"][0]["cycle_life"] == pytest.approx(200, abs=4)


def test_the_table_never_replaces_a_cell(study, capsys):
    before = (study / "a.csv").read_bytes()
    status, _, err = command(capsys, study, "--csv", study / "a.csv")
    assert status != 0
    assert "one of the inputs" in err
    assert (study / "a.csv").read_bytes() == before


def test_a_slow_check_up_and_a_half_done_cycle_in_an_export_are_left_out(tmp_path):
    cycler = Cycler(2.0, "NMC", rows_per_step=20).cycles(15, fade=0.004)
    cycler.cycles(1, rate=0.1, fade=0.004).cycles(14, fade=0.004).run(1, 1).run(1, 0.6)
    cycler.table().to_csv(tmp_path / "export.csv", index=False)
    (cell,) = forecast(tmp_path, "1.6Ah").cells
    assert not cell.finished
    # 2 Ah times 0.996 for each cycle is first under 1.6 Ah in cycle 57.
    assert cell.cycle_life == pytest.approx(57, abs=3)
    assert cell.end_date.startswith("2025-03")
