"""Cells of a batch with known lives: which of them set its level, and what to say about it."""

from collections.abc import Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from analysis.data.exports.names import listing, printable
from analysis.prediction.intervals import Calibration, Correction

_SUSPECT_FACTOR = 2


class Reference(NamedTuple):
    name: str
    life: float
    predicted: float
    in_domain: bool
    running: bool


class References:
    """What the references say of a cell that is ``in_domain``, or of one that is not.

    A reference that is out of domain speaks only for cells that are out of it too.
    """

    def __init__(
        self, calibration: Calibration, references: Sequence[Reference], in_domain: bool
    ) -> None:
        self._usable = [each for each in references if each.in_domain or not in_domain]
        self._left_out = [each.name for each in references if each not in self._usable]
        self.correction: Correction | None = None
        if self._usable:
            _, lives, predicted, _, running = map(np.array, zip(*self._usable, strict=True))
            self.correction = calibration.correction(np.log(lives / predicted), predicted, running)

    def notes(self, life: float) -> Iterator[str]:
        """For a cell whose ``life`` is this before the correction."""
        if strangers := [*map(printable, self._left_out)]:
            yield f"Left out as references, being out of domain: {listing(strangers)}."
        if (correction := self.correction) is None:
            return
        factor = np.exp(correction.shift)
        for each in compress(self._usable, correction.odd):
            yield (
                f"The reference {printable(each.name)} is odd, and was left out: it lived "
                f"{'over ' * each.running}{each.life:g} where {factor * each.predicted:.4g} was "
                "expected. Check its life and its files."
            )
        if not 1 / _SUSPECT_FACTOR < factor < _SUSPECT_FACTOR:
            yield (
                "So large a correction suggests that the references' lives have another unit, or "
                "another end, than the training cells'."
            )
        if count := correction.used:
            change = correction.apply(np.array(life)) / life - 1
            cells = f"{count} reference cell{'s' * (count > 1)}"
            if running := sum(each.running for each in compress(self._usable, ~correction.odd)):
                cells += f" ({running} still running)"
            yield f"Its life was corrected by {change:+.1%}, from {cells}."
