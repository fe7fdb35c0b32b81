"""The record of every design that was scored on the way to the present model."""

from pathlib import Path

import pandas as pd

# The first release kept no such record.
EARLIER_DESIGNS_ABOUT = 90


def scored_designs() -> pd.DataFrame:
    """One row for each design, in the order tried, with its scores in percent where it got one.

    The errors are on: ``new_batch``, each of four LFP batches held out; ``five_references``, the
    same with five references; ``one_batch``, five folds within each batch; ``two_discharges``,
    the same from cycles 10 and 100; ``nca``, grouped folds; and ``nca_30_cells``, the same with 30
    training cells. ``lowest_coverage`` is that of the worst held-out batch. Up to design 17,
    the references' correction was 0.85 of their mean miss. Later trials drew other folds and
    references, which moves a score by a few tenths, and ``nca_30_cells`` by several points.

    From design 32 on, ``labels`` says whether the fit was told the batches, and the benchmark's
    other tasks are scored: ``severson_split``, with ``rmse_primary`` and ``rmse_secondary`` in
    cycles; ``grouped``; ``three_batches``, each of Severson's held out; ``nmc``; ``formation``,
    from the last discharge unless the design says otherwise; and ``nca_without_span``, with the
    distance between the check-ups hidden. Grouped folds were drawn twice, and are not the
    benchmark's own.

    The present design was chosen with all of these in view, so its own scores are optimistic.
    """
    return pd.read_csv(Path(__file__).with_suffix(".csv"), index_col="number")
