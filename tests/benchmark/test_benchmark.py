import numpy as np
import pytest
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import LinearRegression
from sklearn.neighbors import KNeighborsRegressor

from analysis.benchmark import methods, scores, study
from analysis.benchmark.protocols import (
    GROUPED,
    NEW_BATCH,
    SEVERSON,
    Method,
    held_out_predictions,
    protocols,
)
from analysis.models.elastic_net import on_log_target


def rows_of(data, *listed):
    return held_out_predictions(listed, data.catalogue, protocols(data.catalogue, 0, quick=True))


def test_an_added_line_scores_as_seversons_variance_model(bundled):
    line = Method("Line", bundled.features()[["log_var_dq"]], on_log_target(LinearRegression()))
    found = study.score(line, bundled, quick=True)
    assert found.filter(like="RMSE").tolist() == pytest.approx([138, 196], abs=1)


def test_no_protocol_tests_on_a_training_cell(bundled):
    memory = Method("Memory", bundled.features()[["log_var_dq"]], KNeighborsRegressor(1))
    rows = rows_of(bundled, memory)
    assert rows["protocol"].value_counts().to_dict() == {SEVERSON: 82, GROUPED: 124, NEW_BATCH: 124}
    assert (rows["error"] == 0).mean() < 0.05


def test_bias_and_paired_tests(bundled):
    lives = bundled.catalogue[["cycle_life"]]
    dummy = Method("Dummy", lives, DummyRegressor())
    rows = rows_of(bundled, dummy, Method("Told", lives, KNeighborsRegressor(2)))
    second = bundled.catalogue["batch"] == 2
    ratios = lives[~second].mean().item() / lives[second].to_numpy()
    bias = scores.batch_effects(rows).loc["Dummy", "Batch 2"]
    assert bias == pytest.approx(100 * np.expm1(np.log(ratios).mean()))
    tests, summary = scores.against(rows, "Told"), scores.summary(rows)[GROUPED]
    gap = summary["Dummy"] - summary["Told"]
    assert tests.loc[(GROUPED, "Dummy"), "difference"] == pytest.approx(gap)
    assert tests.loc[(GROUPED, "Dummy"), "p (Holm)"] < 0.001


def test_our_model_meets_its_aims_in_folds_and_on_the_latest_batch(bundled):
    rows = rows_of(bundled, methods.all_methods(bundled)[-1])
    ours = scores.summary(rows).loc[methods.OURS]
    assert ours[GROUPED] < 8.5
    assert ours["Batch 3"] < 12
    assert scores.intervals(rows).loc["Batch 3 held out", "Ours: coverage"] >= 80
