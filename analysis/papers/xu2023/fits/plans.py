"""Every method in Xu's tables and in its ablation, as it is scored."""

from collections.abc import Mapping

from analysis.evaluation.ranges import derive_seeds
from analysis.features.dataset import Dataset
from analysis.features.phase_space import DELAY_VECTORS
from analysis.papers.xu2023.fits import baselines, inputs, networks
from analysis.papers.xu2023.fits.hybrid import Schedule
from analysis.papers.xu2023.fits.networks import MENDED, RECORDED, SNAPSHOTS, Plan
from analysis.papers.xu2023.fits.queue import Fit
from analysis.papers.xu2023.settings import AVERAGES, BASELINES, HYBRID_ROWS

# The local branch alone costs as much as the hybrid, and gives no published figure.
ABLATION_SEEDS = 2


def scored_plans(
    subsets: Mapping[str, list[str]], schedule: Schedule, scaling: str
) -> dict[str, Plan]:
    """The slowest come first. ``subsets`` holds the features of each row of Table IV."""
    hybrid = Plan(SNAPSHOTS, RECORDED, inputs.CODES_EIGHT, schedule, scaling)
    plans = dict.fromkeys(HYBRID_ROWS, hybrid)
    for row, subset in subsets.items():
        plans.setdefault(row, hybrid._replace(features=tuple(subset)))
    plans |= {row: hybrid._replace(recipe=recipe) for row, recipe in AVERAGES.items()}
    fewer = schedule._replace(seeds=min(schedule.seeds, ABLATION_SEEDS))
    return plans | {
        "CNN": Plan(SNAPSHOTS, RECORDED, (), fewer),
        **{name: Plan(name, MENDED, (), schedule) for name in networks.RECURRENT},
        "NN-C": hybrid._replace(local=""),
        "NN-F": Plan(SNAPSHOTS, "", inputs.FULL_SET, schedule),
    }


def baseline_fits(data: Dataset, repeats: int, seed: int) -> dict[str, Fit]:
    """The methods that are not networks."""
    domain, target = inputs.domain_features(data), inputs.training_target(data)
    vectors, seeds = data.table(DELAY_VECTORS), derive_seeds(seed, repeats)
    fits = {name: Fit(baselines.as_released, (name, domain, target)) for name in BASELINES}
    return fits | {"PSR-SVR": Fit(baselines.phase_space_svr, (vectors, target, seeds))}
