from collections.abc import Collection

import pandas as pd

from analysis._released.papers.zhang2023.causes import section_of
from analysis.papers.comparison import Comparison
from analysis.papers.zhang2023.tables import runs_beside


def variants_beside(comparison: Comparison, variants: Collection[str]) -> pd.DataFrame:
    table = runs_beside(comparison, section_of(comparison, variants))
    return table.loc[["The paper", "As scored", *variants]]
