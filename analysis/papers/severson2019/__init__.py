"""Severson et al. (2019): elastic nets on three sets of features."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "experiments": "",
        "figures": "",
        "lab": "",
        "settings": "MODELS PARAMETERS",
        "study": "features_of reproduce",
        "tables": "errors_of",
    },
)
