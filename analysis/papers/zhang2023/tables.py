"""The chapter's tables, besides the comparison itself."""

import numpy as np
import pandas as pd

from analysis.evaluation import paired
from analysis.evaluation.metrics import coverage_percent
from analysis.papers.comparison import Comparison
from analysis.papers.verdicts import DIFFERS
from analysis.papers.zhang2023.fits import Trials
from analysis.papers.zhang2023.settings import TEST_CELLS, TRAINING_CELLS

MODEL_NAMES = {
    "Elastic net": "the elastic net",
    "SVR": "support vector regression",
    "RF": "the random forest",
    "GBRT": "gradient boosting",
    "GPR": "the Gaussian process",
    "QRF": "the quantile forest",
    "QRGB": "quantile boosting",
}
HIGHER_IS_BETTER = ("R²", "PICP")
SCORE_FORMATS = {"RMSE": "{:.0f}", "MAPE": "{:.1f}", "R²": "{:.2f}"}
SCORE_FORMATS |= {"PICP": "{:.1f}", "MPIW": "{:.0f}", "AIS": "{:.0f}", "Misses": "{:.0f}"}


def improvements(comparison: Comparison, table: int) -> pd.DataFrame:
    """The improvement columns, in percent, from the published figures and from ours.

    Tables 2 and 3 compare with GBRT and QRF; Tables 4 and 5 with the full feature set.
    """
    figures = comparison.by_place.sort_index()
    own = comparison.figures[comparison.figures["table"] == table]
    shown: dict[str, dict[str, str]] = {}
    for row, column in zip(own["row"], own["column"], strict=True):
        reference = {2: (2, "GBRT"), 3: (3, "QRF")}.get(table, (table - 2, row))
        sign = 100 if column in HIGHER_IS_BETTER else -100
        gains = (
            sign * (figures[source][table, row, column] / figures[source][*reference, column] - 1)
            for source in ("published", "reproduced")
        )
        if reference != (table, row):
            shown.setdefault(row, {})[column] = " → ".join(f"{gain:+z.1f}" for gain in gains)
    return pd.DataFrame(shown).T


def against_leader(trials: Trials, score: str, split_count: int) -> tuple[str, pd.DataFrame]:
    """The model that leads over the first splits, and a paired test of each other against it."""
    table = trials.scores[score].iloc[:split_count]
    leader = table.mean().idxmin()
    overlap = TEST_CELLS / TRAINING_CELLS
    others = table.drop(columns=leader)
    tests = {model: paired.over_splits(others[model] - table[leader], overlap) for model in others}
    return leader, paired.with_holm(tests).sort_values("difference")


def coverage_by_level(trials: Trials, lives: pd.Series) -> pd.DataFrame:
    """Mean coverage in percent, with a row for each nominal level and a column for each model."""
    by_split = [
        {key: coverage_percent(lives[b.index], b["low"], b["high"]) for key, b in f.bounds.items()}
        for f in trials.fits
    ]
    return pd.DataFrame(map(pd.Series, by_split)).mean().unstack(level=0)


def pipeline_choices(trials: Trials) -> pd.DataFrame:
    """What the pipeline picks from the training cells alone, against picking by the test cells."""
    rows = {}
    for kind, score in (("point", "RMSE"), ("range", "AIS")):
        picks = pd.Series([getattr(fit, f"best_{kind}_model") for fit in trials.fits])
        table = trials.scores[score]
        rows[f"Best {kind} model, by {score}"] = {
            "picked in training": ", ".join(f"{m} ({n})" for m, n in picks.value_counts().items()),
            "their test score": np.mean([table.loc[split, m] for split, m in picks.items()]),
            "if picked on each test set": table.min(axis="columns").mean(),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def runs_beside(comparison: Comparison, section: str) -> pd.DataFrame:
    """The paper, our scored run and each run under a heading, with how many figures it misses."""
    accounts = [account for account in comparison.accounts if account.section == section]
    places = accounts[0].tried
    scored = comparison.by_place.loc[places]
    rows = {
        "The paper": [*scored["published"], np.nan],
        "As scored": [*scored["reproduced"], (scored["verdict"] == DIFFERS).sum()],
    }
    for name, own in pd.concat(account.figures for account in accounts).groupby("run", sort=False):
        rows[name] = [*own["value"], (~own["agrees"]).sum()]
    return pd.DataFrame.from_dict(rows, "index", columns=[*(p[2] for p in places), "Misses"])


def paired_in_words(tests: pd.DataFrame) -> pd.DataFrame:
    """The table of ``against_leader``, for a page."""
    bounds = [f"{low:z.0f} to {high:z.0f}" for low, high in tests[["low", "high"]].to_numpy()]
    columns = {"Behind by (cycles)": tests["difference"].map("{:.0f}".format)}
    return pd.DataFrame(columns | {"95% interval": bounds, "p": tests["p (Holm)"]})
