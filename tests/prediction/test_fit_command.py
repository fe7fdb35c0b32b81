import os
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import psutil
import pytest

from analysis import predict
from analysis.cli import main
from analysis.prediction.model_file import load_model
from tests.support.labs import discharges_of, nmc_lab, write_lab


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    return write_lab(tmp_path_factory.mktemp("lab"), *nmc_lab(12), batches=list("abc") * 4)


@pytest.mark.parametrize(
    ("capacity_ah", "cycles"), [(0.004, (0, 37)), (2.5, (3, 56, 107)), (280, (503, 1207))]
)
def test_two_discharges_of_any_cell_give_a_model(tmp_path, run_json, capacity_ah, cycles):
    cells, lives = nmc_lab(19, capacity_ah=capacity_ah, cycles=cycles)
    lives *= 10
    listed = write_lab(tmp_path, cells[:15], lives[:15], current_a=capacity_ah / 5)
    write_lab(tmp_path / "new", cells[15:], lives[15:], current_a=capacity_ah / 5)

    summary = run_json("fit", listed, "--out", tmp_path / "model.json")
    assert list(summary) == ["cells", "error_percent", "baseline_error_percent", "warnings"]
    assert summary["cells"] == 15
    assert summary["error_percent"] < 8 < 20 < summary["baseline_error_percent"]
    assert [note for note in summary["warnings"] if "counts from 0" not in note] == []

    paths = [tmp_path / "new" / f"{cell.name}.csv" for cell in cells[15:]]
    found = pd.DataFrame(run_json("predict", *paths, "--model", tmp_path / "model.json")["cells"])
    assert found["cycle_life"].tolist() == pytest.approx(lives[15:], rel=0.15)
    assert found["in_domain"].all()


def test_a_cell_may_be_a_folder_with_a_file_for_each_check_up(tmp_path, run_json):
    cells, lives = nmc_lab(10)
    whole = run_json("fit", write_lab(tmp_path, cells, lives), "--out", tmp_path / "whole.json")
    for cell in cells:
        (tmp_path / cell.name / "data").mkdir(parents=True)
        for cycle, rows in discharges_of(cell, 1.0).groupby("Cycle_Index"):
            rows.to_csv(tmp_path / cell.name / "data" / f"check-up {cycle}.csv", index=False)
    listed = pd.DataFrame({"path": [f"{cell.name}/data" for cell in cells], "cycle_life": lives})
    listed.to_csv(tmp_path / "folders.csv", index=False)
    parts = run_json("fit", tmp_path / "folders.csv", "--out", tmp_path / "parts.json")
    assert parts["error_percent"] == pytest.approx(whole["error_percent"], rel=1e-3)
    assert load_model(tmp_path / "parts.json").cells.index[0] == "cell0_0/data"


def test_the_baseline_is_the_mean_of_the_other_batches(lab, tmp_path, run_json):
    listed = pd.read_csv(lab)
    lives = listed["cycle_life"]
    others = [lives[listed["batch"] != batch].mean() for batch in listed["batch"]]
    summary = run_json("fit", lab, "--out", tmp_path / "model.json")
    assert summary["baseline_error_percent"] == pytest.approx(100 * abs(others / lives - 1).mean())


def test_workers_change_nothing(lab, tmp_path, run_json, monkeypatch):
    for jobs in "12":
        monkeypatch.setenv("CYCLELIFE_JOBS", jobs)
        run_json("fit", lab, "--out", tmp_path / f"{jobs}.json")
    assert (tmp_path / "1.json").read_bytes() == (tmp_path / "2.json").read_bytes()


def test_both_reports_are_self_contained_and_keep_text_as_text(tmp_path, capsys):
    listed = write_lab(tmp_path, *nmc_lab(12), ["<script>", "$x^$"] * 6, name="a&b.csv")
    model, report = str(tmp_path / "model.json"), tmp_path / "report.html"
    assert main(["fit", str(listed), "--out", model, "--report", str(report)]) == 0
    assert "whole batches held out" in capsys.readouterr().out
    page = report.read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page
    assert "<script" not in page
    assert page.count("src=") == page.count('src="data:image/png') == 2
    export = str(tmp_path / "cell0_0.csv")
    assert main(["predict", export, "--model", model, "--report", str(report)]) == 0
    page = report.read_text(encoding="utf-8")
    assert "The 12 training cells, in grey, are the cells listed in a&amp;b.csv" in page


def test_references_from_a_file_correct_a_fitted_model(fitted, tmp_path, run_json):
    fitted.save(model := tmp_path / "model.json")
    cells, lives = nmc_lab(6, seed=1)
    write_lab(tmp_path, cells[5:], lives[5:])
    listed = write_lab(tmp_path, cells[:5], 1.3 * lives[:5])
    path = tmp_path / f"{cells[5].name}.csv"
    [result] = run_json("predict", path, "--model", model, "--reference", listed)["cells"]
    assert result["cycle_life"] == pytest.approx(1.3 * predict(path, model)[0].cycle_life, rel=0.05)
    assert "from 5 reference cells" in result["warnings"][-1]


def test_lower_bounds_and_protocols_reach_the_model_and_the_references(tmp_path, run_json):
    cells, lives = nmc_lab(16)
    stop = np.median(lives)
    typed = [life if life < stop else f">{stop}" for life in lives]
    listed = write_lab(tmp_path, cells, typed)
    pd.read_csv(listed).assign(Protocol=list("abcdefgh") * 2).to_csv(listed, index=False)
    out, page = tmp_path / "model.json", tmp_path / "page.html"
    assert run_json("fit", listed, "--out", out, "--report", page)["cells"] == 16
    model = load_model(out)
    assert (model.cells["running"].tolist(), model.held_out_by) == ([*(lives > stop)], "twins")
    assert page.read_text("utf-8").count(f"<td>&gt;{stop:g}</td>") == 8

    [plain] = predict(cells[0], out)
    bounds = write_lab(tmp_path, cells[1:5], [f"{1.15 * life:.0f}+" for life in lives[1:5]])
    [raised] = predict(cells[0], out, bounds)
    assert "from 4 reference cells (4 still running)" in raised.warnings[-1]
    bounds = write_lab(tmp_path, cells[1:5], ">100")
    assert predict(cells[0], out, bounds)[0].cycle_life == pytest.approx(plain.cycle_life, rel=0.01)
    assert raised.cycle_life > 1.05 * plain.cycle_life


def test_too_few_cells_are_refused_with_the_number_needed(tmp_path, capsys):
    listed = write_lab(tmp_path, *nmc_lab(9))
    assert main(["fit", str(listed), "--out", str(tmp_path / "model.json")]) == 1
    assert "9 finished cells, and a model needs at least 10" in capsys.readouterr().err
    assert not (tmp_path / "model.json").exists()


def test_every_unusable_export_is_named_with_its_row(tmp_path, capsys):
    cells, lives = nmc_lab(11)
    cells[3] = cells[3].up_to(1)
    listed = write_lab(tmp_path, cells, lives)
    (tmp_path / "cell0_7.csv").write_text("not an export")
    (model := tmp_path / "model.json").write_text("the earlier model")
    assert main(["fit", str(listed), "--out", str(model)]) == 1
    first, second = capsys.readouterr().err.splitlines()
    assert "row 5: cell0_3 has 1 whole" in first
    assert "row 9: " in second
    assert model.read_text() == "the earlier model"


def test_cycles_before_the_second_discharge_are_refused(lab, tmp_path, capsys):
    assert main(["fit", str(lab), "--out", str(tmp_path / "model.json"), "--cycles", "50"]) == 1
    assert "is in cycle 100, and the last cycle that may be used is 50" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["LIVES.csv", "cell0_0.csv", ".", "LIVES.csv/model.json"])
def test_the_model_replaces_no_input(lab, name, capsys):
    before = {path: path.read_bytes() for path in lab.parent.iterdir()}
    assert main(["fit", str(lab), "--out", str(lab.parent / name)]) == 1
    assert "Cannot write" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in lab.parent.iterdir()} == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM")
def test_sigterm_ends_the_fit_and_its_workers(tmp_path):
    [cell], _ = nmc_lab(1, cycles=np.arange(1, 101))
    discharges_of(cell, 1.0).to_csv(first := tmp_path / "0.csv", index=False)
    for number in range(1, 100):
        (tmp_path / f"{number}.csv").write_bytes(first.read_bytes())
    (listed := tmp_path / "LIVES.csv").write_text(
        "path,cycle_life\n" + "".join(f"{number}.csv,{500 + number}\n" for number in range(100))
    )
    code = "import sys; from analysis.cli import main; sys.exit(main())"
    process = psutil.Popen(
        [sys.executable, "-c", code, "fit", listed, "--out", tmp_path / "model.json"],
        env=os.environ | {"CYCLELIFE_JOBS": "2"},
        stderr=subprocess.PIPE,
    )
    while len(process.children()) < 2:
        assert process.poll() is None
        time.sleep(0.05)
    process.terminate()
    # The workers share the pipe, so it closes only when all have ended.
    assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 128 + signal.SIGTERM
    assert not list(tmp_path.glob("*model.json"))
