"""A life from every cycle so far; a study's protocols and decisions."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "backtest": "by_third",
        "evidence": "PARAMETERS PUBLISHED_RECORDS gather_evidence",
        "figures": "",
        "lab": "",
        "trials": "calibration scores",
    },
)
