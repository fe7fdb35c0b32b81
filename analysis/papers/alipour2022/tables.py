"""Our errors at the places of the paper's figures, and beside them."""

from collections.abc import Mapping

import pandas as pd

from analysis.papers.alipour2022.causes import NOISE_CHANGE
from analysis.papers.alipour2022.fits import KERNELS, Trials
from analysis.papers.alipour2022.settings import FINAL_MODELS
from analysis.papers.comparison import Comparison, Reproduced, Results

NOTE = "The paper's split is unknown, so the range is over random splits."


def results(added: Trials, original: Trials) -> Results:
    """``added`` has all five kernels. ``original`` is without the features that the paper adds."""
    rows = {(2, kernel): (added, f"A {kernel}") for kernel in KERNELS}
    rows |= {(3, kernel): (added, f"B {kernel}") for kernel in KERNELS}
    for word, trials in (("without", original), ("with", added)):
        rows |= {(4, f"{n}, {word} added features"): (trials, m) for n, m in FINAL_MODELS.items()}
    return {
        row: Reproduced(trials.errors[model], _lacking(trials, model), NOTE)
        for row, (trials, model) in rows.items()
    }


def _lacking(trials: Trials, model: str) -> str:
    """Every source has the LSVR's named inputs; only a selection could pick what is absent."""
    return "" if model == "LSVR" and trials.protocol.linear_features else trials.lacking


def with_fixed_noise(comparison: Comparison) -> pd.DataFrame:
    """Each hybrid's medians, the paper's figures in brackets, and a cross where they disagree."""
    printed, rows = comparison.distinct.set_index(["table", "row", "column"])["printed"], {}
    for own in comparison.account(NOISE_CHANGE).figures.itertuples():
        if paper := printed.get((own.table, own.row, own.column)):
            rows[own.method, own.column] = f"{own.value:.1f} ({paper})" + " ✗" * (not own.agrees)
    return pd.Series(rows).unstack(sort=False)


def final_medians(trials: Trials) -> pd.DataFrame:
    return pd.DataFrame({name: trials.errors[m].median() for name, m in FINAL_MODELS.items()}).T


def final_hybrids(comparison: Comparison, runs: Mapping[str, Trials]) -> pd.DataFrame:
    """The hybrids of Table 4, ours and the paper's. ``runs`` are "with" and "without"."""
    rows = {}
    for word, trials in runs.items():
        for name, ours in final_medians(trials).drop("LSVR").iterrows():
            row = f"{name}, {word} added features"
            rows[row, "paper"] = [comparison.figure(4, row, own).published for own in ours.index]
            rows[row, "ours"] = ours.tolist()
    return pd.DataFrame(rows, ours.index).T
