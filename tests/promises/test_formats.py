"""What each release stored still opens, and its caches are never misread."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from analysis import CycleLifeError, settings
from analysis.caching import cache
from analysis.data import cell_cache
from analysis.features import store
from analysis.prediction import recommended
from analysis.prediction.model_file import load_model
from analysis.running.tasks import run_tasks
from tests.promises import record as present
from tests.support.cells import made_up_cell

FIGURE = ["paper", "table", "row", "column", "published"]


def shape_of(value):
    """The keys of a JSON object that are part of its format, each with its type."""
    if not isinstance(value, dict):
        return {((), type(value))}
    return {
        ((key, *path), kind)
        for key, inner in value.items()
        for path, kind in shape_of({} if key in ("packages", "sha256") else inner) | {((), object)}
    }


def test_a_build_over_an_old_results_folder_keeps_its_format(released, tmp_path):
    results = tmp_path / "out/results"
    shutil.copytree(released / "results", results)
    (results / "mine.txt").write_text("A reader's own notes.")
    (tmp_path / "out/html").mkdir()
    (tmp_path / "out/html/index.html").write_text("The old book.")
    (tmp_path / "out/html/.cyclelife-sources").write_text("0" * 64)

    page = present.build_small_book(tmp_path).read_text(encoding="utf-8")

    assert "glue:text" not in page.partition("<article")[2]
    assert (results / "mine.txt").read_text() == "A reader's own notes."
    old, new = (
        {name: pd.read_csv(folder / name) for name in ("scorecard.csv", "claims.csv")}
        for folder in (released / "results", results)
    )
    for name, table in old.items():
        assert list(new[name])[: table.shape[1]] == list(table)
        assert len(new[name]) >= len(table)
    figures = old["scorecard.csv"][FIGURE]
    assert len(figures.merge(new["scorecard.csv"])) == len(figures)
    before, now = (
        json.loads((folder / "provenance.json").read_text(encoding="utf-8"))
        for folder in (released / "results", results)
    )
    assert now["code_digest"] != before["code_digest"]
    assert now["version"] == before["version"]
    assert shape_of(before) <= shape_of(now)


def test_a_whole_book_writes_every_old_result():
    if not (folder := os.environ.get("CYCLELIFE_TEST_BUILD")):
        pytest.skip("needs a built book: set CYCLELIFE_TEST_BUILD to its --out folder")
    for results in (Path(folder, "results"), Path(folder, "html/results")):
        names = {path.name for path in results.iterdir()}
        assert names >= {"scorecard.csv", "claims.csv", "benchmark.csv", "provenance.json"}
        assert set(pd.read_csv(results / "benchmark.csv")) >= {
            *("method", "Severson's split", "Grouped folds", "New batch"),
            *("Batch 1", "Batch 2", "Batch 3", "RMSE primary", "RMSE secondary"),
        }


@pytest.mark.parametrize("name", present.STORED_TABLES)
def test_an_old_store_opens_whole(released, record, monkeypatch, name):
    monkeypatch.setattr(store, "STORE_FOLDER", released)
    table = store.read_table(name)
    assert table.shape == (124, sum(record["store"][name].values()))
    assert list(table.index[:2]) == ["b1c0", "b1c1"]
    assert np.nansum(table.abs()) == pytest.approx(record["sums"][name], rel=1e-12)


def test_a_store_of_an_unknown_version_is_refused(released, tmp_path, monkeypatch):
    with np.load(released / "trends.npz") as stored:
        np.savez(tmp_path / "trends.npz", **{**stored, "version": 99})
    monkeypatch.setattr(store, "STORE_FOLDER", tmp_path)
    with pytest.raises(CycleLifeError, match="another release"):
        store.read_table("trends")


def test_the_store_still_has_every_old_column(record):
    contents = present.store_contents()
    for table, quantities in record["store"].items():
        lost = [name for name, count in quantities.items() if contents[table].get(name, 0) < count]
        assert lost == [], table


def test_an_old_model_predicts_what_it_did(released, record, monkeypatch):
    model = load_model(released / "recommended.json")
    monkeypatch.setattr(store, "STORE_FOLDER", released)
    trends = store.read_table("trends").loc[present.SAMPLE_CELLS]
    lives = model.ensemble.predict(recommended.with_numbered_bands(trends))
    assert lives == pytest.approx(np.array(record["lives"])[:, 0])
    assert recommended.lives_with_bounds(trends) == pytest.approx(np.array(record["lives"]))


def test_what_other_code_cached_is_computed_again(tmp_path, monkeypatch):
    """0.1.0 used the same folders and layouts, so only the digest of the code tells them apart."""
    monkeypatch.setenv(settings.CACHE, str(tmp_path))

    def fit():
        return run_tasks(store.read_table, [("repair_counts",)], "")[0]

    def names_read(name):
        return list(cell_cache.read_through_cache(lambda _: [made_up_cell(3, name=name)], "", []))

    with monkeypatch.context() as release:
        for module in (cache, cell_cache):
            release.setattr(module, "module_digest", lambda _: "the code of 0.1.0")
        fit()
        [entry] = tmp_path.rglob("*.pickle")
        cache.save(entry, "an old fit")
        assert fit() == "an old fit"
        assert names_read("old") == names_read("new") == ["old"]
    assert len(fit()) == 124
    assert names_read("new") == ["new"]
