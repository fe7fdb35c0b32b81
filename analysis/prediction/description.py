"""A model in words, for the terminal and for the reports."""

import numpy as np

from analysis.prediction.model import LifeModel


def life_label(model: LifeModel) -> str:
    return "life" if model.end_of_life_ah is None else "life (cycles)"


def folds_text(model: LifeModel) -> str:
    if model.held_out_by == "batch":
        return "with whole batches held out"
    if model.held_out_by == "cell":
        return "in random folds, which says nothing of a new batch"
    if model.batch_count > 1:
        return "with whole batches held out; they look like twins, so a new batch may differ more"
    return "with whole protocols held out, which says nothing of a new batch"


def facts(model: LifeModel) -> dict[str, str]:
    """What the model was fitted on, what it reads, and how well it predicts."""
    lives, layout = model.finished["life"], model.layout
    low, high = model.calibration.bounds(np.ones(1))[0] - 1
    counts = {"batches": model.batch_count, "protocols": model.cells["protocol"].nunique()}
    groups = " and ".join(f"{count} {kind}" for kind, count in counts.items() if count > 1)
    cells = f"{len(model.cells)} cells" + f" of {groups}" * bool(groups)
    found = {"Fitted to": f"{cells}, with lives of {lives.min():g} to {lives.max():g}"}
    if running := len(model.cells) - len(lives):
        found["Still running"] = (
            f"{running} of them, used as lower bounds; the errors are those of the others"
        )
    if layout:
        cycles = f"cycles {layout.early_cycle} to {layout.late_cycle}"
        if not layout.every_cycle:
            count = "two discharges" if len(layout.terms) == 1 else "three or more discharges"
            cycles = f"{count}, typically from cycle {layout.early_cycle} to {layout.late_cycle}"
        found |= {"Reads": cycles, "Window": f"{layout.high_v:.2f} V to {layout.low_v:.2f} V"}
    return found | {
        "Cross-validated error": f"{model.error_percent:.1f}%, {folds_text(model)}",
        "Error of the mean life": f"{model.baseline_error_percent:.1f}%, in the same folds",
        "90% interval": f"{low:+.0%} to {high:+.0%} of a predicted life",
    }
