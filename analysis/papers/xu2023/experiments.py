"""Variants of Xu's methods. They may explain a miss, and never replace a scored row."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from analysis.features.dataset import Dataset
from analysis.features.phase_space import DELAY_VECTORS
from analysis.papers.xu2023.fits import baselines, inputs
from analysis.papers.xu2023.fits.hybrid import CODE_SCALING, TEXT_DROPOUT, TEXT_SCALING, Schedule
from analysis.papers.xu2023.fits.networks import (
    MEMBERS,
    MENDED,
    PLAIN_AVERAGE,
    RECORDED,
    RECURRENT,
    Plan,
)
from analysis.papers.xu2023.fits.queue import Fit, Wanted
from analysis.papers.xu2023.fits.scores import Errors, Method
from analysis.papers.xu2023.fits.selection import SELECTIONS
from analysis.papers.xu2023.settings import AVERAGES, BASELINES, HYBRID_ROWS

# How many times as long the two LSTMs are trained in one experiment.
LONGER = 3
SCALED_ROWS = ("Proposed", *AVERAGES, *(row for row in SELECTIONS if row not in HYBRID_ROWS))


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


def variant_plans(scored: Mapping[str, Plan], our_selection: list[str]) -> Wanted:
    """By the fields of ``Experiments``, but that ``readings`` holds the first two."""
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
    as_text = hybrid._replace(features=named, scaling=TEXT_SCALING, dropout=TEXT_DROPOUT)
    standardised, min_max = (
        {row: scored[row]._replace(local="", scaling=scaling) for row in SCALED_ROWS}
        for scaling in (CODE_SCALING, TEXT_SCALING)
    )
    pearson = standardised["Pearson"]
    longer = schedule._replace(recurrent_epochs=LONGER * schedule.recurrent_epochs)
    checked = [*product(RECURRENT, (MENDED, RECORDED)), ("NN-F", "")]
    return {
        "readings": {"text": as_text, "code": hybrid._replace(scaling=CODE_SCALING)},
        "single": single,
        "standardised": standardised,
        "min_max": min_max,
        "eliminations": {
            name: pearson._replace(features=tuple(n for n in pearson.features if n != name))
            for name in pearson.features
        },
        "recorded": {name: scored[name]._replace(local=RECORDED) for name in RECURRENT},
        "curves": {
            (name, form): scored[name]._replace(local=form, cross_validated=True)
            for name, form in checked
        },
        "longer": {name: scored[name]._replace(schedule=longer) for name in ("LSTM", "CNN-LSTM")},
    }


def baseline_variants(data: Dataset, seed: int) -> Wanted:
    target, vectors = inputs.training_target(data), data.table(DELAY_VECTORS)
    domain, mended = inputs.domain_features(data), inputs.domain_features(data, cleaned=True)
    return {
        "phase_space": {"grid": Fit(baselines.phase_space_sweep, (vectors, target))},
        "cleaned": {name: Fit(baselines.tuned, (name, mended, target, seed)) for name in BASELINES},
        "other_branch": {n: Fit(baselines.other_branch, (n, domain, target)) for n in BASELINES},
    }


def gather(
    results: Mapping[str, dict[Any, np.ndarray]], schedule: Schedule, catalogue: pd.DataFrame
) -> Experiments:
    """``results`` are those of the variants, and under ``scored`` those of the scored methods."""

    def errors(field: str) -> Errors:
        methods = {name: Method.as_code(own, schedule) for name, own in results[field].items()}
        return {name: method.mean_of_errors(catalogue) for name, method in methods.items()}

    hybrid, text, last = results["scored"]["Proposed"], results["readings"]["text"], -schedule.kept
    rescored = {
        "mean of predictions": Method.as_code(hybrid, schedule).errors(catalogue),
        "last snapshots": Method(hybrid[:, last:]).mean_of_errors(catalogue),
    }
    plain = results.keys() - {"scored", "readings", "single", "phase_space", "curves"}
    return Experiments(
        as_code=errors("readings")["code"],
        as_text=Method(text[:, last:]).errors(catalogue),
        single=errors("single") | rescored,
        phase_space=errors("phase_space")["grid"],
        curves=results["curves"],
        **{field: errors(field) for field in plain},
    )
