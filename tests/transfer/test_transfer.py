import numpy as np
import pandas as pd
import pytest
from sklearn.dummy import DummyRegressor

from analysis import CycleLifeRegressor
from analysis.data.cell import VOLTAGE_GRID_V, Cell, curve_table
from analysis.data.sets import li2024, stroebl2024
from analysis.transfer import inputs, scores, study
from analysis.transfer.methods import Method, Ours


def loaded(reader, folder):
    return reader.load(folder) or pytest.skip(f"needs the optional set {reader.NAME}")


@pytest.fixture
def known():
    lives = [100, 110, 200, 210, 300, np.nan, 400, 410, np.nan, np.nan]
    table = {"life": lives, "twins": list("aabbccddee"), "throughput_ah": [450] * 8 + [50, 50]}
    return pd.DataFrame(table, [f"cell{n}" for n in range(10)])


@pytest.fixture
def rows(known):
    methods = {"none": {"mean": Method(known[["throughput_ah"]], DummyRegressor())}}
    return study.held_out(methods, known, study.twin_folds(known["twins"], 0, False))


def test_a_cell_is_predicted_without_its_twins_and_without_censored_cells(known, rows):
    assert rows["cell"].value_counts().eq(1).all()
    for row in rows.itertuples():
        assert row.predicted == pytest.approx(known["life"][known["twins"] != row.twins].mean())


def test_censored_cells_count_in_no_error_but_can_show_a_prediction_wrong(rows):
    finished = rows.dropna(subset="life")
    by_hand = 100 * (finished["predicted"] / finished["life"] - 1).abs().mean()
    assert scores.summary(rows).loc[("none", "mean"), "error"] == pytest.approx(by_hand)
    assert scores.outlived_percent(rows)["none", "mean"] == pytest.approx(100 / 3)


def test_statistics_of_a_change_worked_by_hand():
    curves_ah, cycles = np.array([[0, 1, 2, 3], [0, 1, 1.9, 2.7]]), [1, 40]
    cell = Cell(
        "made up",
        pd.DataFrame({"discharge_capacity_ah": [3, 2.7], "throughput_ah": [5, 105]}, cycles),
        curve_table(np.zeros((2, len(VOLTAGE_GRID_V))), cycles),
        full_curves_ah=curve_table(curves_ah, cycles, np.linspace(4, 2.5, 4)),
    )
    found = inputs.check_up_statistics(cell)
    assert 10 ** found[inputs.VARIANCE] == pytest.approx(0.02)
    assert 10 ** found["log_min_dq"] == pytest.approx(0.3)
    assert found[inputs.MEAN_LOSS] == pytest.approx(0.1)
    assert found["capacity_change_ah"] == pytest.approx(-0.3)
    assert inputs.log_span(cell) == pytest.approx(2)
    assert inputs.without_span(cell).full_curves_ah.index.tolist() == [1, 100]


def test_the_chapters_model_is_the_one_that_fit_gives(mirror_folder):
    nca = loaded(stroebl2024, mirror_folder)
    lives = nca.catalogue["life_ah"].dropna().iloc[::6]
    cells = pd.Series({name: stroebl2024.first_check_ups(nca.cells[name]) for name in lives.index})
    product = CycleLifeRegressor().fit(cells[3:], lives[3:]).predict(cells[:3])
    assert Ours().fit(cells[3:], lives[3:]).predict(cells[:3]) == pytest.approx(product)


def test_lis_split_keeps_twins_together_and_no_input_holds_the_life(mirror_folder):
    catalogue = loaded(li2024, mirror_folder).catalogue
    assert catalogue.groupby("twins")["split"].nunique().eq(1).all()
    blind = catalogue.assign(life_weeks=np.nan)
    assert (
        inputs.nmc_statistics(blind).join(inputs.nmc_further_features(blind)).notna().all(axis=None)
    )
