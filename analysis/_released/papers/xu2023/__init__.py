"""What only the released chapter still calls."""

import numpy as np
import pandas as pd

from analysis.features.dataset import Dataset
from analysis.papers.xu2023.experiments import mean_of_errors
from analysis.papers.xu2023.fits import baselines, inputs
from analysis.papers.xu2023.fits.scores import errors_of
from analysis.papers.xu2023.study import Study
from analysis.papers.xu2023.tables import deviations


def departures(study: Study, catalogue: pd.DataFrame) -> pd.DataFrame:
    """Mean errors as the paper describes its method, and as its released code runs."""
    rows = {}
    for name in ("Proposed", "Published eight", "Published eight, swapped slope"):
        rows[name, "predictions"] = study.errors[name].mean()
        rows[name, "errors"] = mean_of_errors(study.methods[name], catalogue).mean()
    return pd.DataFrame(rows).T.rename_axis(["features", "averaging"])


def longer_averaging(study: Study, catalogue: pd.DataFrame) -> pd.Series:
    """Errors of the mean of every seed's last network: averaging with fully trained members."""
    return errors_of(np.mean(study.methods["Proposed"].log_lives[:, -1], axis=0), catalogue)


def uncleaned_discharge_model(data: Dataset, seed: int = 0) -> pd.Series:
    domain, target = inputs.domain_features(data), inputs.training_target(data)
    return errors_of(baselines.tuned("Elastic-D", domain, target, seed), data.catalogue)
