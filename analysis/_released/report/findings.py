"""The book's findings in sentences, for the front page and the README."""

from collections.abc import Mapping

import pandas as pd

from analysis.benchmark.methods import OURS
from analysis.benchmark.protocols import GROUPED, NEW_BATCH
from analysis.benchmark.references import ALL_BATCHES
from analysis.benchmark.registry import all_methods
from analysis.benchmark.settings import USUAL_REFERENCES
from analysis.evaluation.method import PUBLISHED
from analysis.papers.comparison import Comparison
from analysis.report import front_page


def findings(
    comparisons: Mapping[str, Comparison], errors: pd.DataFrame, reference_means: pd.DataFrame
) -> pd.DataFrame:
    """Columns: page, subject and finding. The two tables are the benchmark's summaries."""
    table = front_page.findings(comparisons)
    table.loc[len(table)] = "benchmark", "On equal terms", _on_equal_terms(errors)
    table.loc[len(table)] = "benchmark", "For a new batch", _with_references(reference_means)
    return table


def _on_equal_terms(errors: pd.DataFrame) -> str:
    published = errors.filter(
        [m.name for m in all_methods() if m.origin == PUBLISHED], axis="index"
    )
    return (
        f"The best published method errs by {published[GROUPED].min():.1f}% on cells from batches "
        f"that it has seen, and the best on a new batch by {published[NEW_BATCH].min():.1f}%. Our "
        f"own model gives {errors.loc[OURS, GROUPED]:.1f}% and {errors.loc[OURS, NEW_BATCH]:.1f}%."
    )


def _with_references(means: pd.DataFrame) -> str:
    errors = means["error", ALL_BATCHES]
    return (
        f"With a fourth batch added, our model errs by {errors[0]:.1f}% on a batch that it has not "
        f"seen, and by {errors[USUAL_REFERENCES]:.1f}% once {USUAL_REFERENCES} finished cells have "
        "set that batch's level. We designed it on these same cells, so its figures are optimistic."
    )
