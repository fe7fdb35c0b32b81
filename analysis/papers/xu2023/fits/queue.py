"""All of the chapter's fits in one queue, so that no core waits between its parts."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

from analysis.features.dataset import Dataset
from analysis.papers.xu2023.fits import inputs
from analysis.papers.xu2023.fits.networks import MENDED, RECORDED, Plan, train
from analysis.running.tasks import run_tasks


@dataclass(frozen=True, eq=False)
class Fit:
    """A call to make. Those of one ``architecture`` can share a compiled network."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    architecture: str = ""


# Groups of work, each by name.
Wanted = Mapping[str, Mapping[Any, Plan | Fit]]


def run_all(data: Dataset, wanted: Wanted, seed: int, brief: bool) -> dict[str, dict[Any, Any]]:
    """The result of each plan or fit, in its place."""
    jobs = [job for group in wanted.values() for job in group.values()]
    # The networks with local features are the slowest, so they start first.
    plans = sorted((job for job in jobs if isinstance(job, Plan)), key=lambda plan: not plan.local)
    fits = network_fits(data, plans, seed) | {job: job for job in jobs if isinstance(job, Fit)}
    done = run_fits(fits.values(), brief)
    return {key: {n: done[fits[job]] for n, job in own.items()} for key, own in wanted.items()}


def network_fits(data: Dataset, plans: Iterable[Plan], seed: int) -> dict[Plan, Fit]:
    """The fit that gives each distinct plan's predictions."""
    domain, target = inputs.domain_features(data), inputs.training_target(data)
    local = {own: inputs.local_features(data, own == MENDED).values for own in (RECORDED, MENDED)}

    def fit(plan: Plan) -> Fit:
        scalars = domain[list(plan.features)]
        table = local[plan.local].join(scalars) if plan.local else scalars
        return Fit(train, (plan, table, target, seed), plan.architecture)

    return {plan: fit(plan) for plan in dict.fromkeys(plans)}


def run_fits(fits: Iterable[Fit], brief: bool) -> dict[Fit, Any]:
    """Compiling takes longer than ``brief`` fits do, so one process then takes an architecture."""
    groups: dict[str | Fit, list[Fit]] = {}
    for fit in fits:
        groups.setdefault(fit.architecture if brief and fit.architecture else fit, []).append(fit)
    results = run_tasks(_run_each, map(tuple, groups.values()), "Fits")
    return dict(zip(chain(*groups.values()), chain(*results), strict=True))


def _run_each(*fits: Fit) -> list[Any]:
    return [fit.function(*fit.arguments) for fit in fits]
