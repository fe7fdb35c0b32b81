"""How much the earliest cycles know: every pair of them, and the first five within one batch."""

import numpy as np
import pandas as pd
from sklearn.model_selection import StratifiedKFold

from analysis.caching.cache import cached
from analysis.data.cleaning import clean
from analysis.evaluation.splits import severson_split
from analysis.features.curves import FIRST_CYCLE
from analysis.features.dataset import Dataset
from analysis.models.elastic_net import FOLDS
from analysis.papers.severson2019.fits import classifier_inputs, classify
from analysis.running.tasks import run_tasks

# In Ah². A mended curve can equal its neighbour; measured pairs differ by far more than this.
_LEAST_VARIANCE = 1e-12


@cached
def errors_by_pair(data: Dataset, last_cycle: int, mend_faults: bool) -> pd.Series:
    """The variance model's mean error over both tests, without b2c1, for each pair of cycles."""
    cycles = np.arange(FIRST_CYCLE, last_cycle + 1)
    later, earlier = np.tril_indices(len(cycles), -1)
    rows = {}
    for name in data.catalogue.index:
        cell = clean(data.cells[name], last_cycle) if mend_faults else data.cells[name]
        # One covariance matrix gives the variance of every difference.
        spread = np.cov(cell.capacity_curves_ah.loc[cycles])
        variances = spread[later, later] + spread[earlier, earlier] - 2 * spread[later, earlier]
        rows[name] = np.log10(np.maximum(variances, _LEAST_VARIANCE))
    features, split = pd.DataFrame(rows).T, severson_split(data.catalogue)
    train, test = split["train"], split["primary without b2c1"].append(split["secondary"])
    log_life = np.log10(data.catalogue["cycle_life"])
    x, y = features - features.loc[train].mean(), log_life - log_life[train].mean()
    slopes = y[train] @ x.loc[train] / (x.loc[train] ** 2).sum()
    ratios = 10 ** (x.loc[test] * slopes).sub(y[test], axis="index")
    pairs = pd.MultiIndex.from_arrays([cycles[later], cycles[earlier]], names=["later", "earlier"])
    return 100 * (ratios - 1).abs().mean().set_axis(pairs)


def halves_of_batches(data: Dataset, mend_faults: bool, seed: int) -> pd.DataFrame:
    """Each classifier's cross-validated error, in %, at splitting one batch at its median life."""
    errors: dict[str, dict[str, float]] = {}
    for batch, lives in data.catalogue.groupby("batch")["cycle_life"]:
        is_short = lives < lives.median()
        folds = list(StratifiedKFold(FOLDS, shuffle=True, random_state=seed).split(lives, is_short))
        own = errors[f"Batch {batch} ({len(lives)} cells)"] = {}
        for name, features in classifier_inputs(data, mend_faults).items():
            calls = [(features.loc[lives.index], is_short.iloc[kept], seed) for kept, _ in folds]
            answers = zip(run_tasks(classify, calls, name), folds, strict=True)
            held_out = pd.concat(said.iloc[left_out] for said, (_, left_out) in answers)
            own[name] = 100 * held_out.ne(is_short).mean()
    return pd.DataFrame(errors)
