"""Xiong et al. (2023): the area that a discharge curve loses, and a weighted least-squares SVM."""

from analysis.papers.xiong2023.cells import published_cells
from analysis.papers.xiong2023.claims import CLAIMS
from analysis.papers.xiong2023.experiments import correlation_study
from analysis.papers.xiong2023.settings import LATER, PROPOSED
from analysis.papers.xiong2023.study import Study, reproduce
from analysis.papers.xiong2023.trials import Trials

__all__ = [
    "CLAIMS",
    "LATER",
    "PROPOSED",
    "Study",
    "Trials",
    "correlation_study",
    "published_cells",
    "reproduce",
]
