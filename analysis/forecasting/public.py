"""What the 169 public A123 cells say about a running cell that is like them.

``python -m analysis.forecasting.public`` fits the models and writes ``public.npz``. It holds
coefficients for every choice of the four batches, so that a study of these very cells is forecast
without its own batch.
"""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np

from analysis.data.cell import Cell
from analysis.data.end_of_life import end_of_life_cycle
from analysis.errors import CycleLifeError
from analysis.files import atomic_path
from analysis.forecasting.early_curves import early_curves
from analysis.forecasting.fade import EndOfLife, Fade, fade_of
from analysis.forecasting.history import COLUMNS, EXTRAPOLATED, LANDMARKS, History, history_of

FORMAT_VERSION = 1
FILE = Path(__file__).with_name("public.npz")
DESCRIPTION = "public A123 LFP cells of 1.1 Ah (Severson et al. 2019; Attia et al. 2020)"
EARLY_CAPACITIES_AH = (0.98, 1.15)

# The inputs, each with a change in it that matters. The last four need the early curves.
_UNITS = {
    "extrapolated": 1.5,
    "left": 2.0,
    "lost": 1.5,
    "pace": 1.5,
    "latest_change": 0.5,
    "late_change": 0.7,
    "middle_change": 1.0,
    "early_change": 1.5,
    "cycle": 1.5,
    "allowed": 1.0,
    "rise": 1.5,
    "spread": 1.5,
    "plateau": 3.0,
    "end": 4.0,
    "start": 4.0,
}
_WIDTHS = {"capacities": len(_UNITS) - 4, "curves": len(_UNITS)}
_WAVES = 200
_PENALTY = 0.2
# A larger miss of the logarithm counts only in proportion (Huber's loss).
_LARGE_MISS = 0.15
# Other limits, as shares of the early capacity, so that a model serves any end of life.
_OTHER_LIMITS = (0.95, 0.9, 0.86, 0.78)
# Likeness is judged on these, which do not depend on the limit.
_SHAPE = [
    COLUMNS.index(name)
    for name in ("lost", "pace", "middle_change", "early_change", "cycle", "rise")
]
_ALIKE_QUANTILE = 0.85
_MARK_CYCLES = ((10, 30), (30, 50), (50, 70))
_SAME_CELL_AH = 1e-4


@dataclass(frozen=True, eq=False)
class PublicCells:
    """The models of one choice of batches."""

    arrays: dict[str, np.ndarray]

    def correction(self, rows: np.ndarray) -> np.ndarray:
        """What to add to each row's ``extrapolated``."""
        corrections = np.empty(len(rows))
        has_curves = ~np.isnan(rows[:, -1])
        for kind, chosen in (("capacities", ~has_curves), ("curves", has_curves)):
            terms = _terms(rows[chosen], self.arrays[f"{kind}_range"], self.arrays["waves"])
            corrections[chosen] = terms @ self.arrays[kind]
        return corrections

    def distance(self, rows: np.ndarray) -> np.ndarray:
        """How odd each row's fade is: 85% of the public cells' rows are under 1."""
        offsets = rows[:, _SHAPE] - self.arrays["centre"]
        return np.linalg.norm(offsets @ self.arrays["whitening"], axis=1)


def alike_public_cells(fades: Sequence[Fade], histories: Sequence[History]) -> PublicCells | None:
    """The public cells other than the study's own batches, if the study's cells fade like them."""
    smallest_ah, largest_ah = EARLY_CAPACITIES_AH
    if not fades or not smallest_ah < np.median([fade.early_ah for fade in fades]) < largest_ah:
        return None
    stored = _stored()
    gaps_ah = np.abs(stored["marks_ah"] - np.array([_marks_ah(fade) for fade in fades])[:, None])
    own = stored["batches"][(gaps_ah < _SAME_CELL_AH).all(axis=2).any(axis=0)]
    if not (others := "".join(sorted(set(stored["batches"]) - set(own)))):
        return None
    chosen = {key.split()[1]: stored[key] for key in stored if key.startswith(f"{others} ")}
    public = PublicCells({**chosen, "waves": stored["waves"]})
    # A cell's first landmarks come too early to have a shape.
    distances = [np.median(public.distance(h.rows[-6:])) for h in histories if len(h.rows)]
    return public if distances and np.median(distances) < 1 else None


@cache
def _stored() -> dict[str, np.ndarray]:
    with np.load(FILE, allow_pickle=False) as stored:
        if stored["version"] != FORMAT_VERSION:
            raise CycleLifeError(f"{FILE} belongs to another release. Reinstall cyclelife.")
        return dict(stored)


def _marks_ah(fade: Fade) -> list[float]:
    """Three early means, by which a public cell is recognised."""
    cycles, capacities_ah = fade.readings(_MARK_CYCLES[-1][1])
    parts = [capacities_ah[(cycles > first) & (cycles <= last)] for first, last in _MARK_CYCLES]
    return [part.mean() if len(part) else np.nan for part in parts]


def _inputs(rows: np.ndarray, width: int) -> np.ndarray:
    return (rows[:, [COLUMNS.index(name) for name in _UNITS]] / list(_UNITS.values()))[:, :width]


def _terms(rows: np.ndarray, known_range: np.ndarray, waves: np.ndarray) -> np.ndarray:
    """A constant, the inputs, and random cosines of them, which let a ridge bend."""
    low, centre, high = known_range
    inputs = _inputs(rows, len(centre)).clip(low, high) - centre
    bends = np.cos(inputs @ waves[: len(centre)] + waves[-1])
    return np.column_stack([np.full(len(rows), 3), 0.3 * inputs, 0.1 * bends])


def fit_public_cells(batches: dict[str, list[Cell]]) -> dict[str, np.ndarray]:
    """``batches`` holds the cells by a label of one character."""
    random = np.random.default_rng(0)
    waves = np.vstack(
        [random.normal(0, 0.5, (len(_UNITS), _WAVES)), random.uniform(0, 2 * np.pi, _WAVES)]
    )
    fades = {
        label: [fade_of(cell, EndOfLife(capacity_ah=0.88)).as_if_ended() for cell in cells]
        for label, cells in batches.items()
    }
    examples = {label: _examples(fades[label], batches[label], random) for label in batches}
    arrays = {
        "waves": waves,
        "batches": np.array([label for label in fades for _ in fades[label]]),
        "marks_ah": np.array([_marks_ah(fade) for each in fades.values() for fade in each]),
    }
    for count in range(1, len(batches) + 1):
        for labels in combinations(sorted(batches), count):
            fitted = _fit(np.vstack([examples[label] for label in labels]), waves)
            arrays |= {f"{''.join(labels)} {name}": values for name, values in fitted.items()}
    return arrays


def _examples(fades: list[Fade], cells: list[Cell], random: np.random.Generator) -> np.ndarray:
    """Rows of states, each followed by the miss of its extrapolation."""
    examples = []
    for fade, cell in zip(fades, cells, strict=True):
        curves = early_curves(cell)
        readings = fade.cycles, fade.capacities_ah
        others_ah = fade.early_ah * np.array(_OTHER_LIMITS)
        ends = [
            replace(fade, limit_ah=ah, life=end_of_life_cycle(*readings, ah)) for ah in others_ah
        ]
        for ended in (fade, fade, *ends):
            if ended.life:
                shares = LANDMARKS + random.uniform(-1, 1, len(LANDMARKS)) * np.minimum(
                    0.045, np.array(LANDMARKS) / 2
                )
                history = history_of(ended, curves, landmarks=tuple(shares))
                misses = np.log(ended.life / history.cycles - 1) - history.rows[:, EXTRAPOLATED]
                examples.append(np.column_stack([history.rows, misses]))
    return np.vstack(examples)


def _fit(examples: np.ndarray, waves: np.ndarray) -> dict[str, np.ndarray]:
    arrays = {}
    for kind, width in _WIDTHS.items():
        known = examples[~np.isnan(_inputs(examples, width)).any(axis=1)]
        inputs, misses = _inputs(known, width), known[:, -1]
        low, high = np.quantile(inputs, [0.002, 0.998], axis=0)
        arrays[f"{kind}_range"] = np.array([low, inputs.mean(axis=0), high])
        terms, weights = _terms(known, arrays[f"{kind}_range"], waves), np.ones(len(known))
        for _ in range(3):
            weighted = terms.T * weights
            ridge = weighted @ terms + _PENALTY * np.eye(terms.shape[1])
            arrays[kind] = np.linalg.solve(ridge, weighted @ misses)
            weights = _LARGE_MISS / np.maximum(np.abs(misses - terms @ arrays[kind]), _LARGE_MISS)
    shapes = examples[:, _SHAPE]
    arrays["centre"] = shapes.mean(axis=0)
    whitening = np.linalg.cholesky(np.linalg.inv(np.cov(shapes.T)))
    distances = np.linalg.norm((shapes - arrays["centre"]) @ whitening, axis=1)
    arrays["whitening"] = whitening / np.quantile(distances, _ALIKE_QUANTILE)
    return arrays


def main() -> None:
    from analysis.forecasting.sets import a123_batches

    batches = a123_batches()
    if len(batches) < 4:
        sys.exit("This needs all four batches. Run `cyclelife fetch --other-cells` first.")
    arrays = fit_public_cells(
        {str(n): list(each.cells.values()) for n, each in enumerate(batches, 1)}
    )
    small = {
        key: each.astype("f4") if each.dtype == float else each for key, each in arrays.items()
    }
    with atomic_path(FILE) as scratch:
        np.savez_compressed(scratch, allow_pickle=False, version=FORMAT_VERSION, **small)
    print(f"Wrote {FILE.name}")


if __name__ == "__main__":
    main()
