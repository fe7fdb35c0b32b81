"""Model B's Gaussian process beside scikit-learn's, with the same kernel, start and bounds."""

import warnings
from functools import partial

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern, WhiteKernel
from sklearn.preprocessing import scale

from analysis import load_dataset
from analysis.evaluation.splits import random_splits
from analysis.features import sets
from analysis.models.gaussian_process import GaussianProcess
from analysis.papers.alipour2022.fits import Protocol, fit_split
from benchmarks.timing import report, timed

SMOOTHNESS = {"exponential": 0.5, "matern32": 1.5, "matern52": 2.5, "rbf": np.inf}


def main() -> None:
    warnings.simplefilter("ignore")  # Scikit-learn warns of each irrelevant feature.
    data = load_dataset()
    features, lives = (
        sets.select(data.features(), sets.ALIPOUR).values,
        data.catalogue["cycle_life"],
    )
    problems = []
    for train, _ in random_splits(lives.index, 25, seed=0, count=10):
        fit = fit_split(features, lives, train, Protocol(models=()), seed=0)
        inputs = scale(features.loc[train, fit.life_correlations.index])
        problems.append((inputs, (np.log10(lives) - fit.line)[train].to_numpy()))
    for kernel, nu in SMOOTHNESS.items():
        rows = []
        for X, y in problems:
            ours = GaussianProcess(kernel, ard=True)
            start = ours.start(X.shape[1])
            covariance = start.signal * Matern(start.length_scales, nu=nu) + WhiteKernel(
                start.noise
            )
            theirs = GaussianProcessRegressor(covariance, normalize_y=True)
            seconds = [timed(partial(model.fit, X, y))[0] for model in (ours, theirs)]
            gain = ours.log_marginal_likelihood_ - theirs.log_marginal_likelihood_value_
            rows.append([*seconds, gain])
        ours_s, theirs_s, gains = np.transpose(rows)
        remark = f"Log likelihood, ours minus theirs: {np.round(np.sort(gains), 3).tolist()}"
        report(kernel, ours_s.mean(), theirs_s.mean(), remark)


if __name__ == "__main__":
    main()
