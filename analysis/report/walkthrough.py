"""What the chapter on your own cells says of a trial, in words that follow the numbers."""

import numpy as np
import pandas as pd

from analysis.parameters import Kind, Text

PARAMETERS: dict[str, Kind] = {"path": Text("")}


def with_outcomes(found: pd.DataFrame) -> pd.DataFrame:
    """Add where each ``life`` lies: "inside", "below" or "above" its ``low`` and ``high``."""
    places = [found["life"] < found["low"], found["life"] > found["high"]]
    return found.assign(outcome=np.select(places, ["below", "above"], "inside"))


def on_a_sample(found: pd.DataFrame, shown: pd.Index) -> str:
    """Say how the cells that were shown fared, and whether that is typical of them all."""
    held = found["outcome"] == "inside"
    missed = [f"{name} lies {found.loc[name, 'outcome']}" for name in shown if not held[name]]
    opening = f"All {len(shown)} lives lie inside their intervals."
    if missed:
        opening = (
            f"**The interval holds only {held[shown].sum()} of these {len(shown)} lives:** "
            f"{', and '.join(missed)} it."
        )
    ratio = (found["high"] / found["low"]).median()
    width = f"Its upper bound is typically {ratio:.1f} times the lower"
    width += ", so the model tells short lives from long ones, and little more" * bool(ratio > 3)
    return (
        f"{opening} So few cells prove nothing either way, so we try all {len(found)} finished "
        f"cells that the model never saw. The 90% interval holds {held.sum()} of them, or "
        f"{held.mean():.0%}. {width}."
    )


def on_the_misses(found: pd.DataFrame, training_lives: pd.Series, protocols: int) -> str:
    """Count the misses that each possible cause accounts for. ``found`` also has ``twins``."""
    is_miss = found["outcome"] != "inside"
    if not (count := is_miss.sum()):
        return "None misses, which suggests that the intervals are wider than they need be."
    misses = found[is_miss]
    together = (is_miss.groupby(found["twins"]).transform("sum") > 1)[is_miss].sum()
    beyond = (~misses["life"].between(training_lives.min(), training_lives.max())).sum()
    warned = (~found["in_domain"])[is_miss].sum()
    causes = {
        f"{together} missed along with a twin. Twins share their fate, so the model has learnt "
        f"from {protocols} tests rather than {len(training_lives)} cells, and so has its interval. "
        "A condition that ages a cell in a new way can take all its twins outside.": together,
        f"{beyond} lived longer or shorter than any listed cell was seen to. A model seldom "
        "predicts what it has no example of.": beyond,
        f"{warned} came with a warning, being out of domain.": warned,
    }
    points = [f"- {cause}" for cause, cells in causes.items() if cells]
    if unwarned := count - warned:
        points.append(
            f"- {unwarned} counted as in domain. That says that the check-ups look familiar, and "
            "nothing of how the cell is cycled between them. A 90% interval is also meant to miss "
            "one cell in ten."
        )
    return "\n".join([f"Of the {count} that it misses:", "", *points])
