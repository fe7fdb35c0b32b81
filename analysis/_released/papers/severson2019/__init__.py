"""An experiment that only the released chapter calls."""

import pandas as pd

from analysis.features.dataset import Dataset
from analysis.papers.severson2019 import experiments
from analysis.papers.severson2019.experiments import penalty_sweep, spike_experiment


def full_model_experiments(data: Dataset, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    """The tuned full model's errors under each suspected cause of its gap, below the paper's."""
    variants = experiments.full_model_variants(data, data.features())
    full = variants[experiments.AS_SCORED]
    kept = ("Without the loose-probe cells", "Without the temperature feature")
    chosen = {
        "As above": full,
        **{name: variants[name] for name in kept},
        "Without the resistance features": full.drop(columns=full.filter(like="resistance_")),
    }
    published = experiments.published_row("Full").to_frame("Published").T
    return pd.concat([published, experiments.typical_errors(data, chosen, seed, quick)])
