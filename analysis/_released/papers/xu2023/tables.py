from collections.abc import Mapping

import pandas as pd

from analysis.papers.xu2023.causes import published
from analysis.papers.xu2023.study import Study
from analysis.papers.xu2023.tables import beside_paper, towards_the_text


def beside_published(variants: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return beside_paper({"ours": variants})


def single_changes(study: Study) -> pd.DataFrame:
    """What following the code, and not the text, on one point alone does to the errors."""
    labels = ["Standardise (domain branch)", "Swap the slope (domain branch)"]
    labels += ["Drop nothing (domain branch)", "Average the errors", "Take the snapshots by name"]
    return -towards_the_text(study).set_axis(labels)
