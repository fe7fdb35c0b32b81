"""The claims of Xu et al. (2023), tested seed by seed, and the paper's result in brief."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from analysis.papers.comparison import Claim
from analysis.papers.xu2023.causes import printed_row
from analysis.papers.xu2023.experiments import MENDED, Experiments
from analysis.papers.xu2023.fits.scores import COLUMNS, RMSES
from analysis.papers.xu2023.settings import AVERAGES, BASELINES, STAND_INS, TEXT_SCALING

# A network has learnt if its cross-validated error is under this share of the mean's.
LEARNT_BELOW = 0.9
AS_CODE = "Hybrid as its code runs it"
CORRELATIONS = ("Spearman", "Pearson")

Errors = Mapping[str, pd.DataFrame]


def beats(errors: Errors, name: str, others: Sequence[str]) -> np.ndarray:
    """For each seed, whether all four errors are lower. A method with one row is not random."""
    own = errors[name][COLUMNS].to_numpy()
    return np.all([own < errors[other][COLUMNS].to_numpy() for other in others], axis=(0, 2))


def _rmses(errors: Errors, names: Sequence[str]) -> str:
    listed = ("{} {:.0f} and {:.0f}".format(n, *errors[n][RMSES].mean()) for n in names)
    return f"RMSE on the two tests, in cycles: {'; '.join(listed)}."


def claims(scored: Errors, experiments: Experiments, lacking: str) -> list[Claim]:
    """``scored`` has a row for each seed. ``lacking`` is what the hybrid lacks."""
    errors = {**scored, "Hybrid": scored["Proposed"], AS_CODE: experiments.as_code}
    standardised = {f"{n}, standardised": experiments.standardised[n] for n in CORRELATIONS}
    errors |= standardised

    def claim(statement: str, held: object, shown: Sequence[str], testable: bool = True) -> Claim:
        return Claim(statement, np.asarray(held), _rmses(errors, shown), "seeds", lacking, testable)

    simple, recurrent = [*BASELINES, "NN-F"], ["LSTM", "CNN-LSTM"]
    leaders = pd.DataFrame({name: errors[name][RMSES].mean() for name in simple}).idxmin(axis=1)
    learnt = all(experiments.curves[name, MENDED][-1] < LEARNT_BELOW for name in recurrent)
    spreads = {name: errors[name][RMSES].std(ddof=0) for name in ("Snapshot ensemble", *AVERAGES)}
    listed = "; ".join("{} {:.1f} and {:.1f}".format(name, *own) for name, own in spreads.items())
    return [
        claim(
            "The hybrid beats the five simpler methods, in both errors and on both tests.",
            beats(errors, "Hybrid", simple),
            ["Hybrid", AS_CODE, *dict.fromkeys(leaders)],
            # Those five have all their inputs, so a hybrid that lacks some cannot refute this.
            testable=not lacking or bool(beats(errors, "Hybrid", simple).all()),
        ),
        claim(
            "It beats the LSTM and the CNN-LSTM.",
            beats(errors, "Hybrid", recurrent),
            ["Hybrid", *recurrent],
            testable=learnt,
        ),
        Claim(
            "It beats GRU-RNN and PSR-SVR.",
            beats(errors, "Hybrid", STAND_INS),
            f"Ours only stand in for them. {_rmses(errors, STAND_INS)}",
            "seeds",
            "GRU-RNN and PSR-SVR lack their time series.",
            testable=False,
        ),
        claim(
            "Snapshots beat both kinds of averaging.",
            beats(errors, "Hybrid", list(AVERAGES)),
            ["Snapshot ensemble", *AVERAGES],
        ),
        Claim(
            "Snapshots vary less from seed to seed than either kind of averaging.",
            all((spreads["Snapshot ensemble"] < spreads[name]).all() for name in AVERAGES),
            f"Standard deviation of the RMSE on the two tests, in cycles: {listed}.",
            lacking=lacking,
        ),
        claim(
            "Spearman's correlation selects better than Pearson's, with and without elimination.",
            beats(errors, "Spearman", ["Pearson"]) & beats(errors, "Hybrid", ["Pearson + RFE"]),
            [*CORRELATIONS, "Spearman + RFE", "Pearson + RFE", *standardised],
        ),
        claim(
            "The local branch improves on the domain branch alone, which the paper calls NN-C.",
            beats(errors, "Hybrid", ["NN-C"]),
            ["Hybrid", "NN-C"],
            testable=not lacking,
        ),
    ]


def finding(errors: Errors, experiments: Experiments, scaling: str, lacking: str) -> str:
    paper = printed_row("Proposed")
    code, ours, alone = (
        e.mean() for e in (experiments.as_code, errors["Proposed"], errors["NN-C"])
    )
    both = "{0[MAPE primary]:.1f}% and {0[MAPE secondary]:.1f}%".format
    as_text = "with its features scaled as its text says, which is what we score"
    scored = as_text if scaling == TEXT_SCALING else "as this run scores it"
    return (
        f"Run as its released code has it, the hybrid network errs by {both(code)} on the two "
        f"tests, where the paper reports {both(paper.astype(float))}; {scored}, by {both(ours)}. "
        f"Its eight handmade features alone, without the convolutional branch, give {both(alone)}"
        f"{', but we lack the temperature curves that this branch also reads' * bool(lacking)}."
    )
