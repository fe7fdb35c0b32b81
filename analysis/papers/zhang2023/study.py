"""Zhang et al. (2023): seven models tuned by leave-one-out, for points and for intervals."""

from dataclasses import dataclass

from analysis.caching.cache import cached
from analysis.features import sets
from analysis.features.dataset import Dataset
from analysis.papers.causes import explain
from analysis.papers.choices import Setting
from analysis.papers.comparison import Comparison, compare
from analysis.papers.zhang2023 import causes, claims, experiments
from analysis.papers.zhang2023.fits import Splits, Trials, paper_features
from analysis.papers.zhang2023.settings import (
    BOOSTING_TREES,
    NAME,
    QUICK_BOOSTING_TREES,
    QUICK_SPLITS,
    SPLITS,
    settings_of,
)


@dataclass(frozen=True)
class Study:
    """The paper's tables, and the experiments behind their causes.

    Attributes:
        comparison: Published beside reproduced.
        full: The seven models on as many of the 33 features as the source has.
        six: The same on Severson's six.
        six_splits: The splits behind ``six``, for further experiments.
        processes: Other Gaussian processes on the six, by description.
        boosting_runs: Quantile boosting's intervals on the six, by the number of trees.
        settings: What this run used.
    """

    comparison: Comparison
    full: Trials
    six: Trials
    six_splits: Splits
    processes: dict[str, Trials]
    boosting_runs: dict[str, Trials]
    settings: tuple[Setting, ...]


@cached
def reproduce(
    data: Dataset,
    seed: int = 0,
    quick: bool = False,
    split_count: int = SPLITS,
    logarithms: bool = False,
    mend_faults: bool = True,
    boosting_trees: int = BOOSTING_TREES,
) -> Study:
    """Run the pipeline on both feature sets. ``quick`` caps the splits and the boosted trees."""
    if quick:
        split_count = min(split_count, QUICK_SPLITS)
        boosting_trees = min(boosting_trees, QUICK_BOOSTING_TREES)

    def splits_of(names: tuple[str, ...]) -> Splits:
        selection = paper_features(data, names, logarithms, mend_faults)
        return Splits(data.catalogue, selection, seed, split_count)

    six_splits = splits_of(sets.SEVERSON_DISCHARGE)
    full = splits_of(sets.ZHANG).run_pipeline(boosting_trees)
    six = six_splits.run_pipeline(boosting_trees)
    results = {**full.results(2), **six.results(4)}
    tested = claims.tested(full, six, logarithms)
    comparison = compare(NAME, results, tested, claims.finding(six), claims.headline(six))

    priors, boosting = experiments.other_priors(six_splits), experiments.longer_boosting(six_splits)
    cleaning = experiments.other_cleaning(data, six_splits, logarithms, mend_faults)
    settings = settings_of(full.feature_count, split_count, logarithms, mend_faults, boosting_trees)
    evidence = causes.evidence(priors, cleaning, boosting, settings)
    explained = explain(comparison, evidence, causes.untested(comparison))
    return Study(explained, full, six, six_splits, priors | cleaning, boosting, settings)
