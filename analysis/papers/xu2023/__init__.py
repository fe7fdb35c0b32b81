"""Xu et al. (2023): a hybrid network on local and domain features, with snapshot ensembles."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "study": "reproduce",
        "settings": "PARAMETERS",
        "causes": "published",
        "claims": "LEARNT_BELOW",
        "fits.inputs": "PUBLISHED_EIGHT domain_features hybrid_inputs training_target",
        "fits.selection": "THRESHOLD choose",
        "fits.scores": "RMSES errors_of errors_of_each",
        "tables": "",
        "figures": "",
        "lab": "",
    },
)
