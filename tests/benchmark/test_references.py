import numpy as np
import pandas as pd
import pytest

from analysis import compare_methods, predict
from analysis.benchmark import blind, goals, references
from analysis.data.sets import attia2020
from analysis.prediction.export import four_batch_catalogue, four_batch_features
from analysis.prediction.model_file import RELEASED


@pytest.fixture(scope="module")
def models():
    return references.models_without_each_batch()


@pytest.fixture(scope="module")
def fourth(mirror_folder):
    return attia2020.load(mirror_folder) or pytest.skip("needs `cyclelife fetch --other-cells`")


def test_no_interval_is_set_with_its_own_batch(models):
    batches = four_batch_catalogue()["batch"]
    for batch, model in models.items():
        assert set(model.model_.cells.index) == set(batches.index[batches != batch])


def test_a_trial_is_what_with_references_gives_on_the_other_cells(models):
    cells = four_batch_catalogue().query("batch == 2")
    features, lives = four_batch_features().loc[cells.index], cells["cycle_life"]
    known, rest = np.split(references.shuffles(len(cells), 2, 7, 4)[3], [3])
    model = models[2].with_references(features.iloc[known], lives.iloc[known])
    truth, (low, high) = lives.iloc[rest], model.predict_interval(features.iloc[rest]).T
    trial = references.scores_by_draw(7, 4, (3,), models).query("batch == 2 and draw == 3").iloc[0]
    assert trial["cells"] == 40
    expected = {
        "error": (model.predict(features.iloc[rest]) / truth - 1).abs().mean(),
        "coverage": truth.between(low, high).mean(),
        "width": ((high - low) / truth).mean(),
    }
    assert (trial[list(expected)] / 100).to_dict() == pytest.approx(expected)


def test_references_help_and_the_intervals_hold_on_every_batch(models):
    means = references.mean_scores(references.scores_by_draw(0, 30, (0, 1, 5), models))
    errors = means["error", references.ALL_BATCHES]
    told = compare_methods(tasks="four-batches").table("error_percent_with_batches")
    assert errors[0] == pytest.approx(told.loc["cyclelife"].item(), abs=0.02)
    assert errors[5] < errors[1] < errors[0]
    assert means["coverage"].min(axis=None) >= 80


def test_the_median_ratio_removes_a_level_and_scores_no_reference():
    lives = {"life": 100.0, "fold": [0, 0, 1, 1]}
    level = pd.DataFrame(lives | {"method": "Level", "predicted": [150, 150, 80, 80]})
    scatter = pd.DataFrame(lives | {"method": "Scatter", "predicted": [100, 200, 100, 200]})
    errors = references.corrected_errors(pd.concat([level, scatter]), draws=2000, count=1)
    # Either cell is the reference, and the other is then off by 100% or by 50%.
    assert errors.to_dict() == pytest.approx({"Level": 0, "Scatter": 75}, abs=2)


def test_goals_judge_the_worst_batch_and_leave_a_close_call_open():
    trials = pd.DataFrame(
        [
            (1, 0, 10, 11.0, 95, 60),
            (2, 0, 30, 13.0, 79, 60),
            *((1, 5, 5, error, 95, 40) for error in (7.4, 9.4)),
            *((2, 5, 25, error, 81, 44) for error in (7.4, 9.4)),
        ],
        columns=["batch", "references", "cells", "error", "coverage", "width"],
    )
    judged = goals.against_goals(trials)
    assert judged["Reached"].tolist() == pytest.approx([12.5, 8.4, 79, 81, 130 / 3])
    assert judged["Verdict"].tolist() == ["missed", "on the edge", "missed", "met", "met"]


def test_the_blind_test_repeats_what_was_recorded(fourth):
    predicted = blind.predictions(fourth)
    table = blind.scores(predicted)
    assert table.loc[blind.RELEASED, list(blind.RECORDED)].to_dict() == pytest.approx(
        blind.RECORDED, rel=0.01
    )
    assert table.loc[blind.ATTIA, ["Cells", blind.ERROR]].tolist() == pytest.approx(
        [44, 19.9], abs=0.1
    )
    (by_command,) = predict([fourth.cells["b4c0"]], model=RELEASED)
    assert by_command.cycle_life == round(predicted.loc["b4c0", blind.RELEASED])
