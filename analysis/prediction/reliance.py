"""What a model relies on: how far its predictions move when one measurement is swapped."""

import numpy as np
import pandas as pd

from analysis.features.ageing import CAPACITY, PLATEAU, SPAN, SPREAD, band_name
from analysis.prediction.model import LifeModel

_SWAPS = 10
_WORDS = {
    SPREAD: "Size of the whole change",
    CAPACITY: "Early capacity",
    SPAN: "Cycles between the discharges",
}


def reliance_percent(model: LifeModel) -> pd.Series:
    """The mean change in a training cell's prediction when it gets another's measurement.

    Neighbouring bands say much the same, so a band that is not relied on may still be telling.
    """
    table, layout = model.ensemble.training, model.layout
    groups = {_WORDS.get(name, name): [name] for name in table if name in _WORDS or not layout}
    if layout:
        for band, (offset_mv, _) in reversed(list(enumerate(layout.bands_mv, 1))):
            words = f"Change near {table[PLATEAU].median() + offset_mv / 1000:.3f} V"
            groups.setdefault(words, []).extend(band_name(term, band) for term in layout.terms)
    random = np.random.default_rng(0)
    donors = np.concatenate([random.permutation(len(table)) for _ in range(_SWAPS)])
    repeated = pd.concat([table] * _SWAPS, ignore_index=True)
    usual = model.ensemble.predict(repeated)

    def moved_percent(columns: list[str]) -> float:
        swapped = repeated.assign(**{name: table[name].to_numpy()[donors] for name in columns})
        return float(100 * np.abs(np.log(model.ensemble.predict(swapped) / usual)).mean())

    return pd.Series({words: moved_percent(columns) for words, columns in groups.items()})
