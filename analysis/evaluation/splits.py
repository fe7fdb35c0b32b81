"""Severson's fixed split of the cells."""

import pandas as pd

from analysis.data.catalogue import EARLY_FAILURE


def severson_split(catalogue: pd.DataFrame) -> dict[str, pd.Index]:
    """Cell ids of the training set and of each way that the test sets are reported."""
    cells = catalogue.groupby("split").groups
    return {
        "train": cells["train"],
        "primary": cells["primary"],
        "primary without b2c1": cells["primary"].drop(EARLY_FAILURE),
        "secondary": cells["secondary"],
    }
