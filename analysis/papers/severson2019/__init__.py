"""Severson et al. (2019): elastic nets on three sets of features."""

from analysis.papers.severson2019.experiments import penalty_sweep, spike_experiment
from analysis.papers.severson2019.study import reproduce
from analysis.papers.severson2019.tables import errors_of

__all__ = ["errors_of", "penalty_sweep", "reproduce", "spike_experiment"]
