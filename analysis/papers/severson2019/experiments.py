"""What we tried besides the paper's protocol. None of it is scored, or used to choose a model."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from sklearn.linear_model import enet_path
from sklearn.model_selection import StratifiedKFold
from sklearn.preprocessing import StandardScaler

from analysis.caching.cache import cached
from analysis.data.cleaning import clean
from analysis.evaluation.ranges import derive_seeds
from analysis.evaluation.splits import severson_split
from analysis.features import sets
from analysis.features.curves import FIRST_CYCLE, log_magnitude
from analysis.features.dataset import Dataset
from analysis.features.defects import loose_thermocouples
from analysis.models.elastic_net import FOLDS, L1_RATIOS
from analysis.papers.severson2019.fits import (
    classifier_inputs,
    classify,
    features_of,
    fit_once,
    for_each_draw,
)
from analysis.papers.severson2019.tables import errors_by_row, published_row
from analysis.running.tasks import run_tasks

# These experiments need a typical fit, not a range.
EXPERIMENT_DRAWS, QUICK_EXPERIMENT_DRAWS = 3, 1
SWEPT_PENALTIES = np.geomspace(0.1, 1e-5, 25)
AS_SCORED = "As scored"
BATCH_MARK = "A mark for batch 2 in place of temperature"
# In Ah². A mended curve can equal its neighbour; measured pairs differ by far more than this.
_LEAST_VARIANCE = 1e-12


def typical_errors(
    data: Dataset, variants: dict[str, pd.DataFrame], seed: int, quick: bool
) -> pd.DataFrame:
    """For each table of features, the tuned net's median errors over a few draws of the folds."""
    seeds = derive_seeds(seed, QUICK_EXPERIMENT_DRAWS if quick else EXPERIMENT_DRAWS)
    rows = {}
    for name, features in variants.items():
        training = severson_split(data.catalogue)["train"].intersection(features.index)
        lives = data.catalogue.loc[training, "cycle_life"]
        fits = for_each_draw(fit_once, features, lives, seeds, name)
        rows[name] = errors_by_row(fits["predicted"], data.catalogue).median()
    return pd.DataFrame(rows).T


def with_and_without_spikes(data: Dataset, last_cycle: int, seed: int, quick: bool) -> pd.DataFrame:
    """The discharge model's errors with and without cleaning."""
    variants = {
        name: features_of(data, last_cycle, mended)[list(sets.SEVERSON_DISCHARGE)]
        for name, mended in (("Cleaned", True), ("Spikes left in", False))
    }
    return typical_errors(data, variants, seed, quick)


@cached
def sweep(features: pd.DataFrame, catalogue: pd.DataFrame) -> pd.DataFrame:
    """The errors at every penalty, which show what any tuning could have reached."""
    training = severson_split(catalogue)["train"].intersection(features.index)
    scaled = StandardScaler().set_output(transform="pandas").fit(features.loc[training])
    inputs = scaled.transform(features)
    log_life = np.log10(catalogue.loc[training, "cycle_life"])
    predictions = {}
    for l1_ratio in L1_RATIOS:
        penalties, weights, _ = enet_path(
            inputs.loc[training],
            log_life - log_life.mean(),
            l1_ratio=l1_ratio,
            alphas=SWEPT_PENALTIES,
            max_iter=100_000,
        )
        lives = 10 ** (inputs.to_numpy() @ weights + log_life.mean())
        predictions[l1_ratio] = pd.DataFrame(lives.T, penalties, inputs.index)
    return errors_by_row(pd.concat(predictions, names=["l1_ratio", "penalty"]), catalogue)


def largest_gaps_percent(errors: pd.DataFrame, model: str) -> pd.Series:
    """For each row of errors, how far its worst figure lies from the published one."""
    return 100 * (errors / published_row(model) - 1).abs().max(axis="columns")


def suspected_inputs(
    data: Dataset, features: pd.DataFrame, other_cleaning: Mapping[str, pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    """The full model's inputs under each suspicion of how the authors' differed."""
    full = sets.select(features, sets.SEVERSON_FULL).values
    no_temperature = full.drop(columns=full.filter(like="temperature_"))
    in_logs = {name: full[name].map(log_magnitude) for name in full if not name.startswith("log_")}
    return {
        AS_SCORED: full,
        **{name: table[full.columns] for name, table in other_cleaning.items()},
        "Without the loose-probe cells": full.drop(loose_thermocouples(features)),
        "Logarithms of every feature": full.assign(**in_logs),
        "Fade line over the last ten cycles": full.assign(
            fade_slope_ah_per_cycle=features["late_fade_slope_ah_per_cycle"],
            fade_intercept_ah=features["late_fade_intercept_ah"],
        ),
        "Without the temperature feature": no_temperature,
        BATCH_MARK: no_temperature.assign(batch_2=(data.catalogue["batch"] == 2).astype(float)),
    }


def best_cases(sweeps: dict[str, pd.DataFrame], model: str) -> pd.DataFrame:
    """How close each variant can come to the paper, at the penalty most favourable to it."""
    return pd.DataFrame(
        {
            name: {
                "Lowest training RMSE (cycles)": errors["RMSE train"].min(),
                "Lowest training MAPE (%)": errors["MAPE train"].min(),
                "Worst gap of the eight figures (%)": largest_gaps_percent(errors, model).min(),
            }
            for name, errors in sweeps.items()
        }
    ).T


def full_model_suspicions(data: Dataset, last_cycle: int, mend_faults: bool) -> pd.DataFrame:
    """``best_cases`` for each suspicion, which departs from this run in that alone."""
    cleaning = "Faulty readings left in" if mend_faults else "Faulty readings mended"
    other = {cleaning: features_of(data, last_cycle, not mend_faults)}
    inputs = suspected_inputs(data, features_of(data, last_cycle, mend_faults), other)
    return best_cases({name: sweep(own, data.catalogue) for name, own in inputs.items()}, "Full")


@cached
def errors_by_pair(data: Dataset, last_cycle: int, mend_faults: bool) -> pd.Series:
    """The variance model's mean error over both tests, without b2c1, for each pair of cycles."""
    cycles = np.arange(FIRST_CYCLE, last_cycle + 1)
    later, earlier = np.tril_indices(len(cycles), -1)
    rows = {}
    for name in data.catalogue.index:
        cell = clean(data.cells[name], last_cycle) if mend_faults else data.cells[name]
        # One covariance matrix gives the variance of every difference.
        spread = np.cov(cell.capacity_curves_ah.loc[cycles])
        variances = spread[later, later] + spread[earlier, earlier] - 2 * spread[later, earlier]
        rows[name] = np.log10(np.maximum(variances, _LEAST_VARIANCE))
    features, split = pd.DataFrame(rows).T, severson_split(data.catalogue)
    train, test = split["train"], split["primary without b2c1"].append(split["secondary"])
    log_life = np.log10(data.catalogue["cycle_life"])
    x, y = features - features.loc[train].mean(), log_life - log_life[train].mean()
    slopes = y[train] @ x.loc[train] / (x.loc[train] ** 2).sum()
    ratios = 10 ** (x.loc[test] * slopes).sub(y[test], axis="index")
    pairs = pd.MultiIndex.from_arrays([cycles[later], cycles[earlier]], names=["later", "earlier"])
    return 100 * (ratios - 1).abs().mean().set_axis(pairs)


def halves_of_batches(data: Dataset, mend_faults: bool, seed: int) -> pd.DataFrame:
    """Each classifier's cross-validated error, in %, at splitting one batch at its median life."""
    errors: dict[str, dict[str, float]] = {}
    for batch, lives in data.catalogue.groupby("batch")["cycle_life"]:
        is_short = lives < lives.median()
        folds = list(StratifiedKFold(FOLDS, shuffle=True, random_state=seed).split(lives, is_short))
        own = errors[f"Batch {batch} ({len(lives)} cells)"] = {}
        for name, features in classifier_inputs(data, mend_faults).items():
            calls = [(features.loc[lives.index], is_short.iloc[kept], seed) for kept, _ in folds]
            answers = zip(run_tasks(classify, calls, name), folds, strict=True)
            held_out = pd.concat(said.iloc[left_out] for said, (_, left_out) in answers)
            own[name] = 100 * held_out.ne(is_short).mean()
    return pd.DataFrame(errors)
