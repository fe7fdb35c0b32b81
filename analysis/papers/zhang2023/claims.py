"""The paper's rankings, tested as it tested them: on means of five splits."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.papers.comparison import Claim, Headline, published_figures
from analysis.papers.zhang2023.fits import Trials
from analysis.papers.zhang2023.settings import AVERAGED_SPLITS, NAME
from analysis.papers.zhang2023.tables import MODEL_NAMES, against_leader

_REPEATS = "sets of five splits"
_PLACES = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh")


def means_of_five(scores: pd.DataFrame) -> pd.DataFrame:
    """One row for each separate set of five splits. With fewer than five, their one mean."""
    whole = scores.iloc[: len(scores) // AVERAGED_SPLITS * AVERAGED_SPLITS or None]
    return whole.groupby(np.arange(len(whole)) // AVERAGED_SPLITS).mean()


def _ranked(statement: str, trials: Trials, score: str, model: str, place: int) -> Claim:
    """The claim that ``model`` comes in ``place`` by ``score``, where 1 is the best."""
    means = trials.scores[score].mean()
    rival = (means.drop(model) - means[model]).abs().idxmin()
    ours = _PLACES[int((means < means[model]).sum())]
    return Claim(
        statement,
        means_of_five(trials.scores[score]).rank(axis="columns", method="min")[model] == place,
        f"Over {len(trials.scores)} splits, on {trials.feature_count} features, it comes {ours} "
        f"with an {score} of {means[model]:.0f} cycles. The nearest is {rival}, with "
        f"{means[rival]:.0f}.",
        _REPEATS,
        trials.lacking,
        testable=not trials.lacking,
    )


def tested(full: Trials, six: Trials, logarithms: bool = False) -> list[Claim]:
    """The abstract's claim, on the features that every source has, comes first."""
    points = _ranked("On six features, GBRT predicts best.", six, "RMSE", "GBRT", 1)
    ranges = _ranked("On six features, QRF gives the best intervals.", six, "AIS", "QRF", 1)
    gains = six.scores["RMSE"] - full.scores["RMSE"]
    found = [
        Claim(
            "Of seven models, gradient boosting predicts life best, and a quantile forest gives "
            "the best intervals.",
            np.logical_and(points.held, ranges.held),
            "A rerun is a mean over five splits, on the six features. Both halves must hold at "
            "once, and each has its own row below.",
            "reruns",
        ),
        points,
        _ranked("On six features, QRGB is second.", six, "RMSE", "QRGB", 2),
        _ranked("On six features, GPR is last.", six, "RMSE", "GPR", 7),
        ranges,
        _ranked("On 33 features, GBRT predicts best.", full, "RMSE", "GBRT", 1),
        _ranked("On 33 features, QRF gives the best intervals.", full, "AIS", "QRF", 1),
        Claim(
            "No model has a lower RMSE on six features than on 33.",
            (means_of_five(gains) >= 0).all(axis="columns"),
            f"On average, {(gains.mean() > 0).sum()} of the 7 models do better on "
            f"{full.feature_count} features than on six.",
            _REPEATS,
            full.lacking,
            testable=not full.lacking,
        ),
    ]
    departure = "This run takes logarithms, and the paper does not." * logarithms
    return [replace(claim, departure=departure) for claim in found]


def _leader(six: Trials) -> tuple[str, str]:
    """The model of lowest RMSE, and what a paired test makes of its lead."""
    leader, tests = against_leader(six, "RMSE", len(six.scores))
    close = int((tests["p (Holm)"].fillna(1) >= 0.05).sum())
    if not close:
        return leader, "and is clearly ahead of its six rivals"
    return leader, f"but is not clearly ahead of {'any' if close == 6 else close} of its six rivals"


def headline(six: Trials) -> Headline:
    means, (leader, lead) = six.scores.mean(), _leader(six)
    paper = published_figures(NAME).set_index(["table", "row", "column"])["published"]
    return Headline(
        f"boosting errs by {paper[4, 'GBRT', 'RMSE']:.0f} cycles",
        f"boosting errs by {means['RMSE', 'GBRT']:.0f} cycles",
        f"On average {MODEL_NAMES[means['AIS'].idxmin()]} has the best intervals. "
        f"{MODEL_NAMES[leader].capitalize()} errs least, {lead}.",
    )


def finding(six: Trials) -> str:
    means = six.scores.mean()
    ranged, (leader, lead) = means["AIS"].idxmin(), _leader(six)
    agreed = "as the paper says" if ranged == "QRF" else "not the paper's quantile forest"
    named = "the paper's other winner" if leader == "GBRT" else "not the paper's boosting"
    return (
        f"On six features, the best 95% intervals come from {MODEL_NAMES[ranged]}, {agreed}, and "
        f"hold {means['PICP', ranged]:.0f}% of the test cells. "
        f"{MODEL_NAMES[leader].capitalize()}, {named}, has the lowest root-mean-square error, "
        f"{means['RMSE', leader]:.0f} cycles, {lead}."
    )
