"""Fit, save, load and calibrate a life model, with its intervals and its domain check.

Only fitting imports scikit-learn. That import would take half of a prediction's time, so a fitted
model is plain numbers that NumPy applies.
"""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "designs": "EARLIER_DESIGNS_ABOUT scored_designs",
        "export": "four_batch_catalogue four_batch_features",
        "model_file": "load_model",
    },
)
