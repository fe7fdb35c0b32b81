import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.benchmark import scores
from analysis.benchmark.four_batches import FourBatches
from analysis.benchmark.methods import DUMMY, OURS
from analysis.benchmark.protocols import NEW_BATCH
from analysis.benchmark.references import ALL_BATCHES
from analysis.display.style import BLUE, VERMILION, new_figure

_AXIS_END_PERCENT = 40


def errors_by_batch(study: FourBatches) -> pd.DataFrame:
    """Each method's error on each batch. One that cannot run says so, and ours comes last."""
    errors = scores.summary(study.rows).rename(columns={NEW_BATCH: ALL_BATCHES}).astype(object)
    for method in study.absent:
        errors.loc[method] = ["cannot run", *[np.nan] * (errors.shape[1] - 1)]
    return errors.loc[[*errors.index.drop(OURS), OURS]].rename_axis(None)


def error_intervals(errors: pd.DataFrame) -> Figure:
    """``errors`` is indexed by protocol and method. The dummy would be far off the scale."""
    errors = errors.drop(DUMMY, level=1)
    protocols = errors.index.unique(0)
    figure = new_figure(3.4)
    panels = figure.subplots(1, len(protocols), sharex=True, sharey=True)
    for axes, protocol in zip(panels, protocols, strict=True):
        for method, (mean, low, high) in errors.loc[protocol].iterrows():
            colour, marker = (VERMILION, "D") if method == OURS else (BLUE, "o")
            axes.plot([low, high], [method] * 2, color=colour)
            marker = ">" if mean > _AXIS_END_PERCENT else marker
            axes.plot(min(mean, _AXIS_END_PERCENT), method, marker, color=colour, clip_on=False)
        axes.set(title=protocol, xlabel="Mean error (%)")
        axes.grid(alpha=0.25)
    panels[0].set_xlim(0, _AXIS_END_PERCENT)
    panels[0].invert_yaxis()
    return figure


def with_intervals(table: pd.DataFrame, column: str, sign: str = "") -> pd.DataFrame:
    """Write each value with its bounds: methods in rows, protocols in columns."""
    text = table.apply(
        lambda row: f"{row[column]:{sign}.1f} ({row['low']:.1f} to {row['high']:.1f})", axis=1
    )
    if "p (Holm)" in table:
        text += table["p (Holm)"].map(lambda p: " *" if p < 0.05 else "")
    return text.unstack(level=0, sort=False)
