"""Whatever speaks against a prediction reaches the user, by every way out."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis import CycleLifeRegressor, predict
from analysis.cli import main
from analysis.prediction import domain
from analysis.prediction.predict import Predictor
from analysis.report.cell_figure import against_training
from analysis.report.cell_report import CellReport
from tests.support.cells import export_of, made_up_cell
from tests.support.labs import nmc_cell, nmc_lab, write_lab


def with_misses(model, misses):
    return replace(model, cells=model.cells.assign(held_out=model.cells["life"] * np.exp(misses)))


def test_a_useless_model_says_so_in_every_output(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells, lives = nmc_lab(12)
    write_lab(tmp_path, cells, np.random.default_rng(0).permutation(lives))
    assert main(["fit", "LIVES.csv", "--out", "model.json", "--json"]) == 0
    doubt = json.loads(capsys.readouterr().out)["warnings"][0]
    assert "Do not rely on it" in doubt
    command = ["predict", "cell0_0.csv", "cell0_1.csv", "--model", "model.json"]
    assert main([*command, "--report", "page.html", "--csv", "table.csv"]) == 0
    assert capsys.readouterr().out.count(doubt) == 1
    assert (tmp_path / "page.html").read_text("utf-8").count(doubt) == 1
    assert pd.read_csv("table.csv")["warnings"].str.startswith(doubt).all()
    assert main([*command, "--json"]) == 0
    assert [c["warnings"][0] for c in json.loads(capsys.readouterr().out)["cells"]] == [doubt] * 2


@pytest.mark.parametrize(
    ("misses", "words"), [([0] * 25, "no width"), ([0] * 22 + [8] * 3, "spans")]
)
def test_an_absurd_interval_is_doubted(fitted, misses, words):
    cell = nmc_cell("new", 0.02)
    assert predict(cell, fitted)[0].warnings == ()
    [result] = predict(cell, with_misses(fitted.model_, misses))
    assert [note for note in result.warnings if words in note and "Do not rely" in note]


def judged(training_c, **facts):
    facts_known = pd.DataFrame({"mean_temperature_c": training_c, domain.SPREAD: -2.0})
    return domain.judge(facts | {domain.SPREAD: -2.0}, domain.learn_domain(facts_known))


@pytest.mark.parametrize("name", ["mean_temperature_c", "chamber_temperature_c"])
def test_one_odd_cell_opens_the_domain_only_near_itself(name):
    training_c = [25.0] * 19 + [np.nan, 60.0]
    assert judged(training_c, **{name: 28}) == ([], [])
    [reason] = judged(training_c, **{name: 40}).reasons
    assert reason.endswith("no training cell's is near: 19 at 25 °C, and 1 at 60 °C.")
    reasons, [caution] = judged(training_c, **{name: 58})
    assert (reasons, "only 1 of the 20" in caution) == ([], True)


def test_a_cell_between_two_large_groups_gets_only_a_caution():
    reasons, [caution] = judged([25.0, 45.0] * 10, mean_temperature_c=35)
    assert (reasons, "no training cell's is near" in caution) == ([], True)


def test_an_older_file_has_its_gaps_found_or_admitted():
    cells, lives = nmc_lab(12)
    cells[0] = nmc_cell("large", 0.02, capacity_ah=10)
    cells = [
        replace(cell, summary=cell.summary.assign(mean_temperature_c=60 if n == 1 else 25))
        for n, cell in enumerate(cells)
    ]
    model = CycleLifeRegressor().fit(cells, lives).model_
    [named] = domain.odd_training_cells(model.domain, model.cells.index)
    assert named.startswith("The mean temperature of cell0_1 is 60 °C")
    older = replace(model, domain={k: v._replace(values=()) for k, v in model.domain.items()})
    warm = replace(cells[2], summary=cells[2].summary.assign(mean_temperature_c=40))
    between, unknown = predict([nmc_cell("between", 0.02, capacity_ah=5), warm], older)
    assert (between.in_domain, "capacity" in " ".join(between.warnings)) == (False, True)
    assert "Fit it again" in " ".join(unknown.warnings)


def test_an_older_file_with_twins_as_batches_keeps_its_interval_and_is_doubted():
    cells, lives = nmc_lab(15)
    lives *= np.exp(0.2 * (-1) ** (twins := np.arange(15) // 3))
    model, reference = CycleLifeRegressor().fit(cells, lives, twins).model_, {cells[0]: lives[0]}
    new, old = (predict(cells[1], replace(model, version=v), reference)[0] for v in (3, 2))
    assert old.high / old.low < new.high / new.low
    assert ["may be twins" in " ".join(each.warnings) for each in (new, old)] == [False, True]


def numbers(result):
    return result.low, result.cycle_life, result.high


def alive_at(cell, cycle):
    summary = cell.summary.reindex(range(1, cycle + 1)).ffill()
    return replace(cell, summary=summary)


@pytest.mark.parametrize("share", [0.9, 1.01, 1.6])
@pytest.mark.parametrize("is_built_in", [True, False])
def test_no_life_lies_below_the_cycles_run(fitted, is_built_in, share):
    cell, model = (made_up_cell(), "four-batches") if is_built_in else (nmc_cell("a", 0.02), fitted)
    [early] = predict(cell, model)
    run = int(max(share * early.cycle_life, early.low + 1))
    [result] = predict(alive_at(cell, run), model)
    lives = stats.fisk(np.log(19) / np.log(early.high / early.cycle_life), scale=early.cycle_life)
    expected = lives.isf(lives.sf(run) * np.array([1, 0.5, 0.05]))
    assert [result.low, result.cycle_life, result.high] == pytest.approx(expected, abs=1)
    assert run == result.low < result.high
    assert result.in_domain == (run <= early.high)
    assert "cyclelife forecast" in " ".join(result.warnings)


def test_a_cell_that_has_died_keeps_a_prediction_that_it_did_not_outlive():
    cell = made_up_cell(130)
    cell.summary.loc[114:, "discharge_capacity_ah"] = 0.87
    early, result = predict([cell.up_to(100), cell])
    assert numbers(result) == numbers(early)
    assert not result.in_domain
    assert "measured life, 114 cycles" in " ".join(result.warnings)


def test_a_whole_life_export_raises_the_bound_unless_only_its_early_cycles_are_asked_for(
    tmp_path, run_json
):
    cell = made_up_cell(sag_v=0.1)
    [early] = predict(cell)
    end = early.cycle_life + 20
    curves_ah = cell.capacity_curves_ah.reindex(
        [*range(1, 101), *range(end - 12, end + 12)]
    ).ffill()
    curves_ah.loc[end:] *= 0.8
    export_of(replace(cell, capacity_curves_ah=curves_ah), 60).to_csv(
        tmp_path / "a.csv", index=False
    )
    [raised] = run_json("predict", tmp_path / "a.csv")["cells"]
    [kept] = run_json("predict", tmp_path / "a.csv", "--early-only")["cells"]
    assert (raised["low"], raised["cycle_life"], raised["high"]) == (end, end, kept["high"])
    assert "cyclelife forecast" in " ".join(raised["warnings"])
    assert kept["cycle_life"] == pytest.approx(early.cycle_life, rel=0.02)


def test_fast_cycles_after_the_last_slow_check_up_count_as_run():
    def at(cell, current_a):
        return replace(cell, summary=cell.summary.assign(discharge_current_a=current_a))

    cells, lives = nmc_lab(10)
    model = CycleLifeRegressor().fit([at(cell, 0.5) for cell in cells], lives)
    cell = nmc_cell("new", 0.02, cycles=(1, 50, 100, 400, 900))
    [result] = predict(at(cell, [0.5, 5, 0.5, 5, 5]), model)
    assert result.low == 900


def test_a_data_sets_finished_cell_still_tests_the_model(mirror):
    cell = mirror.cells["b2c0"]
    early, whole, running = predict([cell.up_to(100), cell, cell.up_to(260)])
    assert (whole, running.low) == (early, 260)


def test_lives_in_weeks_are_not_held_against_cycles():
    cells, lives = nmc_lab(12)
    [result] = predict(cells[0], CycleLifeRegressor().fit(cells, lives / 50))
    assert result.cycle_life == pytest.approx(lives[0] / 50, rel=0.1)


def test_cells_that_share_a_name_stay_apart(fitted, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fitted.save("model.json")
    for folder, wear in (("=a", 0.01), ("b", 0.03)):
        write_lab(tmp_path / folder, [nmc_cell("export", wear)], [1])
    paths = ["=a/export.csv", "b/export.csv", "absent.csv"]
    command = ["predict", *paths, "--model", "model.json", "--csv", "table.csv"]
    assert main([*command, "--json", "--report", "page.html"]) == 1
    first, second, _ = json.loads(capsys.readouterr().out)["cells"]
    assert (first["name"], first["path"][:2], second["path"][0]) == ("export", "=a", "b")
    titles = re.findall("<h2.*?>(.*?)<", (tmp_path / "page.html").read_text("utf-8"))
    assert titles == ["=a/export", "b/export", "absent"]
    assert main(command) == 1  # An earlier table may be replaced.
    assert "b/export " in capsys.readouterr().out
    table = pd.read_csv("table.csv")
    assert table["name"].tolist() == ["'=a/export", "b/export", "absent"]
    assert table["cycle_life"][:2].tolist() == [first["cycle_life"], second["cycle_life"]]
    assert table["error"].notna().tolist() == [False, False, True]


@pytest.mark.parametrize("table", ["cell0_0.csv", "cell0_1.csv", "LIVES.csv"])
def test_the_table_replaces_no_export(tmp_path, table):
    write_lab(tmp_path, *nmc_lab(2))
    before = (tmp_path / table).read_bytes()
    assert main(["predict", "--csv", str(tmp_path / table), str(tmp_path / "cell0_1.csv")]) == 1
    assert (tmp_path / table).read_bytes() == before


def test_the_reports_dot_is_where_matplotlib_draws_it(tmp_path):
    predictor, cell = Predictor(), made_up_cell()
    page, prediction = CellReport(predictor), predictor.predict(cell)
    page.add(prediction, predictor.read(cell))
    page.write(tmp_path / "page.html")
    [found] = re.findall('cx="(.*?)" cy="(.*?)"', (tmp_path / "page.html").read_text("utf-8"))
    figure = against_training(cell, prediction)
    figure.draw_without_rendering()
    dot = figure.axes[3].lines[-1]
    [(x, y)] = dot.get_transform().transform(dot.get_xydata())
    assert dot.get_ydata() == [prediction.cycle_life]
    assert np.array(found, float) == pytest.approx([x, figure.bbox.height - y], abs=0.1)
