"""Severson et al. (2019): elastic nets on three sets of features, and two classifiers."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "experiments": "",
        "figures": "",
        "fits": "classifier_inputs features_of",
        "lab": "",
        "settings": "MODELS PARAMETERS SHORT_UNDER_CYCLES",
        "study": "reproduce",
        "tables": "errors_of errors_within_batches published_row sorting_errors",
    },
)
