import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.benchmark import scores
from analysis.benchmark.figures import error_panels
from analysis.benchmark.four_batches import FourBatches
from analysis.benchmark.methods import DUMMY, OURS
from analysis.benchmark.protocols import NEW_BATCH
from analysis.benchmark.references import ALL_BATCHES
from analysis.benchmark.standings import TIED


def errors_by_batch(study: FourBatches) -> pd.DataFrame:
    """Each method's error on each batch. One that cannot run says so, and ours comes last."""
    errors = scores.summary(study.rows).rename(columns={NEW_BATCH: ALL_BATCHES}).astype(object)
    for method in study.absent:
        errors.loc[method] = ["cannot run", *[np.nan] * (errors.shape[1] - 1)]
    return errors.loc[[*errors.index.drop(OURS), OURS]].rename_axis(None)


def error_intervals(errors: pd.DataFrame) -> Figure:
    """``errors`` is indexed by protocol and method. The dummy would be far off the scale."""
    names = {"MAPE": "error_percent", "low": "error_low", "high": "error_high"}
    table = errors.drop(DUMMY, level=1).rename(columns=names).rename_axis(["task", "method"])
    # No standings were released, so every mark is filled.
    filled = table.reset_index().assign(standing=TIED)
    return error_panels(filled, list(table.index.unique("method")), [OURS])


def with_intervals(table: pd.DataFrame, column: str, sign: str = "") -> pd.DataFrame:
    """Write each value with its bounds: methods in rows, protocols in columns."""
    text = table.apply(
        lambda row: f"{row[column]:{sign}.1f} ({row['low']:.1f} to {row['high']:.1f})", axis=1
    )
    if "p (Holm)" in table:
        text += table["p (Holm)"].map(lambda p: " *" if p < 0.05 else "")
    return text.unstack(level=0, sort=False)
