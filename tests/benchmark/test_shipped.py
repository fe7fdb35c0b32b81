"""The shipped predictions are current. If not, run ``python -m analysis.benchmark.store``."""

from dataclasses import replace

import pytest
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import cross_val_predict

from analysis import CycleLifeError, compare_methods, load_task
from analysis.benchmark import registry, runner, shipped, standings, tables
from analysis.benchmark.entries.attia2021 import _by_partial
from analysis.evaluation.metrics import rmse

METHODS = {method.name: method for method in registry.all_methods()}
# A network's training magnifies the last digits, which differ between processors.
TOLERANCES = {"Xu hybrid": 0.1, "Xu hybrid, by its text": 0.1}


def test_every_method_is_shipped_for_every_task_and_nothing_else_is(all_data):
    tasks = [load_task(name) for name in registry.task_names()]
    assert len(METHODS) == len(registry.all_methods())
    assert set(shipped.FOLDER.iterdir()) == set(map(shipped.path_of, METHODS.values()))
    for method in METHODS.values():
        assert list(shipped.read(method, tasks)) == tasks, method.name


@pytest.mark.parametrize(
    ("name", "task_name"),
    [(name, "severson-split") for name in METHODS]
    + [("Severson discharge", name) for name in ("grouped", "new-batch", "four-batches", "nca")]
    + [("Attia PLSR", name) for name in ("four-batches", "nca", "formation")]
    + [("cyclelife", name) for name in ("nca", "nmc", "formation")],
)
def test_refitting_the_first_fold_gives_what_is_shipped(all_data, name, task_name):
    method, task = METHODS[name], load_task(task_name)
    stored = shipped.read(method, [task])[task].columns
    first = replace(task, folds=task.folds[:1], repeats=1)
    # The run with batches is the same code for every rival, so the quick ones vouch for it.
    told = [False] if method.slow else [False, True]
    (fitted,) = runner.run([(replace(method, intervals=False), first)], told)
    assert fitted.columns
    for column, values in fitted.columns.items():
        assert values == pytest.approx(
            stored[column][: len(values)], rel=TOLERANCES.get(name, 5e-3)
        )


def test_predictions_are_not_used_for_other_lives_folds_or_versions():
    task = load_task("grouped")
    others = [
        replace(task, version=2),
        replace(task, folds=task.folds[::-1]),
        replace(task, cells=task.cells.assign(life=task.lives + 1)),
    ]
    assert list(shipped.read(METHODS["cyclelife"], [task, *others])) == [task]


def test_a_damaged_file_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(shipped, "FOLDER", tmp_path)
    (tmp_path / "cyclelife.json").write_text('{"format": 1, "meth')
    with pytest.raises(CycleLifeError, match=r"cyclelife.json is damaged"):
        compare_methods(tasks="grouped")


def test_attias_six_match_their_published_figures():
    rows = compare_methods(tasks="severson-split").rows
    ours = standings.by_part(rows, "severson-split", rmse)
    ratios = (ours / tables.published_rmse()).dropna()
    assert len(ratios) == 6
    assert ratios.to_numpy() == pytest.approx(1, abs=0.03)


def test_one_partial_fit_serves_every_count_of_components(bundled):
    X, y = (
        bundled.features().iloc[:, :8].to_numpy(),
        bundled.catalogue["cycle_life"].to_numpy(float),
    )
    assert _by_partial(X, y, 6)[2] == pytest.approx(cross_val_predict(PLSRegression(3), X, y, cv=5))
