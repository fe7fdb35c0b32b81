"""Tables for the chapter on Xu et al. (2023)."""

from collections.abc import Mapping

import pandas as pd

from analysis.display.labels import feature_label
from analysis.evaluation.metrics import rmse
from analysis.papers.comparison import published_figures
from analysis.papers.xu2023.causes import agreeing, printed_row
from analysis.papers.xu2023.experiments import MENDED, RECORDED
from analysis.papers.xu2023.fits.networks import RECURRENT
from analysis.papers.xu2023.fits.scores import COLUMNS
from analysis.papers.xu2023.fits.selection import PUBLISHED_EIGHT
from analysis.papers.xu2023.settings import CODE_SCALING, NAME, TEXT_SCALING
from analysis.papers.xu2023.study import Study

FORMATS = {column: "{:.1f}" if "RMSE" in column else "{:.2f}" for column in COLUMNS}


def published(row: str) -> pd.Series:
    return printed_row(row).astype(float)[COLUMNS]


def means(errors: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """A row for each entry: its errors, averaged over the seeds."""
    return pd.DataFrame({name: table.mean() for name, table in errors.items()}).T


def _ticked(row: str, errors: pd.DataFrame) -> dict[str, str]:
    """The mean errors, each with a tick if it agrees with that row of the paper."""
    agreed, ours = agreeing(row, errors), errors.mean()
    return {c: f"{FORMATS[c].format(ours[c])} {'✓' if c in agreed else '✗'}" for c in COLUMNS}


def beside_published(variants: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    rows = {}
    for row, errors in variants.items():
        rows[f"{row}, paper"] = dict(printed_row(row)[COLUMNS])
        rows[f"{row}, ours"] = _ticked(row, errors)
    return pd.DataFrame.from_dict(rows, orient="index")


def deviations(study: Study) -> pd.DataFrame:
    """Table III's standard deviations, published and ours. Like the code, we divide by n."""
    figures = published_figures(NAME).query("table == 3").astype({"deviation": float})
    printed = figures.pivot(index="row", columns="column", values="deviation")
    printed = printed.loc[figures["row"].unique(), COLUMNS].rename_axis(columns=None)
    ours = pd.DataFrame({row: study.errors[row].std(ddof=0) for row in printed.index}).T
    return (printed.map("{:.2f} → ".format) + ours.map("{:.2f}".format)).rename_axis(None)


def selections(study: Study) -> pd.DataFrame:
    subsets = {"The named eight": PUBLISHED_EIGHT, **study.subsets}
    ticks = pd.DataFrame({name: pd.Series("✓", list(own)) for name, own in subsets.items()})
    return ticks.fillna("").rename(index=feature_label)


def eliminations(study: Study) -> pd.DataFrame:
    row = "Pearson + RFE"
    rows = {f"{row}, paper": dict(printed_row(row)[COLUMNS])}
    for name, errors in study.experiments.eliminations.items():
        rows[feature_label(name)] = _ticked(row, errors)
    return pd.DataFrame.from_dict(rows, orient="index")


def single_changes(study: Study) -> pd.DataFrame:
    """What each of the code's four differences from the text does to the errors, alone."""
    tried, scored = means(study.experiments.single), means(study.errors)
    changes = {
        "Standardise (domain branch)": tried.loc[CODE_SCALING] - tried.loc[TEXT_SCALING],
        "Swap the slope (domain branch)": tried.loc["swapped slope"] - scored.loc["NN-C"],
        "Average the errors": tried.loc["mean of errors"] - scored.loc["Proposed"],
        "Take the snapshots by name": tried.loc["snapshots by name"] - scored.loc["Proposed"],
    }
    return pd.DataFrame(changes).T


def learning(study: Study, target: pd.Series) -> pd.DataFrame:
    """Each rival network's RMSE in log life on the training cells, in % of the mean's."""
    rows, curves = {}, study.experiments.curves
    for name in ("NN-F", *RECURRENT, "CNN"):
        fitted = study.methods[name].log_lives.mean(axis=1)
        fitted = fitted[:, study.predicted.index.get_indexer(target.index)]
        rows[name] = {
            "In the fit": rmse(target, fitted) / rmse(target, target.mean()),
            "Held out": curves.get((name, MENDED), [float("nan")])[-1],
            "Held out, on the hybrid's inputs": curves.get((name, RECORDED), [float("nan")])[-1],
        }
    return 100 * pd.DataFrame(rows).T.rename(index={"CNN": "Local branch alone"})
