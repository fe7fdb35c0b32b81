import pandas as pd
import pytest

from analysis.features import store
from analysis.features.ageing import model_columns
from analysis.features.horizons import HORIZONS, at_horizon
from analysis.features.layout import a123_layout
from analysis.prediction.model_file import LATEST, load_model


@pytest.mark.parametrize("name", store.all_tables())
def test_the_store_equals_a_fresh_computation(mirror, bundled, name):
    table = store.all_tables()[name]
    fresh = mirror.table(table)
    # A release's columns may follow. Another processor may round a float32's last bit otherwise.
    stored = bundled.table(table).iloc[:, : fresh.shape[1]]
    pd.testing.assert_frame_equal(stored, fresh, rtol=1e-6, atol=1e-9, obj="Run `make store`")


def test_a_column_that_is_no_longer_computed_stays_in_the_store(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "STORE_FOLDER", tmp_path)
    store.write_table("t", pd.DataFrame({"old": [1, 2], "both": [3, 4]}, ["a", "b"]))
    store.write_table("t", pd.DataFrame({"both": [6, 5]}, ["b", "a"]))
    assert store.read_table("t").loc["a"].to_dict() == {"both": 5, "old": 1}


def test_the_stored_features_are_those_that_the_model_reads(bundled):
    model, stored = load_model(LATEST), at_horizon(bundled.table(HORIZONS), 100)
    assert model.layout == a123_layout(100)
    read = model.ensemble.training.loc[stored.index]
    pd.testing.assert_frame_equal(stored[model_columns(stored)], read, rtol=1e-5, atol=1e-8)


def test_the_store_holds_only_its_tables_and_is_small():
    files = list(store.STORE_FOLDER.iterdir())
    assert {path.stem for path in files} == {*store.all_tables(), "trends"}  # The first release's.
    assert sum(path.stat().st_size for path in files) < 2_000_000
