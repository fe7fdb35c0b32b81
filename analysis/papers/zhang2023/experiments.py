"""What the paper leaves open, varied on the same splits. None of this is scored."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.features import sets
from analysis.features.dataset import Dataset
from analysis.models.leave_one_out.boosted_trees import boost
from analysis.models.leave_one_out.forests import Forest
from analysis.models.leave_one_out.gaussian import GaussianProcessSearch
from analysis.models.leave_one_out.linear import ElasticNetSearch
from analysis.models.leave_one_out.search import central_quantiles
from analysis.models.leave_one_out.support_vectors import SVRSearch
from analysis.papers.zhang2023.fits import LEVEL, Fit, Splits, Trials, paper_features
from analysis.running.tasks import run_tasks

TREE_COUNTS = (25, 50, 100, 200, 400)
DEFAULT_PRIOR = "Zero mean, Gaussian kernel"


class ZeroMeanProcess(GaussianProcessSearch):
    """Life is not centred, as in scikit-learn's default, so a far cell is given a life of zero."""

    def _search(self, X: np.ndarray, y: np.ndarray) -> None:
        uncentred, self.y_mean_ = y + self.y_mean_ / self.y_scale_, 0.0
        super()._search(X, uncentred)


def other_priors(six: Splits) -> dict[str, Trials]:
    """The prior is a mean and a kernel. Each half of the change is also run alone."""
    searches = {
        "Zero mean": ZeroMeanProcess(),
        "Gaussian kernel": GaussianProcessSearch(smoothness=np.inf),
        DEFAULT_PRIOR: ZeroMeanProcess(smoothness=np.inf),
        "Shortest length only": GaussianProcessSearch(lengths=(0.25,)),
        "No noise term": GaussianProcessSearch(noises=(1e-8,)),
    }
    return {name: six.run_models({"GPR": search}) for name, search in searches.items()}


def other_cleaning(
    data: Dataset, six: Splits, logarithms: bool, mend_faults: bool
) -> dict[str, Trials]:
    """The scored Gaussian process, with the faults treated the other way than in this run."""
    selection = paper_features(data, sets.SEVERSON_DISCHARGE, logarithms, not mend_faults)
    trials = replace(six, selection=selection).run_models({"GPR": GaussianProcessSearch()})
    return {"Faults left in" if mend_faults else "Faults mended": trials}


def boosted_bounds(
    training: pd.DataFrame, lives: pd.Series, test: pd.DataFrame, tree_counts: tuple[int, ...]
) -> list[pd.DataFrame]:
    """Quantile boosting's 95% intervals after each number of three-leaved trees, untuned."""
    seen, quantiles = np.ones((2, len(lives)), dtype=bool), np.array(central_quantiles(LEVEL))
    runs = boost(training.to_numpy(), lives.to_numpy(float), seen, quantiles, 3, max(tree_counts))
    stages = np.sort(runs.staged(test.to_numpy(), np.arange(len(test))), axis=1)
    return [pd.DataFrame(stages[n - 1].T, test.index, ["low", "high"]) for n in tree_counts]


def longer_boosting(six: Splits) -> dict[str, Trials]:
    """Quantile boosting's intervals with the number of trees fixed, not tuned."""
    calls = [(*call, TREE_COUNTS) for call in six.calls()]
    by_count = zip(*run_tasks(boosted_bounds, calls, "Longer boosting"), strict=True)
    return {
        f"{count} trees": six.scored(
            [Fit(bounds[[]], {("QRGB", LEVEL): bounds}, "", "", 0) for bounds in by_split]
        )
        for count, by_split in zip(TREE_COUNTS, by_count, strict=True)
    }


def smooth_models(data: Dataset, six: Splits, logarithms: bool, mend_faults: bool) -> Trials:
    """The linear and kernel models, on the six features with or without logarithms."""
    selection = paper_features(data, sets.SEVERSON_DISCHARGE, logarithms, mend_faults)
    models = {"Elastic net": ElasticNetSearch(), "SVR": SVRSearch(), "GPR": GaussianProcessSearch()}
    return replace(six, selection=selection).run_models(models)


def finer_net(data: Dataset, six: Splits, mend_faults: bool) -> Trials:
    """The elastic net without logarithms, on a wider grid of five times as many penalties."""
    selection = paper_features(data, sets.SEVERSON_DISCHARGE, False, mend_faults)
    alphas = tuple(float(f"{alpha:.2g}") for alpha in np.geomspace(10, 1e-4, 21))
    search = ElasticNetSearch(alphas, (0.01, 0.1, 0.5, 0.9, 1.0))
    return replace(six, selection=selection).run_models({"Elastic net": search})


def forests_without(
    features: pd.DataFrame, lives: pd.Series, trees: int, seed: int
) -> pd.DataFrame:
    """Each cell's life as one forest predicts it out of bag, and as a forest grown without it."""
    X, y = features.to_numpy(), lives.to_numpy(float)
    whole, left_out = Forest(X, y, trees, seed), []
    for row, voters in enumerate(whole.out_of_bag().sum(axis=0)):
        # As many trees as voted out of bag make an equally noisy forest.
        forest = Forest(np.delete(X, row, axis=0), np.delete(y, row), voters, seed + 1 + row)
        left_out.append(forest.votes(forest.apply(X[[row]])).mean())
    out_of_bag = np.average(whole.votes(whole.leaves), 0, whole.out_of_bag())
    return pd.DataFrame({"out of bag": out_of_bag, "leave-one-out": left_out}, lives.index)


def out_of_bag_beside_refits(six: Splits, quick: bool) -> pd.DataFrame:
    """One forest's out-of-bag predictions beside true leave-one-out, on the first training set."""
    training, lives, _ = six.calls()[0]
    call = (training, lives, 30 if quick else 150, six.seed)
    return run_tasks(forests_without, [call], "Leave-one-out forests")[0]
