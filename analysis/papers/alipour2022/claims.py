"""What Alipour et al. (2022) claim, tested on each split."""

import pandas as pd

from analysis.evaluation.ranges import fresh_run_range
from analysis.papers.alipour2022.fits import Trials
from analysis.papers.alipour2022.settings import FINAL_MODELS, TEST_CELLS
from analysis.papers.comparison import Claim, Headline
from analysis.papers.wording import listed

# Model A's test and training errors in the paper's Table 4 lie furthest apart: 8.3% and 1.1%.
_PUBLISHED_GAP_POINTS = 7.2
_FINALS, _HYBRIDS = list(FINAL_MODELS.values()), ["A Exponential", "B Exponential"]


def _medians(errors: pd.DataFrame) -> str:
    return listed(f"{value:.1f}%" for value in errors.median())


def _departure(trials: Trials) -> str:
    """The target and the noise are open to reading, but the paper states these two."""
    held_out = len(trials.folds[0][1])
    return " ".join(
        [f"This run holds out {held_out} cells, not {TEST_CELLS}."] * (held_out != TEST_CELLS)
        + ["This run selects the LSVR's features anew."] * (not trials.protocol.linear_features)
    )


def _span(errors: pd.Series) -> str:
    return f"Our {len(errors)} random splits give from {errors.min():.1f}% to {errors.max():.1f}%"


def tested(added: Trials, original: Trials) -> list[Claim]:
    test, train = added.by_model("MAPE test"), added.by_model("MAPE train")
    without = original.by_model("MAPE test")[_FINALS]
    every_kernel = test.drop(columns="LSVR")
    wins = {
        m: added.by_model("RMSE test", f"{m} ").idxmin(axis=1) == f"{m} Exponential" for m in "AB"
    }
    best = test["B Exponential"]
    found = [
        (
            "A second model that corrects a linear one brings the error under 10%.",
            best < 10,
            f"Hybrid B's median test error is {best.median():.1f}%. {_span(best)}.",
        ),
        (
            "Both hybrids have a lower test error than the LSVR alone.",
            test[_HYBRIDS].max(axis="columns") < test["LSVR"],
            f"The median errors of the LSVR, A and B are {_medians(test[_FINALS])}.",
        ),
        (
            "The hybrids' test error stays under 10%, whatever the kernel.",
            every_kernel.max(axis="columns") < 10,
            f"The ten hybrids' median errors run from {every_kernel.median().min():.1f}% to "
            f"{every_kernel.median().max():.1f}%.",
        ),
        (
            "The exponential kernel has the lowest test RMSE, in both models.",
            wins["A"] & wins["B"],
            f"It is the best of the five in {wins['A'].sum()} of the splits for model A, and in "
            f"{wins['B'].sum()} for model B.",
        ),
        (
            "The added features lower the percentage test error of all three models.",
            (test[_FINALS] < without).all(axis="columns"),
            f"The medians of the LSVR, A and B are {_medians(test[_FINALS])} with them, and "
            f"{_medians(without)} without.",
        ),
        (
            "The hybrids' training and test errors are not drastically different, which we read as "
            f"no further apart than the paper's own {_PUBLISHED_GAP_POINTS} points.",
            (test[_HYBRIDS] - train[_HYBRIDS]).max(axis="columns") <= _PUBLISHED_GAP_POINTS,
            f"A and B err by {_medians(train[_HYBRIDS])} in training, and by "
            f"{_medians(test[_HYBRIDS])} in test.",
        ),
    ]
    return [Claim(*claim, lacking=added.lacking, departure=_departure(added)) for claim in found]


def headline(added: Trials) -> Headline:
    errors = added.errors["B Exponential", "MAPE test"]
    remark = f"{_span(errors)}; the paper uses one."
    return Headline("8.2% error", f"{errors.median():.1f}% error", remark)


def finding(added: Trials) -> str:
    test = added.by_model("MAPE test")
    median, low, high = fresh_run_range(test["B Exponential"])
    line = test["LSVR"].median()
    return (
        f"Correcting a linear model with the paper's best Gaussian process takes the test error "
        f"from {line:.1f}% to {median:.1f}%, as a median over {len(test)} random splits of the "
        f"cells. The paper reports 8.2% on one split, and 95% of single splits would give us "
        f"between {max(low, 0):.1f}% and {high:.1f}%."
    )
