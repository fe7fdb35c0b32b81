"""An estimator or a model file that a release stored predicts what it did."""

import gzip
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

from analysis import CycleLifeRegressor
from analysis._released.features.trends import SHIFTED_TRENDS, TRENDS
from analysis.features import store
from analysis.prediction.model_file import RELEASED, load_model, save_model
from tests.promises.stored_models import LABS, answers, lfp_lab, printed, table_lab

FIRST, SECOND = (Path(__file__).parent / "released" / name for name in ("0.1.0", "0.2.0"))


def recorded(released):
    return json.loads((released / "answers.json").read_text())


def unpickled(released):
    return pickle.loads(gzip.decompress((released / "estimators.pickle.gz").read_bytes()))


@pytest.mark.parametrize("kind", LABS)
def test_a_pickled_estimator_predicts_what_it_did(released, kind):
    estimator, expected = unpickled(released)[kind], np.array(recorded(released)[kind])
    assert answers(estimator, kind) == pytest.approx(expected, rel=1e-7)
    assert answers(pickle.loads(pickle.dumps(estimator)), kind) == answers(estimator, kind)
    lives = LABS[kind](12, seed=0)[1]
    assert estimator.model_.cells["life"].to_numpy() == pytest.approx(lives)


def test_a_pickled_estimator_can_be_saved_corrected_and_fitted_again(released, tmp_path):
    stored = unpickled(released)
    old = stored["cells"]
    old.save(tmp_path / "model.json")
    assert load_model(tmp_path / "model.json").error_percent == old.error_percent_
    cells, lives = lfp_lab(3, seed=2)
    assert (old.with_references(cells, 1.2 * lives).predict(cells) > old.predict(cells)).all()
    assert clone(stored["unfitted"]).get_params() == CycleLifeRegressor(3).get_params()
    assert stored["array"].fit(*table_lab(10, seed=3)).error_percent_ < 20


def test_model_files_and_built_in_models_predict_what_they_did(tmp_path):
    first, second = recorded(FIRST), recorded(SECOND)
    assert printed(FIRST / "recommended.json") == printed(RELEASED) == first["default"]
    assert printed() == second["default"]
    for name in ("three-batches", "four-batches"):
        assert printed(name) == second[name]
    save_model(load_model(SECOND / "model.json"), tmp_path / "again.json")
    assert (
        printed(SECOND / "model.json") == printed(tmp_path / "again.json") == second["model.json"]
    )


@pytest.mark.parametrize("table", [TRENDS, SHIFTED_TRENDS], ids=lambda table: table.name)
def test_todays_code_gives_the_first_releases_features(mirror, table):
    fresh = table.of([mirror.cells["b1c18"], mirror.cells["b3c0"]])
    stored = store.read_table(table.name).loc[fresh.index, fresh.columns]
    pd.testing.assert_frame_equal(stored, fresh, rtol=1e-6, atol=1e-9)


def test_a_fit_to_the_first_releases_table_predicts_cells(mirror):
    table, lives = store.read_table("trends").iloc[::10], mirror.catalogue["cycle_life"]
    model = CycleLifeRegressor().fit(table, lives[table.index])
    from_cells = model.predict([mirror.cells[name] for name in table.index[:2]])
    assert from_cells == pytest.approx(model.predict(table.iloc[:2]), rel=1e-4)
