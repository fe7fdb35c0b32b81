"""Alipour et al. (2022): a linear SVR, with a Gaussian process on its residuals."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "study": "reproduce",
        "settings": "FINAL_MODELS PARAMETERS",
        "fits.split": "NAMED_FEATURES Protocol fit_split make_lsvr named_first",
        "experiments": "",
        "figures": "",
        "lab": "",
    },
)
