"""Every method on every task, and our model on batches that it was not fitted to."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "blind": "",
        "experiments": "",
        "figures": "",
        "goals": "",
        "references": "",
        "settings": "PARAMETERS QUICK_REFERENCE_DRAWS",
        "standings": "",
        "tables": "",
    },
)
