"""What spans the papers, and the pages that the commands write."""

from analysis.doors import front_door

__all__, __getattr__ = front_door(
    __name__,
    {
        "cell_figure": "FIGURE_ALT against_training",
        "explorer": "",
        "fit_report": "",
        "front_page": "",
        "scorecard": "",
        "walkthrough": "PARAMETERS on_a_sample on_the_misses with_outcomes",
    },
)
