"""Cells of a batch with known lives: which of them set its level, and what to say about it."""

from collections.abc import Sequence
from numbers import Real
from typing import NamedTuple

import numpy as np

from analysis.data.exports.names import listing, printable
from analysis.errors import CycleLifeError
from analysis.prediction.intervals import Calibration, Correction

_SUSPECT_FACTOR = 2


class Reference(NamedTuple):
    name: str
    life: float
    predicted: float
    in_domain: bool
    running: bool = False


class References:
    def __init__(
        self, calibration: Calibration, references: Sequence[Reference], notes: Sequence[str] = ()
    ) -> None:
        for name, life, *_ in references:
            if not (isinstance(life, Real) and 0 < life < np.inf):
                raise CycleLifeError(
                    f"The life of the reference {printable(name)} is {life!r}. Give a positive "
                    "number."
                )
        self._calibration, self._references, self._notes = calibration, references, notes
        self._found = {in_domain: self._weigh(in_domain) for in_domain in (True, False)}

    def for_cell(self, in_domain: bool, life: float) -> tuple[Correction | None, list[str]]:
        """A reference that is out of domain speaks only for cells that are out of it too."""
        correction, notes = self._found[in_domain]
        if correction is None or not (count := correction.used):
            return correction, notes
        change = correction.apply(np.array(life)) / life - 1
        cells = f"{count} reference cell{'s' * (count > 1)}"
        kept = zip(self._usable(in_domain), correction.odd, strict=True)
        if running := sum(each.running and not odd for each, odd in kept):
            cells += f" ({running} still running)"
        return correction, [*notes, f"Its life was corrected by {change:+.1%}, from {cells}."]

    def _usable(self, in_domain: bool) -> list[Reference]:
        return [each for each in self._references if each.in_domain or not in_domain]

    def _weigh(self, in_domain: bool) -> tuple[Correction | None, list[str]]:
        usable, notes = self._usable(in_domain), list(self._notes)
        if strangers := [printable(each.name) for each in self._references if each not in usable]:
            notes.append(f"Left out as references, being out of domain: {listing(strangers)}.")
        if not usable:
            return None, notes
        lives, predicted = np.array([(each.life, each.predicted) for each in usable]).T
        running = np.array([each.running for each in usable])
        correction = self._calibration.correction(np.log(lives / predicted), predicted, running)
        factor = np.exp(correction.shift)
        notes += [
            f"The reference {printable(each.name)} is odd, and was left out: it lived "
            f"{'over ' * each.running}{each.life:g} where {factor * each.predicted:.4g} was "
            "expected. Check its life and its files."
            for each, odd in zip(usable, correction.odd, strict=True)
            if odd
        ]
        if not 1 / _SUSPECT_FACTOR < factor < _SUSPECT_FACTOR:
            notes.append(
                "So large a correction suggests that the references' lives have another unit, or "
                "another end, than the training cells'."
            )
        return correction, notes
