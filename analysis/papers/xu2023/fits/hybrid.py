"""The hybrid network, and how long it is trained. The defaults are the released code's."""

from typing import Any, NamedTuple

import pandas as pd

from analysis.features.per_cycle import CYCLES

# How the domain features are scaled, and the share of their branch that each epoch drops.
CODE_SCALING, TEXT_SCALING = "standard", "min-max"
CODE_DROPOUT, TEXT_DROPOUT = 0.0, 0.1


class Schedule(NamedTuple):
    seeds: int
    cycles: int
    cycle_epochs: int
    recurrent_epochs: int

    @property
    def kept(self) -> int:
        """How many snapshots form the ensemble."""
        return max(self.cycles // 2, 1)


# At half a quick run's epochs, the hybrid fits its training cells little better than their mean.
FULL, QUICK = Schedule(5, 20, 200, 150), Schedule(2, 2, 100, 10)


def channel_count(inputs: pd.DataFrame) -> int:
    return inputs.filter(like="@").shape[1] // len(CYCLES)


def make_network(
    inputs: pd.DataFrame,
    schedule: Schedule,
    seed: int,
    scaling: str = CODE_SCALING,
    dropout: float = CODE_DROPOUT,
) -> Any:
    """The branches follow from the columns: per-cycle ones first, then scalars."""
    from analysis.models.networks.snapshots import SnapshotNetwork

    shape = channel_count(inputs), len(CYCLES)
    return SnapshotNetwork(
        *shape, schedule.cycles, schedule.cycle_epochs, schedule.kept, seed, scaling, dropout
    )
