"""The table of methods by tasks, in words for a page."""

from pathlib import Path

import pandas as pd

from analysis.benchmark.comparison import Benchmark
from analysis.benchmark.standings import (
    FIRST,
    SIGNIFICANCE,
    TIED,
    UNCLEAR,
    WIDEST_TIE,
    by_part,
    gap,
)
from analysis.benchmark.tasks.lfp import FOUR_BATCHES, GROUPED, NEW_BATCH, SPLIT
from analysis.evaluation.method import OURS
from analysis.evaluation.metrics import rmse

KEY = (
    "A star marks the best method of a task and those tied with it: a paired test, in which cells "
    "that were treated alike count as one, cannot tell them from it (p over 0.05), and they err at "
    f"most {WIDEST_TIE:g} times as much. A dash means that the task lacks the method's inputs."
)
_WRONG_UNIT = 5


def starred(found: Benchmark, with_batches: bool = False) -> pd.DataFrame:
    """Each error in percent as text, with a star for the best and those tied with it."""
    suffix = "_with_batches" if with_batches else ""
    errors = found.table(f"error_percent{suffix}")
    leading = found.table(f"standing{suffix}").isin([FIRST, TIED])
    text = errors.map("{:.1f}".format) + leading.map(lambda is_leading: " *" * is_leading)
    return text.where(errors.notna(), "–").rename_axis("Method")


def standing_in_words(found: Benchmark, method: str) -> list[str]:
    """A sentence for each task on which the method ran."""
    sentences = []
    for task, scores in found.scores.set_index("method").groupby("task", sort=False):
        if method not in scores.index or len(scores) < 2:
            continue
        error, standing = scores.loc[method, ["error_percent", "standing"]]
        others = scores["error_percent"].drop(method)
        rival = f"{others.idxmin()} ({others.min():.1f}%)"
        verdict = {
            FIRST: f"first, ahead of {rival}",
            TIED: f"tied for first; the best of the others is {rival}",
            UNCLEAR: f"a much larger error than {rival}, but too erratic for the test to confirm",
        }.get(standing, f"behind {rival}")
        place = 1 + (others < error).sum()
        sentence = f"{task}: {error:.1f}%, number {place} of {len(scores)}: {verdict}."
        sentences.append(f"{sentence} {scores.loc[method, 'note']}".strip())
    own = found.rows[found.rows["method"] == method]
    if not 1 / _WRONG_UNIT < (own["predicted"] / own["life"]).median() < _WRONG_UNIT:
        sentences.append(
            "The predictions are nowhere near the lives. If the method fits their logarithm, it "
            "must undo that in predict, as TransformedTargetRegressor does."
        )
    return sentences


def record_in_words(found: Benchmark, method: str) -> str:
    """Such as "first on 1 of the 7 tasks, tied for first on 5, and not among the best on 1"."""
    words = found.table("standing").loc[method].dropna()
    counts = {
        "clearly first": (words == FIRST).sum(),
        "tied for first": (words == TIED).sum(),
        "not among the best": (~words.isin([FIRST, TIED])).sum(),
    }
    parts = [f"{standing} on {count}" for standing, count in counts.items() if count]
    if len(parts) == 1:
        return f"{max(counts, key=counts.__getitem__)} on every task here"
    parts[0] += f" of the {len(words)} tasks here"
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


def gap_in_words(rows: pd.DataFrame, method: str, over: str) -> str:
    """Such as "9 points better, a gap that chance could explain", from one task's rows."""
    test = gap(rows, method, over)
    side = "worse" if test["difference"] > 0 else "better"
    luck = (
        "which is beyond chance" if test["p"] < SIGNIFICANCE else "a gap that chance could explain"
    )
    return f"{abs(test['difference']):.1f} points {side}, {luck}"


def methods(found: Benchmark) -> pd.DataFrame:
    """What each method is, and whether its predictions were shipped or fitted in this run."""
    shares = found.scores.groupby("method")["shipped"].mean()
    table = {
        name: (m.origin, m.about, {0: "fitted", 1: "shipped"}.get(shares[name], "partly shipped"))
        for name, m in found.methods.items()
        if name in shares
    }
    return pd.DataFrame.from_dict(table, "index", columns=["Kind", "What it is", "Predictions"])


def published_rmse() -> pd.DataFrame:
    """Others' figures on Severson's two tests, in cycles and without b2c1."""
    return pd.read_csv(Path(__file__).with_name("published_rmse.csv"), index_col="method")


def results_file(found: Benchmark) -> pd.DataFrame:
    """The LFP tasks as ``results/benchmark.csv`` has them. Programs rely on its names."""
    errors, rows = found.table(), found.rows
    names = {SPLIT: "Severson's split", GROUPED: "Grouped folds", NEW_BATCH: "New batch"}
    columns = [
        errors[list(names)].rename(columns=names),
        by_part(rows, NEW_BATCH),
        by_part(rows, SPLIT, rmse).add_prefix("RMSE "),
        errors[FOUR_BATCHES].rename("Four batches"),
        by_part(rows, FOUR_BATCHES).add_suffix(" of four"),
    ]
    table = pd.concat(columns, axis="columns").rename(
        index=dict.fromkeys(found.named(OURS), "Ours")
    )
    return table.rename_axis("method").reset_index()
