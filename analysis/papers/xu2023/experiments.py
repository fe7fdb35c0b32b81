"""Variants of Xu's methods. They may explain a miss, and never replace a scored row."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analysis.features.dataset import Dataset
from analysis.features.phase_space import DELAY_VECTORS
from analysis.papers.xu2023.fits import baselines, inputs
from analysis.papers.xu2023.fits.hybrid import CODE_SCALING, TEXT_DROPOUT, TEXT_SCALING
from analysis.papers.xu2023.fits.networks import (
    MEMBERS,
    MENDED,
    PLAIN_AVERAGE,
    RECORDED,
    RECURRENT,
    Plan,
)
from analysis.papers.xu2023.fits.queue import Fit
from analysis.papers.xu2023.fits.scores import Errors, Method, errors_of_each
from analysis.papers.xu2023.fits.selection import SELECTIONS
from analysis.papers.xu2023.settings import AVERAGES, BASELINES, HYBRID_ROWS

# How many times as long the two LSTMs are trained in one experiment.
LONGER = 3
SCALED_ROWS = ("Proposed", *AVERAGES, *(row for row in SELECTIONS if row not in HYBRID_ROWS))

# A field of ``Experiments``, and a name within it.
Key = tuple[str, Any]


@dataclass(frozen=True)
class Experiments:
    """Each table of errors has a row for each seed.

    Attributes:
        as_code: The hybrid as the released code runs and scores it, whatever this run scores.
        as_text: The hybrid as the paper's text has it.
        single: The errors with one setting changed, by a short name for that setting.
        standardised: ``SCALED_ROWS`` by the domain branch alone, under the code's scaling.
        min_max: The same under the text's.
        eliminations: That branch on Pearson's features, standardised, without each in turn.
        other_branch: The baselines with the released script's other settings.
        cleaned: The baselines on cleaned features, and tuned.
        recorded: The recurrent networks on the hybrid's own local features.
        longer: The two LSTMs, trained ``LONGER`` times as long.
        phase_space: PSR-SVR, with a row for each setting of its grid.
        curves: ``networks.learning_curve`` by network and form of the local features.
    """

    as_code: pd.DataFrame
    as_text: pd.DataFrame
    single: Errors
    standardised: Errors
    min_max: Errors
    eliminations: Errors
    other_branch: Errors
    cleaned: Errors
    recorded: Errors
    longer: Errors
    phase_space: pd.DataFrame
    curves: dict[tuple[str, str], np.ndarray]


def variant_plans(scored: Mapping[str, Plan], our_selection: list[str]) -> dict[Key, Plan]:
    hybrid, branch = scored["Proposed"], scored["NN-C"]
    schedule, named = hybrid.schedule, inputs.PUBLISHED_EIGHT
    average = branch._replace(recipe=PLAIN_AVERAGE)
    single = {
        "mended curves": hybrid._replace(local=MENDED, schedule=schedule._replace(seeds=1)),
        "true slope": branch._replace(features=named),
        "dropout": branch._replace(dropout=TEXT_DROPOUT),
        "our selection": branch._replace(features=tuple(our_selection)),
        "short members": average,
        "long members": average._replace(
            schedule=schedule._replace(cycles=MEMBERS * schedule.cycles)
        ),
    }
    plans: dict[Key, Plan] = {
        ("as_text", ""): hybrid._replace(
            features=named, scaling=TEXT_SCALING, dropout=TEXT_DROPOUT
        ),
        ("as_code", ""): hybrid._replace(scaling=CODE_SCALING),
        **{("single", name): plan for name, plan in single.items()},
    }
    for row in SCALED_ROWS:
        plans["standardised", row] = scored[row]._replace(local="", scaling=CODE_SCALING)
        plans["min_max", row] = scored[row]._replace(local="", scaling=TEXT_SCALING)
    pearson = plans["standardised", "Pearson"]
    for name in pearson.features:
        others = tuple(other for other in pearson.features if other != name)
        plans["eliminations", name] = pearson._replace(features=others)
    for name in RECURRENT:
        plans["recorded", name] = scored[name]._replace(local=RECORDED)
        for form in (MENDED, RECORDED):
            plans["curves", (name, form)] = scored[name]._replace(local=form, cross_validated=True)
    longer = schedule._replace(recurrent_epochs=LONGER * schedule.recurrent_epochs)
    for name in ("LSTM", "CNN-LSTM"):
        plans["longer", name] = scored[name]._replace(schedule=longer)
    return plans | {("curves", ("NN-F", "")): scored["NN-F"]._replace(cross_validated=True)}


def baseline_variants(data: Dataset, seed: int) -> dict[Key, Fit]:
    target, vectors = inputs.training_target(data), data.table(DELAY_VECTORS)
    domain, mended = inputs.domain_features(data), inputs.domain_features(data, cleaned=True)
    wanted = {("phase_space", ""): Fit(baselines.phase_space_sweep, (vectors, target))}
    for name in BASELINES:
        wanted["cleaned", name] = Fit(baselines.tuned, (name, mended, target, seed))
        wanted["other_branch", name] = Fit(baselines.other_branch, (name, domain, target))
    return wanted


def gather(
    results: Mapping[Any, np.ndarray],
    plans: Mapping[Key, Plan],
    hybrid: Plan,
    catalogue: pd.DataFrame,
) -> Experiments:
    """``results`` are keyed by plan, and as ``baseline_variants`` is. ``hybrid`` is scored."""

    def networks(field: str) -> Errors:
        own = {name: plan for (group, name), plan in plans.items() if group == field}
        return {
            name: Method.as_code(results[plan], plan.schedule).mean_of_errors(catalogue)
            for name, plan in own.items()
        }

    def shallow(field: str) -> Errors:
        return {name: errors_of_each(results[field, name][None], catalogue) for name in BASELINES}

    def last_snapshots(plan: Plan) -> Method:
        return Method(results[plan][:, -plan.schedule.kept :])

    rescored = {
        "mean of predictions": Method.as_code(results[hybrid], hybrid.schedule).errors(catalogue),
        "last snapshots": last_snapshots(hybrid).mean_of_errors(catalogue),
    }
    by_plan = ("standardised", "min_max", "eliminations", "recorded", "longer")
    return Experiments(
        as_code=networks("as_code")[""],
        as_text=last_snapshots(plans["as_text", ""]).errors(catalogue),
        single=networks("single") | rescored,
        other_branch=shallow("other_branch"),
        cleaned=shallow("cleaned"),
        phase_space=errors_of_each(results["phase_space", ""], catalogue),
        curves={name: results[plan] for (group, name), plan in plans.items() if group == "curves"},
        **{field: networks(field) for field in by_plan},
    )
