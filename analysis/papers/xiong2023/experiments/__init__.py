"""What we tried on Xiong's misses. None of it is scored."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "arithmetic": "ROUNDING least_worst_error ratio_of_equal_misses",
        "reruns": "hardest_cell typical_predictions with_whole_lives",
    },
)
