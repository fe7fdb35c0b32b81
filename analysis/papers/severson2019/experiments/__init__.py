"""What we tried besides the paper's protocol. None of it is scored, or used to choose a model."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "early_cycles": "errors_by_pair halves_of_batches",
        "misses": "AS_SCORED BATCH_MARK full_model_suspicions largest_gaps_percent "
        "with_and_without_spikes",
    },
)
