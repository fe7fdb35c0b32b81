"""What changes under other readings of the paper, and when the test cells are kept out."""

from math import ceil

import numpy as np
import pandas as pd

from analysis.papers.alipour2022.fits import LIFE_CORRELATION, NAMED_FEATURES, Trials, run_trials
from analysis.papers.alipour2022.settings import IMPLIED_NOISE, PAIRED_SHARE, SWEPT_NOISES


def paired_splits(trials: Trials) -> Trials:
    """The first of the splits, on which the experiments here compare two protocols."""
    return trials.only(range(max(1, round(PAIRED_SHARE * len(trials.fits)))))


def hardest_splits(trials: Trials) -> list[int]:
    """The fifth of the splits with the LSVR's highest test RMSE."""
    errors = trials.errors["LSVR", "RMSE test"]
    return sorted(errors.nlargest(ceil(len(errors) / 5)).index)


def target_evidence(trials: Trials) -> pd.DataFrame:
    """|r| with life and with its log, of the features that are named or that pass the threshold."""
    features, lives = trials.problem.features, trials.problem.lives
    kept = features[list(dict.fromkeys([*NAMED_FEATURES, *trials.fits[0].life_correlations.index]))]
    table = pd.DataFrame({"life": kept.corrwith(lives), "log life": kept.corrwith(np.log10(lives))})
    passes = (table.abs() > LIFE_CORRELATION).any(axis="columns")
    return table.abs()[passes | table.index.isin(NAMED_FEATURES)]


def lsvr_by_target(trials: Trials) -> pd.DataFrame:
    """The LSVR's median errors with life and with its log as the target."""
    paired = paired_splits(trials)
    is_log = paired.protocol.log_life
    runs = {is_log: paired, not is_log: paired.varied("Target", log_life=not is_log, models=())}
    names = {False: "life", True: "log life"}
    return pd.DataFrame({name: runs[log].errors["LSVR"].median() for log, name in names.items()}).T


def noise_sweep(trials: Trials) -> pd.DataFrame:
    """Model A's median errors with the exponential kernel, at each fixed share of noise."""
    paired, only_a = paired_splits(trials), {"kernels": ("Exponential",), "models": ("A",)}
    runs = {noise: paired.varied("Noise", noise=noise, **only_a) for noise in SWEPT_NOISES}
    return pd.DataFrame({n: run.errors["A Exponential"].median() for n, run in runs.items()}).T


def residuals_in_cycles(trials: Trials) -> Trials:
    """The final models at the implied noise, with the process learning the misses in cycles."""
    paired = paired_splits(trials)
    lines = [fit.predicted["LSVR"].to_numpy() for fit in paired.fits]
    protocol = paired.protocol._replace(
        kernels=("Exponential",), noise=IMPLIED_NOISE, log_life=False
    )
    return run_trials(paired.problem, protocol, "In cycles", lines)


def choosing(trials: Trials) -> pd.DataFrame:
    """Mean test errors with the features, and the kernel, chosen with or without the test cells."""
    paired = paired_splits(trials)
    clean = paired.varied("The clean way", select_on_all_cells=False, linear_features=())
    rows: dict[tuple[str, str], dict[str, float]] = {}
    for cells, run in (("all cells", paired), ("training cells", clean)):
        likelihoods = pd.DataFrame([fit.likelihoods for fit in run.fits])
        for model in "AB":
            # Rounding settles a tie between kernels by their order, and not by the processor.
            winners = {
                "test RMSE": run.by_model("RMSE test", f"{model} ").round(2).idxmin(axis=1),
                "likelihood": likelihoods.filter(regex=f"^{model} ").round(3).idxmax(axis=1),
            }
            for criterion, names in winners.items():
                for error in ("RMSE", "MAPE"):
                    table = run.by_model(f"{error} test")
                    chosen = [table.loc[split, name] for split, name in names.items()]
                    rows.setdefault((cells, criterion), {})[f"{error} {model}"] = np.mean(chosen)
    return pd.DataFrame(rows).T.rename_axis(["features chosen on", "kernel chosen by"])
