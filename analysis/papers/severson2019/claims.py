"""Severson's claims, tested on our errors for each draw of the folds."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.features.curves import PREDICTION_CYCLE
from analysis.papers.comparison import Claim, Headline
from analysis.papers.severson2019.settings import PUBLISHED_LIFE_ERROR, PUBLISHED_SORTING_ERROR
from analysis.papers.severson2019.tables import BATCH_RULE, BOTH_TESTS, over_both_tests
from analysis.papers.verdicts import RELATIVE_TOLERANCE

GUESS = "Predict the mean"
_RMSES = ["RMSE primary", "RMSE secondary"]
_REPEATS = "draws of the folds"

# A table of errors for each model, with a row for each draw.
Errors = Mapping[str, pd.DataFrame]


def _pair(values: pd.Series, unit: str = "%", decimals: int = 1) -> str:
    return " and ".join(f"{value:.{decimals}f}{unit}" for value in values)


def _reaches(errors: pd.Series, published: float) -> pd.Series:
    """An error as low as the published one, or near enough to match it."""
    return errors <= published * (1 + RELATIVE_TOLERANCE)


def _typical(errors: Errors) -> dict[str, float]:
    return {model: over_both_tests(own).median() for model, own in errors.items()}


def tested(errors: Errors, sorting: Errors, lacking: str, last_cycle: int) -> list[Claim]:
    """The abstract's two claims come first."""
    discharge, full, line = errors["Discharge"], errors["Full"], errors["Variance"].iloc[0]
    with_b2c1, primary = ["MAPE primary", "MAPE secondary"], "MAPE primary without b2c1"
    typical = _typical(errors)
    of_life = [
        Claim(
            f"The first 100 cycles predict a cell's life with a mean error of "
            f"{PUBLISHED_LIFE_ERROR}%.",
            _reaches(over_both_tests(full), PUBLISHED_LIFE_ERROR),
            f"That is the full model's figure, over both tests and without b2c1. Ours errs by "
            f"{typical['Full']:.1f}%, and predicting the mean by {typical[GUESS]:.1f}%.",
            _REPEATS,
            lacking,
        ),
        Claim(
            "The variance of ΔQ(V) alone gives an error under 15% on both tests.",
            (line[with_b2c1] < 15).all(),
            f"It errs by {_pair(line[with_b2c1])}.",
        ),
        Claim(
            "The discharge model has the lowest RMSE of the three on both tests.",
            (discharge[_RMSES] < np.minimum(full[_RMSES], line[_RMSES].to_numpy())).all(axis=1),
            f"Its RMSEs are {_pair(discharge[_RMSES].median(), '', 0)} cycles, against "
            f"{_pair(line[_RMSES], '', 0)} for the variance model and "
            f"{_pair(full[_RMSES].median(), '', 0)} for the full model.",
            _REPEATS,
            lacking,
            testable=not lacking,
        ),
        Claim(
            "Without b2c1, the full model has the lowest mean error on the primary test.",
            full[primary] < np.minimum(discharge[primary], line[primary]),
            f"With the inputs that we have it errs by {full[primary].median():.1f}%, against "
            f"{discharge[primary].median():.1f}% for the discharge model.",
            _REPEATS,
            lacking,
            testable=not lacking,
        ),
    ]
    departure = f"This run predicts at cycle {last_cycle}." * (last_cycle != PREDICTION_CYCLE)
    main, *others = (replace(claim, departure=departure) for claim in of_life)
    return [main, _sorting_claim(sorting, lacking), *others]


def _sorting_claim(sorting: Errors, lacking: str) -> Claim:
    full = sorting["Full classifier"][BOTH_TESTS]
    return Claim(
        "The first five cycles sort cells into short and long lives with an error of "
        f"{PUBLISHED_SORTING_ERROR}%.",
        _reaches(full, PUBLISHED_SORTING_ERROR),
        f"Our full classifier errs by {full.median():.1f}%. The rule {BATCH_RULE}, which needs no "
        f"measurement, errs by {sorting[BATCH_RULE][BOTH_TESTS].median():.1f}%. "
        "We could not check the classifier's features and tuning against the paper.",
        _REPEATS,
        lacking,
    )


def headline(errors: Errors) -> Headline:
    typical = _typical(errors)
    return Headline(
        f"{PUBLISHED_LIFE_ERROR}% error",
        f"{typical['Full']:.1f}% error",
        f"Its simpler model of six features gives us {typical['Discharge']:.1f}%, where a guess "
        f"errs by {typical[GUESS]:.0f}%.",
    )


def finding(errors: Errors, sorting: Errors, last_cycle: int) -> str:
    ours = _typical(errors)
    wrong = {name: own[BOTH_TESTS].median() for name, own in sorting.items()}
    return (
        f"One number from the first {last_cycle} cycles predicts life with an error of "
        f"{ours['Variance']:.1f}%, where a guess errs by {ours[GUESS]:.0f}%. Six numbers give "
        f"{ours['Discharge']:.1f}% and nine give {ours['Full']:.1f}%, for which the paper has "
        f"{PUBLISHED_LIFE_ERROR}% from {PREDICTION_CYCLE} cycles. In telling short lives from long "
        f"after only five cycles, we err by {wrong['Full classifier']:.1f}% and the paper by "
        f"{PUBLISHED_SORTING_ERROR}%, but going by a cell's batch alone errs by just "
        f"{wrong[BATCH_RULE]:.1f}%."
    )
