"""The evidence on the misses: each penalised model at every penalty."""

from collections.abc import Mapping

import pandas as pd

from analysis.papers.causes import Experiment
from analysis.papers.choices import ASSUMED
from analysis.papers.comparison import Reproduced

SECTIONS = {
    "Discharge": "The discharge model and its penalty",
    "Full": "What we ruled out for the full model",
}


def evidence(sweeps: Mapping[str, pd.DataFrame]) -> list[Experiment]:
    return [
        Experiment(
            f"the {model.lower()} model's penalty",
            ASSUMED,
            SECTIONS[model],
            {
                f"mix {mix:g} and strength {strength:.3g}": {model: Reproduced(own)}
                for (mix, strength), own in errors.to_dict("index").items()
            },
        )
        for model, errors in sweeps.items()
    ]
