"""The claims of Xu et al. (2023), tested, and the paper's result in brief."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import fdtr

from analysis.papers.comparison import Claim, Headline, published_table
from analysis.papers.xu2023.causes import agreeing, published
from analysis.papers.xu2023.experiments import Experiments
from analysis.papers.xu2023.fits.hybrid import CODE_SCALING, FULL, Schedule
from analysis.papers.xu2023.fits.networks import MENDED
from analysis.papers.xu2023.fits.scores import COLUMNS, MAPES, RMSES, Errors
from analysis.papers.xu2023.settings import (
    AVERAGES,
    BASELINES,
    NAME,
    SCALING_WORDS,
    STAND_INS,
    is_paper_length,
)

# A network has learnt if its cross-validated error is under this share of the mean's.
LEARNT_BELOW = 0.9


def beats(errors: Errors, pairs: Sequence[tuple[str, str]]) -> tuple[bool, str]:
    """Whether each pair's first has all four errors lower, and in how many single seeds it has.

    The paper compares means over seeds, so we do too. A method with one row is not random.
    """
    leads = np.array([errors[b][COLUMNS].values - errors[a][COLUMNS].values for a, b in pairs])
    by_seed = (leads > 0).all(axis=(0, 2))
    return bool((leads.mean(axis=1) > 0).all()), f"{by_seed.sum()} of {by_seed.size} single seeds"


def deviations_agree(errors: Errors) -> pd.DataFrame:
    """Whether each deviation of Table III and ours could share a variance: an F-test at 5%."""
    # The code divides by n.
    theirs = published_table(NAME, "deviation").astype(float) ** 2 * FULL.seeds / (FULL.seeds - 1)
    ours = pd.DataFrame({row: errors[row].var() for row in theirs.index}).T
    below = fdtr(len(errors["Snapshot ensemble"]) - 1, FULL.seeds - 1, ours / theirs)
    return (below > 0.025) & (below < 0.975)


def _rmses(errors: Errors, names: Sequence[str]) -> str:
    listed = ("{} {:.0f} and {:.0f}".format(n, *errors[n][RMSES].mean()) for n in names)
    return f"RMSE on the two tests, in cycles: {'; '.join(listed)}."


def _mapes(errors: pd.DataFrame | pd.Series) -> str:
    return "{:.1f}% and {:.1f}%".format(*np.atleast_2d(errors[MAPES]).mean(axis=0))


def _length(schedule: Schedule) -> str:
    return f"{schedule.cycles} × {schedule.cycle_epochs} epochs"


def headline(errors: Errors) -> Headline:
    paper, ours = _mapes(published("Proposed")), _mapes(errors["Proposed"])
    remark = f"Its eight handmade features alone give {_mapes(errors['NN-C'])}."
    return Headline(f"{paper} error", f"{ours} error", remark)


def tested(scored: Errors, tried: Experiments, schedule: Schedule, lacking: str) -> list[Claim]:
    """``lacking`` is what the hybrid lacks."""
    simple, recurrent = [*BASELINES, "NN-F"], ["LSTM", "CNN-LSTM"]
    recorded = {f"{name} on the hybrid's inputs": tried.recorded[name] for name in recurrent}
    errors = {**scored, **recorded, "Hybrid": scored["Proposed"]}

    def race(statement: str, pairs: Sequence[tuple[str, str]], testable: bool = True) -> Claim:
        held, seeds = beats(errors, pairs)
        names = list(dict.fromkeys(name for pair in pairs for name in pair))
        evidence = f"{_rmses(errors, names)} All four errors are lower in {seeds}."
        return Claim(statement, held, evidence, lacking=lacking, testable=testable)

    def hybrid_and(others: Iterable[str]) -> list[tuple[str, str]]:
        return [("Hybrid", other) for other in others]

    spreads = {name: errors[name][RMSES].std(ddof=0) for name in ("Snapshot ensemble", *AVERAGES)}
    listed = "; ".join("{} {:.1f} and {:.1f}".format(name, *own) for name, own in spreads.items())
    alike = deviations_agree(errors)
    selections = race(
        "Spearman's correlation selects better than Pearson's, with and without elimination.",
        [("Spearman", "Pearson"), ("Spearman + RFE", "Pearson + RFE")],
    )
    by_code, by_text = (
        "holds"
        if beats(own, [("Spearman", "Pearson"), ("Proposed", "Pearson + RFE")])[0]
        else "fails"
        for own in (tried.standardised, tried.min_max)
    )
    simpler = race(
        "The hybrid beats the five simpler methods, in both errors and on both tests.",
        hybrid_and(simple),
    )
    if lacking and not simpler.held:
        why = "Those five have all their inputs and our hybrid does not, so that refutes nothing."
        simpler = replace(simpler, testable=False, evidence=f"{simpler.evidence} {why}")
    found = [
        Claim(
            "A neural network errs by about 8.5% on cells like its training cells, and by about "
            "11% on a later batch.",
            set(MAPES) <= set(agreeing("Proposed", errors["Proposed"])),
            f"Ours errs by {_mapes(errors['Proposed'])}.",
            lacking=lacking,
        ),
        simpler,
        race(
            "It beats the LSTM and the CNN-LSTM.",
            hybrid_and([*recurrent, *recorded]),
            testable=all(tried.curves[name, MENDED][-1] < LEARNT_BELOW for name in recurrent),
        ),
        replace(
            race("It beats GRU-RNN and PSR-SVR.", hybrid_and(STAND_INS), testable=False),
            lacking="Our GRU-RNN and PSR-SVR lack their time series, and only stand in for them.",
        ),
        race(
            "Snapshots beat both kinds of averaging, of which we have only our own builds.",
            hybrid_and(AVERAGES),
        ),
        Claim(
            "Snapshots vary less from seed to seed than either kind of averaging.",
            all((spreads["Snapshot ensemble"] < spreads[name]).all() for name in AVERAGES),
            f"Standard deviation of the RMSE on the two tests, in cycles: {listed}.",
            lacking=lacking,
        ),
        Claim(
            "The errors vary from seed to seed by the standard deviations in Table III.",
            alike.to_numpy().ravel(),
            "By an F-test at 5%, of each row's four deviations these many agree with ours: "
            + "; ".join(f"{row} {count}" for row, count in alike.sum(axis="columns").items())
            + ". With so few seeds, only a ratio of about three or more can show.",
            "deviations",
            lacking,
        ),
        replace(
            selections,
            evidence=f"{selections.evidence} For the domain branch alone, it {by_code} under the "
            f"code's scaling, and {by_text} under the text's.",
        ),
        race(
            "The local branch improves on the domain branch alone, which the paper calls NN-C.",
            hybrid_and(["NN-C"]),
            testable=not lacking,
        ),
    ]
    departure = f"This run trains for {_length(schedule)}, not {_length(FULL)}."
    return found if is_paper_length(schedule) else [replace(c, departure=departure) for c in found]


def finding(
    errors: Errors, tried: Experiments, schedule: Schedule, scaling: str, lacking: str
) -> str:
    changes = [f"{_length(schedule)} of training"] * (not is_paper_length(schedule))
    changes += [f"its handmade features {SCALING_WORDS[scaling]}"] * (scaling != CODE_SCALING)
    how = (
        f"With {', '.join(changes)}, and all else as in its code"
        if changes
        else "Run as its released code has it"
    )
    return (
        f"{how}, the hybrid network errs by {_mapes(errors['Proposed'])} on the two tests, where "
        f"the paper reports {_mapes(published('Proposed'))}. Its text scales the features "
        f"differently from its code, and following the text gives {_mapes(tried.as_text)}. "
        f"Its eight handmade features alone, without the convolutional branch, give "
        f"{_mapes(errors['NN-C'])}"
        f"{', but we lack the temperature curves that this branch also reads' * bool(lacking)}."
    )
