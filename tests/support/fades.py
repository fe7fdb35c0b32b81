"""Made-up cells that are known only by their capacities, and whose lives are known exactly."""

import numpy as np
import pandas as pd

from analysis.data.cell import Cell, curve_table

# The share of the allowed loss by the share of the life.
SHAPES = {
    "square root": lambda age: age**0.5,
    "line": lambda age: age,
    "knee": lambda age: 0.45 * age + 0.55 * age**8,
}


def cell_of(name, cycles, capacities_ah):
    summary = pd.DataFrame({"discharge_capacity_ah": capacities_ah}, pd.Index(cycles, name="cycle"))
    return Cell(name, summary, curve_table(np.empty((0, 1000)), np.empty(0)))


def fading(name, life, run, shape="line", noise=0.0, every=1, rests=False, seed=0):
    """A cell of 2 Ah that falls under 1.6 Ah at cycle ``life``."""
    random = np.random.default_rng([seed, *name.encode()])
    cycles = np.arange(1, int(min(run, 1.15 * life)) + 1)
    shares = 1 - 0.2 * SHAPES[shape](cycles / (life - 0.5)) + random.normal(0, noise, len(cycles))
    for rest in np.flatnonzero(random.random(len(cycles)) < 0.04 * rests):
        shares[rest:] += 0.015 * np.exp(-np.arange(len(cycles) - rest) / 3)
    return cell_of(name, cycles[::every], 2 * shares[::every])


def study_of(count, typical_life, cuts=(0.35, 1.25), seed=0, **options):
    """Cells cut independently of their lives, and those lives by name."""
    random = np.random.default_rng(seed)
    lives = {f"c{n}": round(typical_life * random.lognormal(0, 0.2)) for n in range(count)}
    return [
        fading(name, life, typical_life * random.uniform(*cuts), seed=seed, **options)
        for name, life in lives.items()
    ], lives
