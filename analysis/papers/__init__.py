"""One folder for each paper, with one rule for verdicts and one for causes."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__, {"showing": "show_claims show_comparison show_settings tally"}
)
