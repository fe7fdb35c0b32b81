"""Variants of Xu's methods. They may explain a miss, and never replace a scored row."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analysis.features.dataset import Dataset
from analysis.features.phase_space import DELAY_VECTORS
from analysis.papers.xu2023.fits import baselines, inputs, networks
from analysis.papers.xu2023.fits.plans import Plan
from analysis.papers.xu2023.fits.queue import Fit
from analysis.papers.xu2023.fits.scores import Method, errors_of_each
from analysis.papers.xu2023.fits.selection import PUBLISHED_EIGHT
from analysis.papers.xu2023.settings import AVERAGES, BASELINES, CODE_SCALING, TEXT_SCALING

Errors = dict[str, pd.DataFrame]
MENDED, RECORDED = "mended, standardised", "as recorded, scaled to 0–1"


@dataclass(frozen=True)
class Experiments:
    """Each table of errors has a row for each seed.

    Attributes:
        code_hybrid: The hybrid with the released code's scaling and its swapped slope.
        as_code: Its errors, scored as the code scores them.
        single: The errors with one setting changed, by a short name for that setting.
        standardised: Rows of Tables III and IV, by the domain branch on standardised features.
        eliminations: The same for Pearson's features without each one in turn.
        other_branch: The baselines with the released script's other settings.
        cleaned: The baselines on cleaned features, and tuned.
        recorded: The recurrent networks on the hybrid's own local features.
        phase_space: PSR-SVR at each setting of its grid.
        curves: ``networks.learning_curve`` by network and inputs.
    """

    code_hybrid: Method
    as_code: pd.DataFrame
    single: Errors
    standardised: Errors
    eliminations: Errors
    other_branch: Errors
    cleaned: Errors
    recorded: Errors
    phase_space: pd.DataFrame
    curves: dict[tuple[str, str], np.ndarray]


def kept_by_name(cycles: int, cycle_epochs: int) -> list[int]:
    """The snapshots, from 0, that the code keeps: it sorts their files by name, not by epoch."""
    by_name = sorted(range(cycles), key=lambda index: f"{(index + 1) * cycle_epochs:03d}.")
    return sorted(by_name[cycles - max(cycles // 2, 1) :])


def with_codes_snapshots(method: Method, schedule: networks.Schedule) -> Method:
    assert method.discarded is not None
    every = np.concatenate([method.discarded, method.log_lives], axis=1)
    return Method(every[:, kept_by_name(schedule.cycles, schedule.cycle_epochs)])


def mean_of_errors(method: Method, catalogue: pd.DataFrame) -> pd.DataFrame:
    """A row for each seed, whose snapshots are each scored alone."""
    return pd.DataFrame([errors_of_each(run, catalogue).mean() for run in method.log_lives])


def _variant_plans(
    data: Dataset, scored: Mapping[str, Plan], subsets: Mapping[str, list[str]]
) -> dict[tuple[str, str], Plan]:
    """Keyed by the field of ``Experiments`` and the name within it."""
    hybrid, branch = scored["Proposed"], scored["NN-C"]
    domain, schedule = inputs.domain_features(data), hybrid.schedule
    swapped = inputs.with_swapped_slope(domain)[list(PUBLISHED_EIGHT)]
    local, standard = scored["CNN"].inputs, branch._replace(scaling=CODE_SCALING)
    plans = {
        ("code", ""): hybrid._replace(inputs=local.join(swapped), scaling=CODE_SCALING),
        ("single", "mended curves"): hybrid._replace(
            inputs=scored["LSTM"].inputs.join(branch.inputs), schedule=schedule._replace(seeds=1)
        ),
        ("single", TEXT_SCALING): branch._replace(scaling=TEXT_SCALING),
        ("single", CODE_SCALING): standard,
        ("single", "swapped slope"): branch._replace(inputs=swapped),
        ("single", "our selection"): branch._replace(inputs=domain[subsets["Spearman + RFE"]]),
        ("single", "short members"): branch._replace(recipe="plain average"),
        ("single", "long members"): branch._replace(
            recipe="plain average",
            schedule=schedule._replace(cycles=networks.MEMBERS * schedule.cycles),
        ),
    }
    for row, recipe in AVERAGES.items():
        plans["standardised", row] = standard._replace(recipe=recipe)
    for row in (row for row in subsets if row in scored):
        plans["standardised", row] = standard._replace(inputs=domain[subsets[row]])
    pearson = domain[subsets["Pearson"]]
    for name in pearson:
        plans["eliminations", name] = standard._replace(inputs=pearson.drop(columns=name))
    for name in networks.RECURRENT:
        plans["recorded", name] = scored[name]._replace(inputs=local, scaling=TEXT_SCALING)
    return plans


def variant_fits(
    data: Dataset, scored: Mapping[str, Plan], subsets: Mapping[str, list[str]], seed: int
) -> dict[tuple[str, Any], Fit]:
    """Keyed as the variants' plans are. ``scored`` holds the plans of the scored networks."""
    target, plans = inputs.training_target(data), _variant_plans(data, scored, subsets)
    wanted: dict[tuple[str, Any], Fit] = {key: p.training(target, seed) for key, p in plans.items()}
    checked = {(name, MENDED): scored[name] for name in (*networks.RECURRENT, "NN-F")}
    checked |= {(name, RECORDED): plans["recorded", name] for name in networks.RECURRENT}
    for (name, form), plan in checked.items():
        arguments = (name, plan.inputs, target, plan.schedule, seed, plan.scaling)
        wanted["curves", (name, form)] = Fit(networks.learning_curve, arguments, plan.architecture)
    domain, mended = inputs.domain_features(data), inputs.domain_features(data, cleaned=True)
    for name in BASELINES:
        wanted["cleaned", name] = Fit(baselines.tuned, (name, mended, target, seed))
        wanted["other_branch", name] = Fit(baselines.other_branch, (name, domain, target))
    vectors = data.table(DELAY_VECTORS)
    return wanted | {("phase_space", ""): Fit(baselines.phase_space_sweep, (vectors, target))}


def gather(
    results: Mapping[tuple[str, Any], Any],
    hybrid: Method,
    schedule: networks.Schedule,
    catalogue: pd.DataFrame,
) -> Experiments:
    """``results`` are those of ``variant_fits``, and ``hybrid`` is the scored network."""

    def group(field: str) -> dict[Any, Any]:
        return {name: result for (own, name), result in results.items() if own == field}

    def trained(field: str) -> Errors:
        return {name: method.errors(catalogue) for name, method in group(field).items()}

    def shallow(field: str) -> Errors:
        return {name: errors_of_each(one[None], catalogue) for name, one in group(field).items()}

    code_hybrid = results["code", ""]
    return Experiments(
        code_hybrid,
        mean_of_errors(with_codes_snapshots(code_hybrid, schedule), catalogue),
        trained("single")
        | {"mean of errors": mean_of_errors(hybrid, catalogue)}
        | {"snapshots by name": with_codes_snapshots(hybrid, schedule).errors(catalogue)},
        trained("standardised"),
        trained("eliminations"),
        shallow("other_branch"),
        shallow("cleaned"),
        trained("recorded"),
        errors_of_each(results["phase_space", ""], catalogue),
        group("curves"),
    )
