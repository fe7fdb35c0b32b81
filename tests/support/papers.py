"""Made-up results for a real paper's tables."""

from analysis.papers.comparison import Reproduced, published_figures


def as_published(paper, changes=None, factor=1, lacking=""):
    """By table and row, the paper's own figures times ``factor``, but for ``changes`` by place."""
    rows = {}
    for own in published_figures(paper).itertuples(index=False):
        value = (changes or {}).get(own[:3], factor * own.published)
        rows.setdefault(own[:2], {})[own.column] = value
    return {row: Reproduced(scores, lacking) for row, scores in rows.items()}
