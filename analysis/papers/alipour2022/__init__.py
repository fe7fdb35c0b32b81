"""Alipour et al. (2022): a linear SVR, with a Gaussian process on its residuals."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "study": "reproduce",
        "settings": "FINAL_MODELS IMPLIED_NOISE PARAMETERS",
        "fits": "NAMED_FEATURES fit_split named_first",
        "experiments": "",
        "tables": "",
        "figures": "",
        "lab": "",
    },
)
