"""Tables from the rows that ``held_out_predictions`` gives."""

import numpy as np
import pandas as pd
from statsmodels.formula.api import ols

from analysis.benchmark import standings
from analysis.benchmark.protocols import GROUPED, NEW_BATCH, SEVERSON
from analysis.benchmark.tables import published_rmse
from analysis.evaluation import paired
from analysis.evaluation.metrics import coverage_percent, rmse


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
    table = {}
    for method, own in rows[rows["protocol"] == NEW_BATCH].groupby("method", sort=False):
        own = own.assign(log_ratio=np.log(own["predicted"].clip(lower=1) / own["cycle_life"]))
        clusters = {"groups": pd.factorize(own["charge_policy"])[0]}
        fit = ols("log_ratio ~ C(batch) - 1", own).fit(cov_type="cluster", cov_kwds=clusters)
        levels = zip(sorted(set(own["batch"])), fit.params, strict=True)
        biases = {f"Batch {batch}": 100 * np.expm1(level) for batch, level in levels}
        table[method] = biases | {
            "Share of squared error": 100 * (1 - fit.ssr / fit.uncentered_tss),
            "p": float(fit.f_test(np.eye(len(biases))).pvalue),
        }
    return pd.DataFrame(table).T


def intervals(rows: pd.DataFrame) -> pd.DataFrame:
    """Coverage, and mean width relative to life, both in percent."""
    rows = rows.dropna(subset="low")
    cases = {protocol: rows[rows["protocol"] == protocol] for protocol in (SEVERSON, GROUPED)}
    for batch, own in rows[rows["protocol"] == NEW_BATCH].groupby("batch"):
        cases[f"Batch {batch} held out"] = own
    table: dict[str, dict[str, float]] = {case: {} for case in cases}
    for case, listed in cases.items():
        for method, own in listed.groupby("method", sort=False):
            lives, low, high = own["cycle_life"], own["low"], own["high"]
            table[case][f"{method}: coverage"] = coverage_percent(lives, low, high)
            table[case][f"{method}: width"] = 100 * ((high - low) / lives).mean()
    return pd.DataFrame(table).T.dropna(how="all")


def published_records() -> pd.DataFrame:
    names = {"Attia CNN": "Attia 2021 CNN", "Attia PLSR": "Attia 2021 PLSR"}
    table = published_rmse().loc[["BatLiNet", *names, "BatteryML PCR"]].rename(index=names)
    return table.add_prefix("RMSE ").add_suffix(" (published)", axis="index")
