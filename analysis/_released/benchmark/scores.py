"""Tables from the rows that ``held_out_predictions`` gives."""

import numpy as np
import pandas as pd
from statsmodels.formula.api import ols

from analysis.benchmark import experiments, standings
from analysis.benchmark.protocols import NEW_BATCH, SEVERSON
from analysis.benchmark.tables import published_rmse
from analysis.evaluation import paired
from analysis.evaluation.metrics import rmse


def _live(rows: pd.DataFrame) -> pd.DataFrame:
    names = {"protocol": "task", "cycle_life": "life", "charge_policy": "group"}
    return rows.rename(columns=names).assign(repeat=0).reset_index(drop=True)


def mean_errors(rows: pd.DataFrame) -> pd.DataFrame:
    """MAPE and its 95% interval, by protocol and method. Cells of a policy count as a cluster."""
    names = {"error_percent": "MAPE", "error_low": "low", "error_high": "high"}
    table = standings.score(_live(rows)).set_index(["task", "method"])
    return table[list(names)].rename(columns=names).rename_axis([None, None])


def summary(rows: pd.DataFrame) -> pd.DataFrame:
    """MAPE under each protocol, and for each held-out batch; RMSE on Severson's two tests."""
    live = _live(rows)
    batches = standings.by_part(live.assign(part=live["batch"]), NEW_BATCH).add_prefix("Batch ")
    tests = standings.by_part(live.assign(part=live.get("split")), SEVERSON, rmse)
    errors = mean_errors(rows)["MAPE"].unstack(level=0, sort=False)
    return errors.join([batches, tests.add_prefix("RMSE ")])


def with_four_batches(three: pd.DataFrame, four: pd.DataFrame) -> pd.DataFrame:
    """Join two summaries, under names that tell their held-out batches apart."""
    names = {name: f"{name} of four" for name in four} | {NEW_BATCH: "Four batches"}
    return pd.concat([three, four.rename(columns=names)], axis="columns").rename_axis("method")


def against(rows: pd.DataFrame, reference: str) -> pd.DataFrame:
    """Each method's MAPE minus the reference's, with p corrected over all methods and protocols."""
    tests = {
        (protocol, method): standings.gap(own, method, reference)
        for protocol, own in _live(rows).groupby("task", sort=False)
        for method in own["method"].unique()
        if method != reference
    }
    return paired.with_holm(tests)


def batch_effects(rows: pd.DataFrame) -> pd.DataFrame:
    """Each method's bias, in percent, on each batch that it never saw, and a test of any bias."""
    new = _live(rows[rows["protocol"] == NEW_BATCH].sort_values("batch", kind="stable"))
    new = new.assign(part="Batch " + new["batch"].astype(str))
    table = experiments.batch_effects(new).rename_axis(index=None, columns=None)
    for method, own in new.groupby("method"):
        clusters = {"groups": pd.factorize(own["group"])[0]}
        fit = ols("np.log(predicted / life) ~ part - 1", own).fit("pinv", "cluster", clusters)
        table.loc[method, "p"] = float(fit.f_test(np.eye(len(fit.params))).pvalue)
    return table


def intervals(rows: pd.DataFrame) -> pd.DataFrame:
    """Coverage, and mean width relative to life, both in percent."""
    live = _live(rows)
    held_out = "Batch " + live["batch"].astype(str) + " held out"
    live["case"] = held_out.where(live["task"] == NEW_BATCH, live["task"])
    table = standings.interval_scores(live, ["case", "method"]).stack().unstack(0, sort=False)
    return table.set_axis([f"{method}: {score.lower()}" for method, score in table.index]).T


def published_records() -> pd.DataFrame:
    names = {"Attia CNN": "Attia 2021 CNN", "Attia PLSR": "Attia 2021 PLSR"}
    table = published_rmse().loc[["BatLiNet", *names, "BatteryML PCR"]].rename(index=names)
    return table.add_prefix("RMSE ").add_suffix(" (published)", axis="index")
