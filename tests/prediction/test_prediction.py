import json
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from analysis import CycleLifeError, CycleLifeRegressor, predict
from analysis.cli import main
from analysis.data.cell import curve_table
from analysis.data.cleaning import clean
from tests.support.cells import export_of, lfp_curve_ah, made_up_cell


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    path = tmp_path_factory.mktemp("exports") / "cell.csv"
    export_of(made_up_cell(), 80).to_csv(path, index=False)
    return path


@pytest.mark.parametrize("name", ["b1c20", "b2c10", "b3c0"])
def test_a_raw_export_gives_the_same_life_as_its_curves(mirror, tmp_path, name):
    cell = mirror.cells[name].up_to(100)
    export_of(clean(cell, 100)).to_csv(tmp_path / "cell.csv", index=False)
    direct, exported = predict([cell, tmp_path / "cell.csv"])
    assert exported.cycle_life == pytest.approx(direct.cycle_life, rel=0.02)
    assert exported.in_domain
    assert exported.low < mirror.catalogue.loc[name, "cycle_life"] < exported.high


def test_every_training_cell_is_in_domain(mirror):
    assert all(result.in_domain for result in predict(mirror.cells.values()))


def test_later_cycles_change_nothing():
    longer = made_up_cell(130)
    longer.capacity_curves_ah.loc[101:] *= 0.9
    assert predict(longer) == predict(longer.up_to(100))


def with_summary(**fields):
    cell = made_up_cell()
    return replace(cell, summary=cell.summary.assign(**fields))


def with_plateau(plateau_v):
    curves = [lfp_curve_ah(1.06, plateau_v - 1e-4 * cycle) for cycle in range(100)]
    return replace(made_up_cell(), capacity_curves_ah=curve_table(np.array(curves), range(1, 101)))


@pytest.mark.parametrize(
    ("cell", "word"),
    [
        (made_up_cell(capacity_ah=2.5), "capacity"),
        (with_plateau(3.35), "chemistry"),
        (with_summary(discharge_current_a=1.1), "discharge current"),
        (with_summary(discharge_end_voltage_v=2.5), "voltage window"),
        (with_summary(discharge_start_voltage_v=4.2), "voltage window"),
        (with_summary(mean_temperature_c=5.0), "temperature"),
    ],
)
def test_another_kind_of_cell_is_out_of_domain(cell, word):
    usual, other = predict([made_up_cell(), cell])
    assert usual.in_domain
    assert not other.in_domain
    assert word in other.warnings[0]


def test_too_few_cycles_and_gaps():
    with pytest.raises(CycleLifeError, match=r"too few cycles: 60.*first 100"):
        predict(made_up_cell(60))
    cell = made_up_cell()
    curves = cell.capacity_curves_ah
    with pytest.raises(CycleLifeError, match="at least 80"):
        predict(replace(cell, capacity_curves_ah=curves.drop(range(30, 60))))
    whole, gappy = predict([cell, replace(cell, capacity_curves_ah=curves.drop([50, 100]))])
    assert gappy.cycle_life == pytest.approx(whole.cycle_life, rel=0.03)
    assert "for 2 of cycles" in gappy.warnings[-1]


def test_a_lab_can_refit_on_its_own_cells():
    sags_v = np.random.default_rng(0).uniform(0.005, 0.03, 30)
    cells = [made_up_cell(sag_v=sag, seed=n, capacity_ah=20) for n, sag in enumerate(sags_v)]
    lives = 300 / np.sqrt(sags_v)
    model = CycleLifeRegressor().fit(cells[:20], lives[:20])
    assert model.predict(cells[20:]) == pytest.approx(lives[20:], rel=0.05)
    with pytest.raises(CycleLifeError, match="too few for a 99% interval"):
        model.predict_interval(cells[20:], 0.99)


def test_batches_that_disagree_widen_the_interval():
    X = np.random.default_rng(0).normal(size=(40, 1))
    batches = np.arange(40) % 2
    lives = 1000 * np.exp(0.2 * X[:, 0]) * 1.5**batches
    model = CycleLifeRegressor().fit(X, lives, groups=batches)
    assert (model.predict_interval(X)[:, 1] / model.predict(X) > 1.5).all()


def test_one_bad_path_does_not_stop_the_others(export, capsys):
    assert main(["predict", "absent.csv", str(export), "--json"]) == 1
    absent, good = json.loads(capsys.readouterr().out)["cells"]
    assert list(absent) == ["name", "error"]
    assert list(good) == ["name", "cycle_life", "low", "high", "in_domain", "warnings"]
    assert main(["predict", str(export)]) == 0
    assert f"{good['low']} to {good['high']}" in capsys.readouterr().out


def test_the_report_is_self_contained_and_keeps_text_as_text(export, tmp_path):
    odd = tmp_path / "a&lt;b $x^$.csv"
    odd.write_bytes(export.read_bytes())
    main(["predict", str(odd), "<script>.csv", "--report", str(tmp_path / "report.html")])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "a&amp;lt;b $x^$" in page
    assert "<script" not in page
    assert set(re.findall(r'(?:src|href)="(.{5})', page)) == {"#cell", "#back", "data:"}


def test_a_report_never_overwrites_an_export(export):
    before = export.read_bytes()
    assert main(["predict", "--report", str(export), str(export)]) == 1
    assert export.read_bytes() == before


def test_predicting_loads_no_heavy_library(export):
    code = f"import sys, analysis; analysis.predict({str(export)!r}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"jax", "sklearn", "matplotlib", "requests"} & set(loaded)
