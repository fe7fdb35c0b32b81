"""The released chapters' calls still work, through the one runner."""

import numpy as np
import pytest
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import LinearRegression

from analysis import CycleLifeError
from analysis.benchmark import stability, study
from analysis.benchmark.protocols import Method
from analysis.models.elastic_net import on_log_target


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
