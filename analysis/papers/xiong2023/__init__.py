"""Xiong et al. (2023): the area that a discharge curve loses, and a weighted least-squares SVM."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "causes": "published_errors",
        "claims": "CLAIMS signed",
        "experiments": "",
        "experiments.reruns": "correlation_study",
        "figures": "",
        "fits": "RIVALS Trials published_cells",
        "lab": "",
        "settings": "LATER PARAMETERS PROPOSED UNWEIGHTED",
        "study": "Study reproduce",
        "tables": "",
    },
)
