"""Experiments as the released chapters call them, all at cycle 100."""

import pandas as pd

from analysis._released.papers.severson2019.experiments import (
    full_model_variants,
    penalty_sweep,
    spike_experiment,
)
from analysis.features.dataset import Dataset
from analysis.papers.severson2019.experiments import AS_SCORED, typical_errors
from analysis.papers.severson2019.tables import published_row


def full_model_experiments(data: Dataset, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    """The tuned full model's errors under each suspected cause of its gap, below the paper's."""
    variants = full_model_variants(data, data.features())
    full = variants[AS_SCORED]
    kept = ("Without the loose-probe cells", "Without the temperature feature")
    chosen = {
        "As above": full,
        **{name: variants[name] for name in kept},
        "Without the resistance features": full.drop(columns=full.filter(like="resistance_")),
    }
    published = published_row("Full").to_frame("Published").T
    return pd.concat([published, typical_errors(data, chosen, seed, quick)])
