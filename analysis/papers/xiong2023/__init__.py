"""Xiong et al. (2023): the area that a discharge curve loses, and a weighted least-squares SVM."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "claims": "CLAIMS",
        "experiments": "",
        "experiments.reruns": "correlation_study",
        "figures": "",
        "fits": "Trials published_cells",
        "lab": "",
        "settings": "LATER PARAMETERS PROPOSED",
        "study": "Study reproduce",
        "tables": "",
    },
)
