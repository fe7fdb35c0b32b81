"""Alipour et al. (2022): a linear SVR, with a Gaussian process on its residuals."""

from analysis.papers.alipour2022.settings import FINAL_MODELS
from analysis.papers.alipour2022.study import reproduce

__all__ = ["FINAL_MODELS", "reproduce"]
