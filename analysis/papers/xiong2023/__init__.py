"""Xiong et al. (2023): the area that a discharge curve loses, and a weighted least-squares SVM."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "claims": "CLAIMS signed",
        "experiments": "",
        "figures": "",
        "fits": "RIVALS Trials published_cells published_errors",
        "lab": "",
        "settings": "LATER PARAMETERS PROPOSED UNWEIGHTED",
        "study": "Study reproduce with_whole_lives",
        "tables": "",
    },
)
