"""What only the released chapter calls."""

import pandas as pd

from analysis.features.dataset import Dataset
from analysis.papers.xiong2023.claims import CLAIMS
from analysis.papers.xiong2023.fits import COMPARED, Trials, quarter_folds, run_trials
from analysis.papers.xiong2023.study import reproduce, with_whole_lives
from analysis.papers.xiong2023.tables import correlation_study


def reruns(data: Dataset, seed: int = 0, quick: bool = False) -> dict[str, Trials]:
    """All five methods on the published split, with corrected lives, and on random splits."""
    study = reproduce(data, seed, quick)
    folds, lives = quarter_folds(study.cells, seed, quick), study.cells["cycle_life"]
    drawn = run_trials(study.indicators, lives, folds, COMPARED, seed, "Random splits")
    return {
        "As published": study.published_split,
        "Corrected lives": with_whole_lives(data, study, seed, quick),
        "Random splits": drawn,
    }


def how_often(trials: dict[str, Trials]) -> pd.DataFrame:
    counts = {name: [f"{h.sum()} of {len(h)}" for h in t.held()] for name, t in trials.items()}
    return pd.DataFrame(counts, pd.Index(CLAIMS, name="claim"))
