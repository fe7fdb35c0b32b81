"""Alipour's best hybrid, as an entry in the benchmark."""

from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from analysis.evaluation.early_data import EarlyData
from analysis.evaluation.method import BASELINE, PUBLISHED, Method, Reader
from analysis.features import sets
from analysis.models.correlation_filters import DropRedundant, KeepCorrelated
from analysis.models.elastic_net import on_log_target
from analysis.models.gaussian_process import GaussianProcess
from analysis.models.residual_hybrid import ResidualHybrid
from analysis.papers.alipour2022 import fits


def _inputs(early: EarlyData) -> sets.Selection:
    early.named(fits.NAMED_FEATURES)
    return sets.select(early.features, sets.ALIPOUR)


def methods(seed: int) -> list[Method]:
    # Other cells lack the five features that the paper names, so its threshold picks anew.
    line = make_pipeline(KeepCorrelated(fits.LIFE_CORRELATION), fits.make_lsvr(seed))
    hybrid = ResidualHybrid(line, GaussianProcess("exponential", ard=True))
    return [
        Method(
            "Alipour hybrid B",
            Reader(_inputs),
            fits.make_hybrid_b(seed),
            PUBLISHED,
            "A linear model, and a Gaussian process for its errors",
        ),
        Method(
            "Hybrid on all features",
            "features",
            on_log_target(make_pipeline(DropRedundant(fits.REDUNDANCY), StandardScaler(), hybrid)),
            BASELINE,
            "Alipour's learner, on all of a task's features",
        ),
    ]
