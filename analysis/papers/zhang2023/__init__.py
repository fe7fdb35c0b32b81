"""Zhang et al. (2023): seven models tuned by leave-one-out, for points and for intervals."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "claims": "means_of_five",
        "experiments": "",
        "figures": "",
        "fits": "paper_features splits strata",
        "lab": "",
        "settings": "PARAMETERS",
        "study": "reproduce",
        "tables": "",
    },
)
