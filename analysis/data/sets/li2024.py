"""225 NMC pouch cells of Li, Zhou, Thelen, Howey and Hu (2024), known only by their features.

The features are the authors' data, so they stay out of the bundled store.
"""

from pathlib import Path

import pandas as pd

from analysis.data.sets.registry import CellSet, Credit, folder_holding, listed_files, verify

NAME = "li2024"
CREDIT = Credit(
    "225 NMC cells, as their authors' features",
    "Li, Zhou, Thelen, Howey and Hu (2024)",
    "10.1016/j.xcrp.2024.101891",
    "tingkai-li/early-prediction-varying-usage-data (CC0)",
)
FILES = listed_files(NAME)
SPLITS = ("training", "test_in", "test_out")
PUBLISHED_ERRORS_PERCENT = {"test_in": 15.1, "test_out": 21.8}
# The catalogue's columns that are not features.
FACTS = ("split", "twins", "life_weeks")


def load(folder: str | Path | None = None) -> CellSet | None:
    """Return a set with no curves, whose catalogue has ``FACTS`` and then the features.

    The features keep the authors' names. Those that end in ``_3_0`` compare week 3 with week 0;
    the last five are Severson's statistics of ΔQ(V), and the first capacity.
    """
    if (home := folder_holding(NAME, folder)) is None:
        return None
    verify(NAME, home)

    def table(name: str) -> pd.DataFrame:
        return pd.read_csv(home / NAME / f"{name}.csv", index_col="Cell").rename_axis("cell")

    cells = pd.concat([table(split).assign(split=split) for split in SPLITS])
    cells = cells.join(table("feature_discharge_all").drop(columns=["Group", "Lifetime"]))
    cells = cells.rename(columns={"Group": "twins", "Lifetime": "life_weeks"})
    return CellSet(NAME, cells[[*FACTS, *cells.columns.drop(list(FACTS))]], {})
