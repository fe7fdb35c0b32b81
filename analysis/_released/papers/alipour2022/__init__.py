"""What only the chapter of release 0.1.0 calls."""

from typing import Any

import pandas as pd
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from analysis.features.dataset import Dataset
from analysis.models.correlation_filters import DropRedundant, KeepCorrelated
from analysis.models.gaussian_process import GaussianProcess
from analysis.models.residual_hybrid import ResidualHybrid
from analysis.papers.alipour2022.experiments import choosing
from analysis.papers.alipour2022.fits import LIFE_CORRELATION, REDUNDANCY, make_lsvr
from analysis.papers.alipour2022.study import reproduce
from analysis.papers.alipour2022.tables import final_medians

SMALL_NOISE = 0.01


def make_hybrid_b(seed: int) -> Pipeline:
    """Model B on life itself, with its features selected on the training cells."""
    linear = make_pipeline(KeepCorrelated(LIFE_CORRELATION), make_lsvr(seed))
    hybrid = ResidualHybrid(linear, GaussianProcess("exponential", ard=True))
    return make_pipeline(DropRedundant(REDUNDANCY), StandardScaler(), hybrid)


def flattery(data: Dataset, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    return choosing(reproduce(data, seed, quick).trials)


def variations(data: Dataset, seed: int = 0, quick: bool = False) -> dict[str, pd.DataFrame]:
    """The final models' median errors as scored, and under that release's other readings."""
    scored = reproduce(data, seed, quick).trials
    changes: dict[str, dict[str, Any]] = {
        "Published selection": {"log_life": False},
        "LSVR on log life": {"linear_features": ()},
        "Small fixed noise": {"noise": SMALL_NOISE},
    }
    runs = {n: scored.varied(n, kernels=("Exponential",), **own) for n, own in changes.items()}
    return {name: final_medians(run) for name, run in ({"As above": scored} | runs).items()}
