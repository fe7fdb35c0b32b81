"""What speaks against a fitted model. It needs only the model, so an old file is judged too."""

from collections.abc import Iterator, Sequence

import numpy as np

from analysis.data.exports.names import listing, printable
from analysis.evaluation.metrics import errors_percent
from analysis.features.ageing import SPAN
from analysis.prediction.intervals import FEWEST_MISSES
from analysis.prediction.model import LifeModel

_DO_NOT_RELY = "Do not rely on it."
# As the ratio of the upper bound to the lower. No two cells of one kind agree within a percent.
_NARROWEST_INTERVAL, _WIDEST_INTERVAL = 1.01, 25
# In standard errors: a one-sided test at 5%.
_CLEAR_LEAD = 1.645
_ODD_DEVIATIONS, _ODD_FACTOR = 5, 1.5


def doubts(model: LifeModel) -> list[str]:
    """What holds for every prediction. ``fit`` and ``predict`` both say it."""
    return [*_of_its_skill(model), *_of_its_error(model), *_of_its_interval(model)]


def is_unreliable(model: LifeModel) -> bool:
    return any(_DO_NOT_RELY in doubt for doubt in doubts(model))


def shared_warnings(by_cell: Sequence[Sequence[str]], on_model: Sequence[str]) -> list[str]:
    """The warnings to give once: those on the model, and any that each of several cells has."""
    if len(by_cell) < 2:
        return list(on_model)
    return [warning for warning in by_cell[0] if all(warning in each for each in by_cell)]


def on_the_training_cells(model: LifeModel) -> Iterator[str]:
    """What only the one who listed the cells can mend, and so only ``fit`` says."""
    lives, running, misses = model.cells["life"], model.cells["running"], model.calibration.misses
    strays = np.abs(misses - np.median(misses))
    limit = max(_ODD_DEVIATIONS * 1.4826 * np.median(strays), np.log(_ODD_FACTOR))
    # A bound can only be too long.
    passed = np.log(lives / model.cells["held_out"]) - np.median(misses)
    if (odd := np.where(running, passed, strays) > limit).any():
        yield (
            f"The life of {listing([*map(printable, lives.index[odd])])} is far from what the "
            "other cells predict for it. Check it for a typing error."
        )
    rest = len(lives) - model.cells["batch"].value_counts().max()
    if model.batch_count > 1 and rest < len(lives) / 4:
        yield (
            f"The largest batch was predicted from only {rest} cells, so the error and the "
            "intervals are probably too large."
        )
    if running.any():
        yield (
            f"The lives of {running.sum()} of the {len(lives)} cells were used as lower bounds. "
            "The error is that of the finished cells, and longer lives are less certain."
        )


def _of_its_skill(model: LifeModel) -> Iterator[str]:
    # The geometric mean beats the mean in percent without knowing anything, so it too is a bar.
    own, blind = (
        np.abs(errors_percent(model.finished["life"], model.finished[column]))
        for column in ("held_out", "typical")
    )
    errors = (
        f"it errs by {model.error_percent:.1f}%, the mean by {model.baseline_error_percent:.1f}% "
        f"and the geometric mean by {blind.mean():.1f}%"
    )
    gains = blind - own
    if model.error_percent >= min(model.baseline_error_percent, blind.mean()) - 1e-9:
        yield (
            f"The model does no better than predicting the mean life: {errors}. {_DO_NOT_RELY} "
            "More cells, or later cycles, may help."
        )
    elif gains.mean() <= _CLEAR_LEAD * gains.std(ddof=1) / np.sqrt(len(gains)):
        yield (
            f"The model may be no better than predicting the mean life: {errors}. With "
            f"{len(gains)} finished cells, chance could explain its lead."
        )


def _of_its_error(model: LifeModel) -> Iterator[str]:
    """Ways in which the training cells gave their lives away."""
    if model.layout is None:
        return
    table = model.ensemble.training
    if len(copies := table.index[table.duplicated(keep=False)]):
        yield (
            f"{listing([*map(printable, copies)])} repeat each other's measurements. A cell "
            "that is listed twice predicts itself, which makes the error look too small."
        )
    if SPAN in table and table[SPAN].nunique() > 1:
        late_cycles = model.layout.early_cycle + 10 ** table[SPAN].to_numpy()
        if np.mean(np.abs(late_cycles / model.cells["life"] - 1) < 0.1) > 0.8:
            yield (
                "The late discharge of most training cells is at the end of its life, so the "
                "model reads the life off the cycle number. Use discharges from early in each test."
            )


def _of_its_interval(model: LifeModel) -> Iterator[str]:
    if len(model.cells) < FEWEST_MISSES:
        return
    [(low, high)] = model.calibration.bounds(np.ones(1))
    if high / low < _NARROWEST_INTERVAL:
        yield (
            "The model's 90% interval has next to no width, which real cells do not allow. "
            f"{_DO_NOT_RELY} Look for lives that are all alike, or for cells that are listed twice."
        )
    if high / low > _WIDEST_INTERVAL:
        yield (
            f"The model's 90% interval spans a factor of {high / low:,.0f}, so it says next to "
            f"nothing. {_DO_NOT_RELY} Look for mistyped lives, or for lives in several units."
        )
