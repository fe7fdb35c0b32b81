"""Errors with their uncertainty, in which twins count as the one experiment that they are."""

import pandas as pd

from analysis.evaluation.paired import over_cells

# A kind of inputs, and a method.
Key = tuple[str, str]


def _cell_errors(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """Each finished cell's mean absolute error, with a column for each key, and its twins."""
    finished = rows.assign(error=rows["error"].abs()).dropna(subset="life")
    errors = finished.pivot_table("error", "cell", ["inputs", "method"], sort=False)
    return errors, finished.groupby("cell")["twins"].first()


def summary(rows: pd.DataFrame) -> pd.DataFrame:
    """By key: the mean absolute ``error`` in percent, and its 95% interval."""
    errors, twins = _cell_errors(rows)
    keys = pd.MultiIndex.from_frame(rows[["inputs", "method"]].drop_duplicates())
    table = pd.DataFrame([over_cells(errors[key], twins) for key in keys], keys)
    return table.drop(columns="p").rename(columns={"difference": "error"})


def gain(rows: pd.DataFrame, key: Key, over: Key) -> pd.Series:
    """By how many points one method errs less than another on the same cells, with its interval."""
    errors, twins = _cell_errors(rows)
    return over_cells(errors[over] - errors[key], twins)


def in_words(gained: pd.Series) -> str:
    """Such as "9 points better, a gap that chance could explain"."""
    side = "better" if gained["difference"] > 0 else "worse"
    luck = "a gap that chance could explain" if gained["p"] > 0.05 else "which is beyond chance"
    return f"{abs(gained['difference']):.0f} points {side}, {luck}"


def as_table(scored: pd.DataFrame, inputs: list[str]) -> pd.DataFrame:
    """The errors with methods down and these kinds of inputs across."""
    errors = scored.loc[inputs, "error"]
    return (
        errors.unstack(0)
        .reindex(index=errors.index.unique(1), columns=inputs)
        .rename_axis("Method")
    )


def outlived_percent(rows: pd.DataFrame) -> pd.Series:
    """By key: the share of censored cells that have already outlived their predicted life."""
    censored = rows[rows["life"].isna()]
    outlived = censored["predicted"] < censored["throughput_ah"]
    return 100 * outlived.groupby([censored["inputs"], censored["method"]], sort=False).mean()
