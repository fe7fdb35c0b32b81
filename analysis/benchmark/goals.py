"""What we set out to reach with our model, beside what it does reach. All are in percent."""

from typing import NamedTuple

import pandas as pd

from analysis.benchmark.references import ALL_BATCHES, margin, mean_scores
from analysis.benchmark.settings import USUAL_REFERENCES

LEAST_COVERAGE_PERCENT = 80


class Goal(NamedTuple):
    """A coverage must reach ``limit`` on every batch. Any other score must stay under it."""

    name: str
    score: str
    references: int
    limit: float


GOALS = (
    Goal("Error on a held-out batch", "error", 0, 12),
    Goal("Error with five references", "error", USUAL_REFERENCES, 8.5),
    Goal("Coverage on the worst batch", "coverage", 0, LEAST_COVERAGE_PERCENT),
    Goal("The same with five references", "coverage", USUAL_REFERENCES, LEAST_COVERAGE_PERCENT),
    Goal("Interval width with five references", "width", USUAL_REFERENCES, 45),
)


def against_goals(trials: pd.DataFrame) -> pd.DataFrame:
    """Judge ``references.scores_by_draw``. A verdict that other draws could turn is on the edge."""
    means, table = mean_scores(trials), {}
    for name, score, references, limit in GOALS:
        values = means[score].loc[references]
        is_floor = score == "coverage"
        reached = values.min() if is_floor else values[ALL_BATCHES]
        is_met = reached >= limit if is_floor else reached < limit
        is_close = abs(reached - limit) < margin(trials, score, references)
        table[name] = {
            "Verdict": "on the edge" if is_close else "met" if is_met else "missed",
            "Reached": reached,
            "Goal": f"{'at least' if is_floor else 'under'} {limit:g}%",
        }
    return pd.DataFrame.from_dict(table, orient="index")
