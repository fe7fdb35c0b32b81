"""The exercises of the lab on running cells, and the lives that it ends with."""

import numpy as np
from numpy.random import Generator

from analysis.data.catalogue import load_catalogue
from analysis.forecasting import protocols
from analysis.teaching.draws import lives
from analysis.teaching.exercises import Exercise


def load_lives() -> np.ndarray:
    """The measured lives of Severson's 124 cells."""
    return load_catalogue()["cycle_life"].to_numpy(float)


def _crossing(cycles: np.ndarray, capacities: np.ndarray, limit: float) -> float:
    return float((np.polynomial.Polynomial.fit(cycles, capacities, 1) - limit).roots()[0])


def _fade_case(random: Generator, size: int) -> tuple:
    cycles = 10.0 * np.cumsum(random.integers(1, 6, size + 1))
    capacities = np.round(1.1 - np.cumsum(random.integers(1, 10, size + 1)) / 1000, 3)
    return cycles, capacities, float(random.choice([0.8, 0.85, 0.88, 0.9]))


def _study_case(random: Generator, size: int) -> tuple:
    """The shortest test is still running and the next has ended, so that the running one counts."""
    cycles = lives(random, size + 2)
    order = np.argsort(cycles)
    finished = random.random(size + 2) < 0.6
    finished[order[:2]] = False, True
    return cycles, finished, float(cycles[order[random.integers(1, size + 1)]] + 25)


def _chance(known: np.ndarray, cycles_run: float, target: float) -> float:
    return (known >= target).sum() / (known > cycles_run).sum()


def _chance_case(random: Generator, size: int) -> tuple:
    known = lives(random, size + 2)
    run, target = np.sort(known)[np.sort(random.choice(size + 1, 2, replace=False))] + 25
    return known, float(run), float(target)


straight_line_life = Exercise(
    _crossing,
    _fade_case,
    {
        "It returns the cycles that are left. The life counts from cycle 0.": (
            lambda cycles, capacities, limit: _crossing(cycles, capacities, limit) - cycles[-1]
        ),
        "It finds where the line reaches zero. Find where it reaches the limit.": (
            lambda cycles, capacities, _: _crossing(cycles, capacities, 0)
        ),
    },
)

share_alive = Exercise(
    protocols.share_alive,
    _study_case,
    {
        "It leaves the running cells out. Each is at risk until its last cycle.": (
            lambda cycles, finished, at: np.mean(cycles[finished] > at)
        ),
        "It counts a running cell as dead at its last cycle. Only finished cells die.": (
            lambda cycles, _, at: np.mean(cycles > at)
        ),
    },
)

chance_of_passing = Exercise(
    _chance,
    _chance_case,
    {
        "It also counts the lives that this cell has already outlived. Leave those out.": (
            lambda known, _, target: np.mean(known >= target)
        ),
        "It returns a percentage. Return a share, from 0 to 1.": (
            lambda known, cycles_run, target: 100 * _chance(known, cycles_run, target)
        ),
    },
)
