from collections.abc import Collection

from analysis.papers.comparison import Comparison
from analysis.papers.wording import outcome


def section_of(comparison: Comparison, variants: Collection[str]) -> str:
    """The heading under which the study ran these variants."""
    return next(
        a.section for a in comparison.accounts if a.figures["run"].isin(list(variants)).any()
    )


def verdict_in_words(comparison: Comparison, variants: Collection[str]) -> str:
    # The released chapter sets this inside an indented paragraph.
    return " ".join(outcome(comparison, section_of(comparison, variants)).split())
