"""Severson's three models, as entries in the benchmark."""

from analysis.evaluation.method import PUBLISHED, Method
from analysis.features import sets
from analysis.papers.severson2019.fits import make_model

_MODELS = {
    "variance": (sets.SEVERSON_VARIANCE, "A line through the variance of ΔQ(V)"),
    "discharge": (sets.SEVERSON_DISCHARGE, "An elastic net on six features of the discharge"),
    "full": (sets.SEVERSON_FULL, "An elastic net on nine, with resistance and temperature"),
}


def methods(seed: int) -> list[Method]:
    return [
        Method(f"Severson {name}", features, make_model(len(features), seed), PUBLISHED, about)
        for name, (features, about) in _MODELS.items()
    ]
