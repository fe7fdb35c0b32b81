"""Tables for the chapter on Xu et al. (2023)."""

from collections.abc import Mapping

import pandas as pd

from analysis.display.labels import feature_label
from analysis.evaluation.metrics import rmse
from analysis.papers.comparison import published_table
from analysis.papers.xu2023.causes import agreeing
from analysis.papers.xu2023.claims import deviations_agree
from analysis.papers.xu2023.fits.inputs import PUBLISHED_EIGHT
from analysis.papers.xu2023.fits.networks import RECURRENT
from analysis.papers.xu2023.fits.scores import COLUMNS
from analysis.papers.xu2023.settings import NAME
from analysis.papers.xu2023.study import Study

FORMATS = {column: "{:.1f}" if "RMSE" in column else "{:.2f}" for column in COLUMNS}


def means(errors: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """A row for each entry: its errors, averaged over the seeds."""
    return pd.DataFrame({name: table.mean() for name, table in errors.items()}).T


def _ticked(row: str, errors: pd.DataFrame) -> dict[str, str]:
    """The mean errors, each with a tick if it agrees with that row of the paper."""
    agreed, ours = agreeing(row, errors), errors.mean()
    return {c: f"{FORMATS[c].format(ours[c])} {'✓' if c in agreed else '✗'}" for c in COLUMNS}


def beside_paper(variants: Mapping[str, Mapping[str, pd.DataFrame]]) -> pd.DataFrame:
    """Each published row, and under it the errors of each labelled variant that has that row."""
    rows = {}
    for row in dict.fromkeys(row for own in variants.values() for row in own):
        rows[f"{row}, paper"] = dict(published_table(NAME, "printed").loc[row])
        for label, own in variants.items():
            if row in own:
                rows[f"{row}, {label}"] = _ticked(row, own[row])
    return pd.DataFrame.from_dict(rows, orient="index")


def deviations(study: Study) -> pd.DataFrame:
    """Table III's standard deviations, published and ours. Like the code, we divide by n."""
    ticks = deviations_agree(study.errors).map({True: " ✓", False: " ✗"}.get)
    ours = pd.DataFrame({row: study.errors[row].std(ddof=0) for row in ticks.index}).T
    return published_table(NAME, "deviation") + " → " + ours.map("{:.2f}".format) + ticks


def selections(study: Study) -> pd.DataFrame:
    subsets = {"The named eight": PUBLISHED_EIGHT, **study.subsets}
    ticks = pd.DataFrame({name: pd.Series("✓", list(own)) for name, own in subsets.items()})
    return ticks.fillna("").rename(index=feature_label)


def eliminations(study: Study) -> pd.DataFrame:
    row = "Pearson + RFE"
    rows = {f"{row}, paper": dict(published_table(NAME, "printed").loc[row])}
    for name, errors in study.experiments.eliminations.items():
        rows[feature_label(name)] = _ticked(row, errors)
    return pd.DataFrame.from_dict(rows, orient="index")


def towards_the_text(study: Study) -> pd.DataFrame:
    """What following the text, and not the code, on one point alone does to the errors."""
    tried = study.experiments
    single, scored = means(tried.single), means(study.errors)
    scaled = tried.min_max["Proposed"].mean() - tried.standardised["Proposed"].mean()
    changes = {
        "Scale to 0–1 (domain branch)": scaled,
        "Use the true slope (domain branch)": single.loc["true slope"] - scored.loc["NN-C"],
        "Drop a tenth (domain branch)": single.loc["dropout"] - scored.loc["NN-C"],
        "Average the predictions": single.loc["mean of predictions"] - scored.loc["Proposed"],
        "Keep the last snapshots": single.loc["last snapshots"] - scored.loc["Proposed"],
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
            "Held out": curves.get((name, study.plans[name].local), [float("nan")])[-1],
        }
    return 100 * pd.DataFrame(rows).T.rename(index={"CNN": "Local branch alone"})
