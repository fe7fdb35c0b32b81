"""All the papers together. A paper is a folder here with a ``published.csv`` and ``reproduce``."""

import re
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

import pandas as pd

from analysis import papers
from analysis.features.dataset import Dataset
from analysis.papers.comparison import SCORECARD_COLUMNS, Comparison
from analysis.papers.wording import headline_verdict


def paper_names() -> list[str]:
    """Names such as ``severson2019``, oldest first."""
    tables = (path for folder in papers.__path__ for path in Path(folder).glob("*/published.csv"))
    names = [path.parent.name for path in tables]
    return sorted(names, key=lambda name: (re.findall(r"\d{4}", name), name))


def title(paper: str) -> str:
    """``van_rees2024b`` is Van Rees 2024b."""
    words = re.findall(r"\d{4}[a-z]?|[^\W\d_]+|\d+", paper)
    return " ".join(word.capitalize() for word in words)


def all_comparisons(data: Dataset, seed: int = 0, quick: bool = False) -> dict[str, Comparison]:
    """Reproduce every paper. After their chapters have run, this only reads the cache."""
    return {
        name: import_module(f"analysis.papers.{name}").reproduce(data, seed, quick).comparison
        for name in paper_names()
    }


def scorecard(comparisons: Mapping[str, Comparison]) -> pd.DataFrame:
    tables = [comparison.figures[SCORECARD_COLUMNS] for comparison in comparisons.values()]
    return pd.concat(tables, ignore_index=True)


def headlines(comparisons: Mapping[str, Comparison]) -> pd.DataFrame:
    """A row of texts for each paper that has a headline."""
    rows = []
    for name, comparison in comparisons.items():
        if own := comparison.headline:
            claim = comparison.claims[0]
            figures = claim.statement, own.published, own.reproduced
            remark = f"{claim.departure} {own.remark}".strip()
            rows.append(
                (name, title(name), *figures, headline_verdict(claim), claim.inputs, remark)
            )
    columns = ["paper", "title", "claim", "published", "reproduced", "verdict", "inputs", "remark"]
    return pd.DataFrame(rows, columns=columns)


def claims_table(comparisons: Mapping[str, Comparison]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "paper": name,
            "claim": claim.statement,
            "verdict": claim.verdict,
            "inputs": claim.inputs,
            "evidence": f"{claim.departure} {claim.evidence}".strip(),
        }
        for name, comparison in comparisons.items()
        for claim in comparison.claims
    )
