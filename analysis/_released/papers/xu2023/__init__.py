"""What only the chapter of release 0.1.0 calls."""

import numpy as np
import pandas as pd

from analysis.features.dataset import Dataset, load_dataset
from analysis.papers.xu2023.fits import baselines
from analysis.papers.xu2023.fits.inputs import PUBLISHED_EIGHT, domain_features, training_target
from analysis.papers.xu2023.fits.queue import run_all
from analysis.papers.xu2023.fits.scores import Method, errors_of
from analysis.papers.xu2023.study import Study
from analysis.papers.xu2023.tables import deviations


def departures(study: Study, catalogue: pd.DataFrame) -> pd.DataFrame:
    """The hybrid on our rerun selection, as that release proposed it, and on the paper's eight."""
    hybrid = study.plans["Proposed"]
    plans = {
        "Proposed": hybrid._replace(features=tuple(study.subsets["Spearman + RFE"])),
        "Published eight": hybrid._replace(features=PUBLISHED_EIGHT),
        "Published eight, swapped slope": hybrid,
    }
    results = run_all(load_dataset(), {"": plans}, study.seed, brief=False)[""]
    rows = {}
    for name, own in results.items():
        method = Method.as_code(own, study.schedule)
        rows[name, "predictions"] = method.errors(catalogue).mean()
        rows[name, "errors"] = method.mean_of_errors(catalogue).mean()
    return pd.DataFrame(rows).T.rename_axis(["features", "averaging"])


def longer_averaging(study: Study, catalogue: pd.DataFrame) -> pd.Series:
    """Errors of the mean of every seed's last network: averaging with fully trained members."""
    return errors_of(np.mean(study.methods["Proposed"].log_lives[:, -1], axis=0), catalogue)


def uncleaned_discharge_model(data: Dataset, seed: int = 0) -> pd.Series:
    domain, target = domain_features(data), training_target(data)
    return errors_of(baselines.tuned("Elastic-D", domain, target, seed), data.catalogue)
