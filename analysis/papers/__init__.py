"""One folder for each paper, with one rule for verdicts and one for causes."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "registry": "",
        "showing": "show_causes show_claims show_comparison show_headlines show_settings",
        "wording": "how_far_within_range left_unexplained outcome tally",
    },
)
