"""The faults that the general rules find in the measurements."""

import pandas as pd

from analysis.data.cell import Cell
from analysis.data.cleaning import RULES, clean
from analysis.features.table import FeatureTable

# The last cycle that every source has curves for.
LAST_CHECKED_CYCLE = 150
# A 4C discharge warms a sound probe by several degrees.
LOOSE_PROBE_WARMING_C = 2.0


def repair_counts(cell: Cell) -> dict[str, float]:
    rules = [repair.rule for repair in clean(cell, LAST_CHECKED_CYCLE).repairs]
    return {rule: rules.count(rule) for rule in RULES}


REPAIR_COUNTS = FeatureTable("repair_counts", repair_counts)


def summarise_repairs(counts: pd.DataFrame) -> pd.DataFrame:
    """One row for each rule: what it looks for, how often it acted, and on which cells."""
    rows = {}
    for rule, description in RULES.items():
        cells = counts.index[counts[rule] > 0]
        rows[rule] = {
            "what it finds": description,
            "repairs": int(counts[rule].sum()),
            "cells": ", ".join(cells) if len(cells) <= 20 else f"in {len(cells)} cells",
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("rule")


def loose_thermocouples(features: pd.DataFrame) -> pd.Index:
    """Cells whose probe hardly warms in a cycle. Their readings are flagged, not changed."""
    return features.index[features["warming_c"] < LOOSE_PROBE_WARMING_C]
