"""What the front page and the README say, in sentences written from the run."""

from collections.abc import Mapping

import pandas as pd

from analysis.benchmark.comparison import Benchmark
from analysis.benchmark.entries.baselines import MEAN
from analysis.benchmark.standings import FIRST, TIED
from analysis.benchmark.tasks.lfp import GROUPED, NEW_BATCH
from analysis.evaluation.method import OURS, PUBLISHED
from analysis.papers.comparison import Comparison
from analysis.papers.registry import title
from analysis.papers.verdicts import VERDICTS
from analysis.papers.wording import tally

TASKS = (GROUPED, NEW_BATCH)
TERMS = (
    "An *error* is the gap between a cell's predicted and its true life, in percent of the true "
    "life, averaged over cells that the model was not trained on. A *batch* is a set of cells that "
    "were tested together."
)


def lessons(comparisons: Mapping[str, Comparison], found: Benchmark) -> pd.DataFrame:
    """The three things to remember. Columns: page, subject and finding."""
    seen, new = (found.scores[found.scores["task"] == task].set_index("method") for task in TASKS)
    rows = [
        ("benchmark", "Early cycles do tell a life", _on_seen_batches(seen)),
        ("benchmark", "A new batch is harder", _on_a_new_batch(new)),
        ("scorecard", "Not every number comes out again", _of_the_figures(comparisons)),
    ]
    return pd.DataFrame(rows, columns=["page", "subject", "finding"])


def findings(comparisons: Mapping[str, Comparison]) -> pd.DataFrame:
    """The papers' results at more length, in the same columns."""
    rows = [("scorecard", "All the papers", tally(*comparisons.values()))]
    rows += [(name, title(name), own.finding or tally(own)) for name, own in comparisons.items()]
    return pd.DataFrame(rows, columns=["page", "subject", "finding"])


def _errors(scores: pd.DataFrame, origin: str) -> pd.Series:
    return scores.loc[scores["origin"] == origin, "error_percent"]


def _on_seen_batches(scores: pd.DataFrame) -> str:
    return (
        f"The best published method errs by {_errors(scores, PUBLISHED).min():.0f}% on cells from "
        "batches that it was trained on, where guessing the mean life errs by "
        f"{scores.loc[MEAN, 'error_percent']:.0f}%."
    )


def _on_a_new_batch(scores: pd.DataFrame) -> str:
    published, ours = _errors(scores, PUBLISHED), _errors(scores, OURS)
    leading = scores["standing"].isin([FIRST, TIED])
    are_tied = leading[ours.idxmin()] and leading[published.idxmin()]
    return (
        f"There the best published method errs by {published.min():.1f}% and our own model by "
        f"{ours.min():.1f}%{', which is a tie' * bool(are_tied)}, although we designed ours with "
        "these cells in view."
    )


def _of_the_figures(comparisons: Mapping[str, Comparison]) -> str:
    verdicts = pd.concat(own.distinct for own in comparisons.values())["verdict"]
    matching, near, differing = verdicts.value_counts().reindex(VERDICTS, fill_value=0)
    return (
        f"Of the {len(verdicts)} numbers in the papers' tables, {matching} match ours, "
        f"{near} more are close enough for chance to explain the gap, and {differing} differ."
    )
