import numpy as np
import pandas as pd
import pytest

from analysis import predict
from analysis.benchmark import blind, four_batches, goals, methods, references, scores
from analysis.benchmark.figures import errors_by_batch
from analysis.benchmark.protocols import NEW_BATCH
from analysis.data.sets import attia2020
from analysis.prediction.export import four_batch_catalogue, four_batch_features
from analysis.prediction.model_file import RELEASED, load_model


@pytest.fixture(scope="module")
def without_files(bundled):
    return four_batches.run(bundled, None)


@pytest.fixture(scope="module")
def fourth(mirror_folder):
    if attia2020.load(mirror_folder) is None:
        pytest.skip("needs the fourth batch: run `cyclelife fetch --other-cells`")
    return four_batches.load_fourth(mirror_folder)


def test_ours_needs_no_files_and_scores_as_the_built_in_model_records(without_files):
    rows = without_files.rows.set_index("cell")
    assert set(rows["method"]) == {methods.DUMMY, methods.OURS}
    recorded = load_model().cells
    for method, column in ((methods.OURS, "held_out"), (methods.DUMMY, "baseline")):
        predicted = rows.loc[rows["method"] == method, "predicted"]
        assert predicted[recorded.index].tolist() == pytest.approx(recorded[column], rel=2e-3)


def test_no_interval_is_set_with_its_own_batch(without_files):
    batches = four_batch_catalogue()["batch"]
    for batch, model in without_files.models.items():
        assert set(model.model_.cells.index) == set(batches.index[batches != batch])


def test_a_trial_is_what_with_references_gives_on_the_other_cells(without_files):
    cells = four_batch_catalogue().query("batch == 2")
    features, lives = four_batch_features().loc[cells.index], cells["cycle_life"]
    known, rest = np.split(references.shuffles(len(cells), 2, 7, 4)[3], [3])
    model = without_files.models[2].with_references(features.iloc[known], lives.iloc[known])
    truth, (low, high) = lives.iloc[rest], model.predict_interval(features.iloc[rest]).T
    trial = references.trials(without_files, 7, 4, (3,)).query("batch == 2 and draw == 3").iloc[0]
    assert trial["cells"] == 40
    expected = {
        "error": (model.predict(features.iloc[rest]) / truth - 1).abs().mean(),
        "coverage": truth.between(low, high).mean(),
        "width": ((high - low) / truth).mean(),
    }
    assert (trial[list(expected)] / 100).to_dict() == pytest.approx(expected)


def test_references_help_and_the_intervals_hold_on_every_batch(without_files):
    means = references.mean_scores(references.trials(without_files, draws=30, counts=(0, 1, 5)))
    errors = means["error", references.ALL_BATCHES]
    summary = scores.summary(without_files.rows)
    assert errors[0] == pytest.approx(summary.loc[methods.OURS, NEW_BATCH])
    assert errors[5] < errors[1] < errors[0]
    assert means["coverage"].min(axis=None) >= 80


def test_the_median_ratio_removes_a_level_and_scores_no_reference():
    lives = {"cycle_life": 100.0, "batch": [1, 1, 2, 2]}
    level = pd.DataFrame(lives | {"method": "Level", "predicted": [150, 150, 80, 80]})
    scatter = pd.DataFrame(lives | {"method": "Scatter", "predicted": [100, 200, 100, 200]})
    errors = references.by_median_ratio(pd.concat([level, scatter]), draws=2000, count=1)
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


def test_a_method_without_its_inputs_says_so_and_the_others_score_every_cell(bundled, fourth):
    study = four_batches.run(bundled, fourth, quick=True)
    assert set(study.rows.groupby("method")["predicted"].count()) == {169}
    assert study.absent[methods.XU] == ["min_resistance_ohm", "resistance_change_ohm"]
    assert all(study.absent.values())
    table = errors_by_batch(study)
    assert set(table.index[table.iloc[:, 0] == "cannot run"]) == set(methods.BEYOND_CURVES)

    x, y = bundled.features()["log_var_dq"], np.log(bundled.catalogue["cycle_life"])
    by_line = np.exp(np.polyval(np.polyfit(x, y, 1), fourth.features()["log_var_dq"]))
    error = 100 * (by_line / fourth.catalogue["cycle_life"] - 1).abs().mean()
    assert table.loc["Severson variance", "Batch 4"] == pytest.approx(error)
