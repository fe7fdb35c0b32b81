"""Alipour et al. (2022), run as its authors ran it on many random splits."""

from dataclasses import dataclass

from analysis.caching.cache import cached
from analysis.evaluation.ranges import derive_seeds
from analysis.evaluation.splits import random_splits
from analysis.features import sets
from analysis.features.dataset import Dataset
from analysis.papers.alipour2022 import causes, claims
from analysis.papers.alipour2022.experiments import hardest_splits
from analysis.papers.alipour2022.fits import (
    KERNELS,
    NAMED_FEATURES,
    Problem,
    Protocol,
    Trials,
    run_trials,
)
from analysis.papers.alipour2022.settings import (
    IMPLIED_NOISE,
    NAME,
    QUICK_SPLITS,
    SPLITS,
    TEST_CELLS,
    settings_of,
)
from analysis.papers.alipour2022.tables import results
from analysis.papers.causes import explain
from analysis.papers.choices import Setting
from analysis.papers.comparison import Comparison, compare


@dataclass(frozen=True)
class Study:
    """The paper's tables beside ours.

    Attributes:
        comparison: The scored figures, with the causes of their misses.
        trials: The fits behind them, with all the features and all five kernels.
        fixed_noise: The same figures with the noise fixed at ``IMPLIED_NOISE``. Never scored.
        hard_splits: The same figures on the splits that the LSVR finds hardest. Never scored.
        original: The final models without the features that the paper adds.
        settings: The protocol of this run, in words.
    """

    comparison: Comparison
    trials: Trials
    fixed_noise: Comparison
    hard_splits: Comparison
    original: Trials
    settings: tuple[Setting, ...]


@cached
def reproduce(
    data: Dataset,
    seed: int = 0,
    quick: bool = False,
    splits: int = SPLITS,
    test_cells: int = TEST_CELLS,
    log_life: bool = True,
    named_features: bool = True,
    noise_percent: int = 0,
) -> Study:
    """Fit the LSVR and both hybrids to each split. The defaults are the paper's protocol.

    Args:
        data: The 124 cells.
        seed: Seeds the splits and the tuning folds.
        quick: Use at most ``QUICK_SPLITS`` splits.
        splits: How many random splits to make.
        test_cells: How many cells each split holds out.
        log_life: Model the logarithm of life, and not life itself.
        named_features: Give the LSVR the features that the paper names, and not those that pass
            its threshold here.
        noise_percent: Fix the noise at this share of the residuals' variance. With 0 it is fitted.
    """
    lives, count = data.catalogue["cycle_life"], min(splits, QUICK_SPLITS) if quick else splits
    folds, seeds = random_splits(lives.index, test_cells, seed, count), derive_seeds(seed, count)
    protocol = Protocol(
        linear_features=NAMED_FEATURES if named_features else (),
        noise=noise_percent / 100 or None,
        log_life=log_life,
    )

    def problem(names: tuple[str, ...]) -> Problem:
        return Problem(*sets.select(data.features(), names), lives, folds, seeds)

    every_kernel = protocol._replace(kernels=tuple(KERNELS))
    added = run_trials(problem(sets.ALIPOUR), every_kernel, "All kernels")
    original = run_trials(problem(sets.ALIPOUR_ORIGINAL), protocol, "Fewer features")
    tested, finding = claims.tested(added, original), claims.finding(added)
    scored = compare(NAME, results(added, original), tested, finding, claims.headline(added))
    fixed = results(*(own.varied("Fixed noise", noise=IMPLIED_NOISE) for own in (added, original)))
    hard = results(*(own.only(hardest_splits(added)) for own in (added, original)))
    return Study(
        explain(scored, causes.evidence(fixed, hard, bool(noise_percent))),
        added,
        compare(NAME, fixed, ()),
        compare(NAME, hard, ()),
        original,
        settings_of(protocol, count, test_cells, *added.problem.features.shape),
    )
