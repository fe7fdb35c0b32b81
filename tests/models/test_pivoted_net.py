import numpy as np
import pytest
from sklearn.linear_model import ElasticNet, ElasticNetCV
from sklearn.model_selection import KFold, LeaveOneOut, cross_val_predict

from analysis.models import pivoted_net
from analysis.models.pivoted_net import PivotedElasticNetCV, left_out_predictions


@pytest.mark.parametrize(("seed", "alphas"), [(0, 15), (1, 15), (2, 15), (3, [0.01, 1, 0.1, 1e-4])])
@pytest.mark.parametrize("bold_pivots", [0, pivoted_net._BOLD_PIVOTS])
def test_it_equals_coordinate_descent_on_correlated_features(
    seed, alphas, bold_pivots, monkeypatch
):
    monkeypatch.setattr(pivoted_net, "_BOLD_PIVOTS", bold_pivots)
    random = np.random.default_rng(seed)
    inputs = random.normal(size=(40, 3)) @ random.normal(size=(3, 9))
    inputs += 0.3 * random.normal(size=inputs.shape) + 5
    target = inputs[:, 0] - inputs[:, 1] + random.normal(size=40)
    shared = {"l1_ratio": (0.2, 1.0), "alphas": alphas, "cv": KFold(4)}
    ours = PivotedElasticNetCV(**shared).fit(inputs, target)
    theirs = ElasticNetCV(**shared, tol=1e-12, max_iter=10**6).fit(inputs, target)
    assert ours.mse_path_ == pytest.approx(theirs.mse_path_, rel=1e-6)
    assert (ours.l1_ratio_, ours.alpha_) == pytest.approx((theirs.l1_ratio_, theirs.alpha_))
    assert ours.predict(inputs) == pytest.approx(theirs.predict(inputs), abs=1e-6)


def test_copied_and_constant_features_and_more_features_than_samples():
    inputs = np.random.default_rng(0).normal(size=(12, 8))
    wide = np.column_stack([inputs, inputs, np.ones(12)])
    net = PivotedElasticNetCV(1.0, cv=3).fit(wide, 2 * inputs[:, 0])
    assert net.predict(wide) == pytest.approx(2 * inputs[:, 0], abs=0.02)


def test_leaving_one_out_equals_refitting_without_it():
    random = np.random.default_rng(0)
    inputs = random.standard_t(2, size=(15, 4)) + 3
    target = inputs[:, 0] + random.normal(size=15)
    mixes, strengths = (0.2, 1.0), (0.5, 0.01)
    nets = [ElasticNet(a, l1_ratio=mix, tol=1e-12) for mix in mixes for a in strengths]
    theirs = [cross_val_predict(net, inputs, target, cv=LeaveOneOut()) for net in nets]
    ours = left_out_predictions(inputs, target, mixes, strengths)
    assert ours.reshape(4, -1) == pytest.approx(np.array(theirs), abs=1e-6)
