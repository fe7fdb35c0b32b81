import numpy as np
import pandas as pd
import pytest
from sklearn.base import BaseEstimator
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

from analysis import CycleLifeError, Method, Task, compare_methods, load_task
from analysis.benchmark import experiments, runner, standings
from analysis.models.elastic_net import on_log_target


class Answering(BaseEstimator):
    def __init__(self, answer):
        self.answer = answer

    def fit(self, X, y):
        return self

    def predict(self, X):
        return self.answer(len(X))


def test_the_runner_agrees_with_scikit_learn(bundled):
    line, cells = on_log_target(LinearRegression()), bundled.catalogue
    found = compare_methods(line, "Line", ["log_var_dq"], "new-batch")
    X, y = bundled.features()[["log_var_dq"]], cells["cycle_life"]
    expected = cross_val_predict(line, X, y, groups=cells["batch"], cv=LeaveOneGroupOut())
    own = found.predictions.query("method == 'Line'").set_index("cell").loc[cells.index]
    assert own["predicted"].to_numpy() == pytest.approx(expected)
    score, misses = found.scores.set_index("method").loc["Line"], 100 * abs(expected / y - 1)
    assert score[["error_percent", "median_error_percent", "rmse"]].tolist() == pytest.approx(
        [misses.mean(), misses.median(), np.sqrt(np.mean((expected - y) ** 2))]
    )
    assert (score["origin"], score["shipped"]) == ("user", False)
    assert "Line" not in found.named("published")


def test_a_fit_sees_no_id_no_test_life_and_batches_only_in_the_second_run(bundled):
    seen = []

    class Spy(Answering):
        def fit(self, X, y, groups=None):
            seen.append((X, y, groups))

    task = load_task("severson-split")
    runner.run([(Method("Spy", "features", Spy(np.ones)), task)])
    training = bundled.catalogue.query("split == 'train'")
    (X, y, untold), (_, _, told) = seen
    assert X.index.equals(pd.RangeIndex(41))
    assert y.tolist() == training["cycle_life"].tolist()
    assert untold is None
    assert told.tolist() == training["batch"].tolist()


def test_a_batch_level_is_divided_out():
    feature, batches = pd.Series([0.0, 1, 2, 1, 2, 3]), pd.Series(list("aaabbb"))
    common = 1000 * np.exp(-feature)
    lives = common * batches.map({"a": 2, "b": 0.5})
    assert runner.without_levels(lives, batches, feature).tolist() == pytest.approx(common)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda n: np.r_[np.full(n - 1, 800), np.nan], "predicted nan for b1c45"),
        (lambda n: np.ma.masked_all(n), "predicted nan"),
        (np.zeros, "predicted 0 for b1c0"),
        (lambda n: np.full(n, np.inf), "predicted inf"),
        (lambda n: np.ones(n - 1), r"shape \(40,\) for 41 cells"),
        (lambda n: 1 / 0, r"raised ZeroDivisionError.*test_runner.py, line \d+"),
    ],
)
def test_a_bad_prediction_is_an_error_and_no_score(answer, message):
    with pytest.raises(CycleLifeError, match=f"“Bad” on new-batch.*{message}"):
        compare_methods(Answering(answer), "Bad", "features", "new-batch")


@pytest.mark.parametrize("names", [["cyclelife"], ["attia  plsr"], ["Twice", "Twice"]])
def test_a_name_cannot_be_used_twice(names):
    with pytest.raises(CycleLifeError, match="already taken"):
        compare_methods([Method(name, "features", DummyRegressor()) for name in names])


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (lambda cell: cell.summary.loc[200], "No task could be run.*\n.*KeyError"),
        (lambda cell: {"cell3": 1}[cell.name], "On cell cell0.*must serve all"),
        (lambda cell: np.ones(len(cell.name)), "other columns for cell10"),
        (lambda cell: cell.nothing, "AttributeError"),
        ("curve", 'Give "curves"'),
    ],
)
def test_faulty_inputs_are_named(made_up_cells, inputs, message):
    with pytest.raises(CycleLifeError, match=message):
        compare_methods(DummyRegressor(), "Bad", inputs, Task.from_cells("mine", *made_up_cells))


def test_standings_call_a_tie_a_tie_and_a_wild_method_neither():
    wobble = np.tile([1.0, -1.0], 10)
    misses = {
        "Best": 10 + wobble,
        "Near": 10.1 - wobble,
        "Steadily worse": 11 + 0.9 * wobble,
        "Wild": np.r_[10 + wobble[:-1], 900],
    }
    facts = {"task": "t", "repeat": 0, "cell": range(20), "group": range(20), "life": 100}
    rows = pd.concat(
        [pd.DataFrame(facts | {"method": m, "predicted": 100 + e}) for m, e in misses.items()],
        ignore_index=True,
    )
    scores = standings.score(rows, versus="Near")
    assert scores["standing"].tolist() == ["tied", "tied", "behind", "unclear"]
    assert scores["difference"].tolist() == pytest.approx([-0.1, np.nan, 0.9, 44.45], nan_ok=True)
    assert standings.score(rows[rows["method"] != "Near"])["standing"].iloc[0] == "first"
    # Ten copies of each cell are no more evidence than one.
    copies = pd.concat(
        [rows.assign(cell=rows["cell"] + 20 * n) for n in range(10)], ignore_index=True
    )
    assert standings.score(copies, "Near")["p"].iloc[0] == pytest.approx(scores["p"].iloc[0])


def test_a_copy_of_a_method_ties_with_it_whatever_the_rounding():
    scores = compare_methods(DummyRegressor(), "Copy", "features", "new-batch").scores
    original = scores.set_index("method").loc["Predict the mean"]
    assert original[["difference", "p"]].tolist() == [0, 1]


def test_the_bias_of_the_mean_life_is_as_worked_by_hand(bundled):
    rows = compare_methods(tasks="new-batch").rows
    lives, second = bundled.catalogue["cycle_life"], bundled.catalogue["batch"] == 2
    by_hand = 100 * np.expm1(np.log(lives[~second].mean() / lives[second]).mean())
    bias = experiments.batch_effects(rows).loc["Predict the mean", "Batch 2"]
    assert bias == pytest.approx(by_hand, rel=1e-4)


def test_storage_moves_a_line_by_its_slope(bundled):
    moved = experiments.movements().loc["storage"]
    cells = bundled.catalogue.query("split == 'train'")
    variances = bundled.features().loc[cells.index, "log_var_dq"]
    slope = np.polyfit(variances, np.log10(cells["cycle_life"]), 1)[0]
    assert moved["Severson variance"] == pytest.approx(100 * (0.98 ** (2 * slope) - 1), rel=1e-3)
