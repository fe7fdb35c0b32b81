"""Every method in Xu's tables and in its ablation, as it is scored."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.evaluation.ranges import derive_seeds
from analysis.features.dataset import Dataset
from analysis.features.per_cycle import CYCLES
from analysis.features.phase_space import DELAY_VECTORS
from analysis.papers.xu2023.fits import baselines, inputs, networks
from analysis.papers.xu2023.fits.networks import RECURRENT, Schedule
from analysis.papers.xu2023.fits.queue import Fit
from analysis.papers.xu2023.fits.scores import Method
from analysis.papers.xu2023.fits.selection import PUBLISHED_EIGHT
from analysis.papers.xu2023.settings import AVERAGES, BASELINES, CODE_SCALING, HYBRID_ROWS

_NO_TIME_SERIES = "The authors built this method on time series, and ours reads values per cycle."


class Plan(NamedTuple):
    """A network to train with each seed. ``recipe`` is one that ``networks.train`` knows."""

    recipe: str
    inputs: pd.DataFrame
    schedule: networks.Schedule
    scaling: str
    lacking: str = ""

    @property
    def architecture(self) -> str:
        if self.recipe in networks.RECURRENT:
            return self.recipe
        local_columns = networks.channel_count(self.inputs) * len(CYCLES)
        if not local_columns:
            return "domain"
        return "local" if local_columns == self.inputs.shape[1] else "hybrid"

    def training(self, target: pd.Series, seed: int) -> Fit:
        """The fit that gives this plan's ``Method``."""
        return Fit(_trained, (self, target, seed), self.architecture)


def _trained(plan: Plan, target: pd.Series, seed: int) -> Method:
    seeds, kept = derive_seeds(seed, plan.schedule.seeds), plan.schedule.kept
    every = networks.train(plan.recipe, plan.inputs, target, plan.schedule, seeds, plan.scaling)
    return Method(every[:, -kept:], plan.lacking, every[:, :-kept])


def network_plans(
    data: Dataset, subsets: dict[str, list[str]], schedule: Schedule, scaling: str
) -> dict[str, Plan]:
    """The slowest come first. ``subsets`` holds the features of each row of Table IV."""
    local, lacking = inputs.local_features(data)
    domain = inputs.domain_features(data)
    eight = domain[list(PUBLISHED_EIGHT)]
    hybrid = Plan("snapshots", local.join(eight), schedule, scaling, lacking)
    plans = {"Proposed": hybrid}
    for row, subset in subsets.items():
        if row not in HYBRID_ROWS:
            plans[row] = hybrid._replace(inputs=local.join(domain[subset]))
    plans |= {row: hybrid._replace(recipe=recipe) for row, recipe in AVERAGES.items()}
    plans["CNN"] = hybrid._replace(inputs=local)
    mended = inputs.local_features(data, cleaned=True).values
    for name in RECURRENT:
        missing = _NO_TIME_SERIES if name == "GRU-RNN" else lacking
        plans[name] = Plan(name, mended, schedule, "standard", missing)
    plans["NN-C"] = Plan("snapshots", eight, schedule, scaling)
    plans["NN-F"] = Plan("snapshots", domain[list(inputs.FULL_SET)], schedule, CODE_SCALING)
    return plans


def scored_fits(data: Dataset, plans: dict[str, Plan], seed: int) -> dict[str, Fit]:
    """The fit that gives each ``Method``: the networks of ``plans``, and then the others."""
    domain, target = inputs.domain_features(data), inputs.training_target(data)
    seeds = derive_seeds(seed, plans["Proposed"].schedule.seeds)
    return {
        **{name: plan.training(target, seed) for name, plan in plans.items()},
        **{name: Fit(_baseline, (name, domain, target)) for name in BASELINES},
        "PSR-SVR": Fit(_phase_space, (data.table(DELAY_VECTORS), target, seeds)),
    }


def _baseline(name: str, domain: pd.DataFrame, target: pd.Series) -> Method:
    return Method(baselines.as_released(name, domain, target)[None, None])


def _phase_space(vectors: pd.DataFrame, target: pd.Series, seeds: list[int]) -> Method:
    draws = [[baselines.phase_space_svr(vectors, target, seed)] for seed in seeds]
    return Method(np.array(draws), _NO_TIME_SERIES)
