"""Severson's protocol, run and compared with its table and its claims."""

from dataclasses import dataclass

import pandas as pd

from analysis.caching.cache import cached
from analysis.evaluation.ranges import derive_seeds
from analysis.evaluation.splits import severson_split
from analysis.features import sets
from analysis.features.curves import PREDICTION_CYCLE
from analysis.features.dataset import Dataset
from analysis.papers.causes import explain
from analysis.papers.choices import Setting
from analysis.papers.comparison import Comparison, Reproduced, compare
from analysis.papers.severson2019 import causes, claims
from analysis.papers.severson2019.experiments import sweep
from analysis.papers.severson2019.fits import (
    classifier_inputs,
    classify,
    features_of,
    fit_once,
    for_each_draw,
)
from analysis.papers.severson2019.settings import (
    CLASSIFIER_DRAWS,
    FOLD_DRAWS,
    MODELS,
    NAME,
    QUICK_FOLD_DRAWS,
    SHORT_UNDER_CYCLES,
    settings_of,
)
from analysis.papers.severson2019.tables import (
    BATCH_RULE,
    BOTH_TESTS,
    errors_by_row,
    sorting_errors,
)


@dataclass(frozen=True)
class Study:
    """The paper's protocol, run. All but the first three are by model.

    Attributes:
        comparison: Its table and its claims, judged.
        settings: What this run used.
        fold_draws: How often each net was tuned.
        errors: The eight errors, as medians over those draws.
        predictions: Each cell's life, likewise.
        weights: Each standardised feature's weight, likewise.
        sweeps: The eight errors at every penalty.
        said_short: Whether each cell is called short-lived, in the draw of median test error.
    """

    comparison: Comparison
    settings: tuple[Setting, ...]
    fold_draws: int
    errors: pd.DataFrame
    predictions: dict[str, pd.Series]
    weights: pd.DataFrame
    sweeps: dict[str, pd.DataFrame]
    said_short: pd.DataFrame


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
    fits = {m: for_each_draw(fit_once, inputs[m].values, lives, seeds, m) for m in MODELS}
    predictions = {model: own["predicted"] for model, own in fits.items()}
    guess = {claims.GUESS: pd.DataFrame(lives.mean(), [0], catalogue.index)}
    errors = {model: errors_by_row(own, catalogue) for model, own in (guess | predictions).items()}

    is_short = lives < SHORT_UNDER_CYCLES
    answers = {
        name: for_each_draw(classify, own, is_short, seeds[:CLASSIFIER_DRAWS], name)
        for name, own in classifier_inputs(data, mend_faults).items()
    }
    answers[BATCH_RULE] = pd.DataFrame([(catalogue["batch"] == 2).rename(0)])
    sorting = {name: sorting_errors(own, catalogue) for name, own in answers.items()}

    notes = {"Variance": "The variance model is fitted without a penalty."}
    results = {m: Reproduced(errors[m], inputs[m].lacking, notes.get(m, "")) for m in MODELS}
    lacking = inputs["Full"].lacking
    tested = claims.tested(errors, sorting, lacking, last_cycle)
    finding = claims.finding(errors, sorting, last_cycle)
    comparison = compare(NAME, results, tested, finding, claims.headline(errors))
    sweeps = {model: sweep(inputs[model].values, catalogue) for model in causes.SECTIONS}
    middle = {
        name: answers[name].iloc[own[BOTH_TESTS].argsort(kind="stable")[len(own) // 2]]
        for name, own in sorting.items()
    }
    return Study(
        explain(comparison, causes.evidence(sweeps)),
        settings_of(len(seeds), last_cycle, mend_faults, has_integral=not lacking),
        len(seeds),
        pd.DataFrame({model: own.median() for model, own in errors.items()}).T,
        {model: own.median() for model, own in predictions.items()},
        pd.DataFrame({model: own["weights"].median() for model, own in fits.items()}),
        sweeps,
        pd.DataFrame(middle).T,
    )
