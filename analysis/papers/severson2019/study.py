"""Severson et al. (2019): elastic nets on three sets of features."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

from analysis.caching.cache import cached
from analysis.evaluation.ranges import derive_seeds
from analysis.evaluation.splits import severson_split
from analysis.features import scalars, sets
from analysis.features.curves import PREDICTION_CYCLE
from analysis.features.dataset import Dataset
from analysis.features.table import FeatureTable
from analysis.papers.comparison import Comparison, Reproduced, compare
from analysis.papers.severson2019 import causes, claims
from analysis.papers.severson2019.experiments import sweep
from analysis.papers.severson2019.fits import fit_repeatedly
from analysis.papers.severson2019.settings import FOLD_DRAWS, MODELS, NAME, QUICK_FOLD_DRAWS
from analysis.papers.severson2019.tables import errors_by_row, errors_of


@dataclass(frozen=True)
class Study:
    """``errors``, ``predictions`` and ``weights`` are medians over the draws of the folds."""

    comparison: Comparison
    fold_draws: int
    errors: pd.DataFrame
    predictions: dict[str, pd.Series]
    weights: pd.DataFrame
    sweeps: dict[str, pd.DataFrame]


def features_of(
    data: Dataset, last_cycle: int = PREDICTION_CYCLE, mend_faults: bool = True
) -> pd.DataFrame:
    """Only the features of cycle 100 are bundled; any other needs the measurements."""
    table = scalars.SCALARS if mend_faults else scalars.UNCLEANED_SCALARS
    if last_cycle != PREDICTION_CYCLE:
        compute = scalars.scalar_features if mend_faults else scalars.features_as_given
        table = FeatureTable(f"up to cycle {last_cycle}", partial(compute, last_cycle=last_cycle))
    return data.table(table)


@cached
def reproduce(
    data: Dataset,
    seed: int = 0,
    quick: bool = False,
    fold_draws: int | None = None,
    last_cycle: int = PREDICTION_CYCLE,
    mend_faults: bool = True,
) -> Study:
    catalogue, features = data.catalogue, features_of(data, last_cycle, mend_faults)
    lives = catalogue.loc[severson_split(catalogue)["train"], "cycle_life"]
    seeds = derive_seeds(seed, fold_draws or (QUICK_FOLD_DRAWS if quick else FOLD_DRAWS))
    inputs = {model: sets.select(features, names) for model, names in MODELS.items()}
    # The variance model has no penalty, and so no folds to draw.
    fits = {
        model: fit_repeatedly(values, lives, seeds[:1] if model == "Variance" else seeds, model)
        for model, (values, _) in inputs.items()
    }
    predictions = {model: pd.DataFrame([fit.predicted for fit in fits[model]]) for model in MODELS}
    weights = {model: pd.DataFrame([fit.weights for fit in fits[model]]) for model in MODELS}
    errors = {model: errors_by_row(table, catalogue) for model, table in predictions.items()}
    baseline = errors_of(pd.Series(lives.mean(), catalogue.index), catalogue)
    medians = pd.DataFrame({"Predict the mean": baseline} | _medians(errors)).T

    notes = {"Variance": "The variance model is fitted without a penalty."}
    results = {
        (1, model, column): Reproduced(values, inputs[model].lacking, notes.get(model, ""))
        for model in MODELS
        for column, values in errors[model].items()
    }
    tested = claims.claims(errors, baseline, inputs["Full"].lacking)
    comparison = compare(NAME, results, tested, claims.finding(medians))
    sweeps = {model: sweep(inputs[model].values, catalogue) for model in ("Discharge", "Full")}
    return Study(
        comparison.explained(causes.explanations(comparison, sweeps)),
        len(seeds),
        medians,
        _medians(predictions),
        pd.DataFrame(_medians(weights)),
        sweeps,
    )


def _medians(tables: dict[str, pd.DataFrame]) -> dict[str, pd.Series]:
    return {model: table.median() for model, table in tables.items()}
