"""Xu et al. (2023): a hybrid network on local and domain features, with snapshot ensembles."""

from analysis.papers.xu2023.inputs import domain_features, training_target
from analysis.papers.xu2023.runs import errors_of
from analysis.papers.xu2023.study import reproduce
from analysis.papers.xu2023.tables import deviations

__all__ = [
    "deviations",
    "domain_features",
    "errors_of",
    "reproduce",
    "training_target",
]
