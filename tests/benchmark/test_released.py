"""The released chapters' calls still work, through the one runner."""

import numpy as np
import pandas as pd
import pytest
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import LinearRegression

from analysis import CycleLifeError
from analysis.benchmark import stability, study
from analysis.benchmark.protocols import GROUPED, NEW_BATCH, Method
from analysis.models.elastic_net import on_log_target
from analysis.report import front_page
from analysis.report.findings import findings


def test_a_line_scores_as_seversons_variance_model(bundled):
    line = Method("Line", bundled.features()[["log_var_dq"]], on_log_target(LinearRegression()))
    found = study.score(line, bundled, quick=True)
    assert found.filter(like="RMSE").tolist() == pytest.approx([138, 196], abs=1)


def test_a_nan_is_no_longer_dropped(bundled):
    nothing = DummyRegressor(strategy="constant", constant=1)
    silent = on_log_target(nothing).set_params(
        inverse_func=lambda y: y * np.nan, check_inverse=False
    )
    with pytest.raises(CycleLifeError, match="predicted nan"):
        study.score(Method("Silent", bundled.features(), silent), bundled, quick=True)


def test_our_model_keeps_its_released_name(bundled):
    assert 1 < stability.movements(bundled, quick=True).loc["storage", "Ours"] < 20


def test_a_students_method_is_not_called_the_best_published_one(monkeypatch):
    nothing = pd.DataFrame(columns=["page", "subject", "finding"])
    monkeypatch.setattr(front_page, "findings", lambda _: nothing)
    names = ["Severson full", "Ours", "A student's"]
    errors = pd.DataFrame({GROUPED: [11.0, 8.0, 2.0], NEW_BATCH: [17.0, 14.0, 3.0]}, names)
    means = pd.DataFrame({("error", "All four"): {0: 13.0, 5: 9.0}})
    assert "best published method errs by 11.0%" in findings({}, errors, means)["finding"][0]
