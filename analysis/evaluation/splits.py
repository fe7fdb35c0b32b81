"""Ways to divide the cells into those that train a model and those that test it."""

import pandas as pd
from sklearn.model_selection import GroupKFold, train_test_split

from analysis.data.catalogue import EARLY_FAILURE
from analysis.evaluation.ranges import derive_seeds

GROUP_FOLDS = 5

# The ids of the training cells and of the test cells.
Fold = tuple[pd.Index, pd.Index]


def severson_split(catalogue: pd.DataFrame) -> dict[str, pd.Index]:
    """Cell ids of the training set and of each way that the test sets are reported."""
    cells = catalogue.groupby("split").groups
    return {
        "train": cells["train"],
        "primary": cells["primary"],
        "primary without b2c1": cells["primary"].drop(EARLY_FAILURE),
        "secondary": cells["secondary"],
    }


def random_splits(
    cells: pd.Index, test_count: int, seed: int, count: int, strata: pd.Series | None = None
) -> list[Fold]:
    """Seeded splits, each stratum shared out in proportion."""
    return [
        tuple(train_test_split(cells, test_size=test_count, random_state=state, stratify=strata))
        for state in derive_seeds(seed, count)
    ]


def group_folds(groups: pd.Series, seed: int, repeats: int) -> list[Fold]:
    """Repeated 5-fold cross-validation that keeps the cells of one group together."""
    count = min(GROUP_FOLDS, groups.nunique())
    return [
        (groups.index[train], groups.index[test])
        for state in derive_seeds(seed, repeats)
        for train, test in GroupKFold(count, shuffle=True, random_state=state).split(
            groups, groups=groups
        )
    ]


def batch_folds(catalogue: pd.DataFrame) -> list[Fold]:
    """Leave one batch out, in the order of the batches."""
    batches = catalogue.groupby("batch").groups.values()
    return [(catalogue.index.drop(cells), cells) for cells in batches]
