import numpy as np
import pytest

from analysis.data.end_of_life import end_of_life_cycle
from analysis.data.sets import attia2020

CYCLES = np.arange(1, 301)


def line(last=300):
    """First under 0.8 Ah at cycle 200."""
    return 0.9995 - 0.001 * CYCLES[:last]


@pytest.mark.parametrize("length", [1, 3, 10, 40])
def test_a_dip_that_recovers_is_not_the_end(length):
    capacities = line()
    capacities[60 : 60 + length] = 0.5
    assert end_of_life_cycle(CYCLES, capacities, 0.8) == 200
    assert end_of_life_cycle(CYCLES[:150], capacities[:150], 0.8) is None


def test_a_slow_check_up_after_the_end_is_no_recovery():
    capacities = line()
    capacities[230:233] = 0.9
    assert end_of_life_cycle(CYCLES, capacities, 0.8) == 200


@pytest.mark.parametrize(("low_cycles", "end"), [(1, None), (7, None), (12, 139)])
def test_a_sudden_fall_is_the_end_only_once_it_has_lasted(low_cycles, end):
    capacities = line(150)
    capacities[-low_cycles:] = 0.5
    assert end_of_life_cycle(CYCLES[:150], capacities, 0.8) == end


def test_a_record_that_ends_with_the_crossing_is_finished():
    assert end_of_life_cycle(CYCLES[:200], line(200), 0.8) == 200
    assert end_of_life_cycle(CYCLES[:199], line(199), 0.8) is None


def test_check_ups_are_interpolated_past_one_that_is_wrong():
    cycles = np.array([1, 100, 200, 300, 400, 500])
    capacities = np.array([1, 0.95, 0.6, 0.88, 0.8305, 0.7305])
    assert end_of_life_cycle(cycles, capacities, 0.8) == 431


def test_the_fourth_batch_has_its_published_lives(mirror_folder):
    if (batch := attia2020.load(mirror_folder)) is None:
        pytest.skip("needs the fourth batch: run `cyclelife fetch --other-cells`")
    found = {}
    for name, cell in batch.cells.items():
        capacities = cell.summary["discharge_capacity_ah"]
        found[name] = end_of_life_cycle(capacities.index.to_numpy(), capacities.to_numpy(), 0.88)
    assert found == batch.catalogue["cycle_life"].to_dict()
    assert (found["b4c38"], found["b4c40"]) == (1166, 1089)
