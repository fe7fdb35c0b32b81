"""The 124 cells of Severson et al. (2019): who they are, and who was left out."""

import re
from pathlib import Path

import pandas as pd

NOMINAL_CAPACITY_AH = 1.1
END_OF_LIFE_CAPACITY_AH = 0.88
SPLITS = ("train", "primary", "secondary")
BATCH_DATES = {1: "2017-05-12", 2: "2017-06-30", 3: "2018-04-12"}

# It died at cycle 148, so most papers give the primary test without it.
EARLY_FAILURE = "b2c1"

# Five batch-1 cells were resumed in batch 2, where the files list them as new cells.
CONTINUED_AS = {"b1c0": "b2c7", "b1c1": "b2c8", "b1c2": "b2c9", "b1c3": "b2c15", "b1c4": "b2c16"}
STOPPED_EARLY = ("b1c8", "b1c10", "b1c12", "b1c13", "b1c22")
NOISY_OR_UNFINISHED = ("b3c2", "b3c23", "b3c32", "b3c37", "b3c42", "b3c43")


def load_catalogue() -> pd.DataFrame:
    """Return each cell's ``batch``, ``split``, ``charge_policy`` and ``cycle_life``, by id."""
    return pd.read_csv(Path(__file__).with_suffix(".csv"), index_col="cell")


def exclusions() -> pd.DataFrame:
    """Return the records of the official files that are not among the 124 cells, by reason."""
    records = {
        "Continues a batch-1 cell, and is joined to it": tuple(CONTINUED_AS.values()),
        "Stopped before its end of life": STOPPED_EARLY,
        "Noisy or unfinished": NOISY_OR_UNFINISHED,
    }
    return pd.DataFrame(
        {
            "records": [len(ids) for ids in records.values()],
            "ids": map(", ".join, records.values()),
        },
        index=pd.Index(records, name="reason"),
    )


def nominal_charge_time_min(policy: str) -> float:
    """Time to 80% under a policy: ``6C(30%)-3.6C`` is 6C up to 30%, then 3.6C."""
    match = re.fullmatch(r"([\d.]+)C\((\d+)%\)-([\d.]+)C", policy)
    if match is None:
        raise ValueError(f"{policy!r} is not a policy of the form 6C(30%)-3.6C.")
    first_rate, switch_percent, second_rate = map(float, match.groups())
    return 0.6 * (switch_percent / first_rate + (80 - switch_percent) / second_rate)
