"""The trend features as one member of the recommended model sees them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from analysis.features.trends import SPREAD, band_columns

# Shares of the capacity. Beyond these sizes a term counts logarithmically, which keeps an
# extreme cell from dragging a prediction far out.
_TYPICAL_SIZES = {"slope": 0.005, "bend": 0.002, "break_in": 0.005}


def view_of(
    table: pd.DataFrame,
    terms: Sequence[str],
    ignored_pattern: np.ndarray | list[float] | None,
    tempered: bool = True,
) -> np.ndarray:
    """The spread of ΔQ(V), then each term in each band, less a unit pattern over the bands."""
    blocks = [table[[SPREAD]].to_numpy()]
    for term in terms:
        values = table[band_columns(term)].to_numpy() / _TYPICAL_SIZES[term]
        if ignored_pattern is not None:  # What remains is about half as large.
            values = 2 * (values - np.outer(values @ ignored_pattern, ignored_pattern))
        blocks.append(np.arcsinh(values) if tempered else values)
    return np.hstack(blocks)
