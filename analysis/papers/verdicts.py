"""The rule that turns a published figure and ours into a verdict."""

from decimal import Decimal

MATCHES, WITHIN_RANGE, DIFFERS = VERDICTS = ("matches", "within range", "differs")

RELATIVE_TOLERANCE = 0.05
ABSOLUTE_TOLERANCES = {"r2": 0.02, "coverage": 2.0}
# A wide range must not excuse a figure that is far from ours.
LARGEST_FACTOR = 1.5
# Processors round differently, and a long fit can carry that into a figure's third digit.
EDGE_SHARE_OF_TOLERANCE = 0.1


def _tolerance(published: float, kind: str) -> float:
    return ABSOLUTE_TOLERANCES.get(kind, RELATIVE_TOLERANCE * abs(published))


def rounding_of(printed: str) -> float:
    """Half a unit of the last printed digit."""
    return 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)


def verdict(printed: str, reproduced: float, low: float, high: float, kind: str = "other") -> str:
    """``printed`` is the figure as published. ``low`` and ``high`` are NaN if nothing is random."""
    published, rounding = float(printed), rounding_of(printed)
    # The margin keeps a figure exactly on the limit from failing by binary rounding.
    if abs(reproduced - published) <= max(_tolerance(published, kind), rounding) + 1e-12:
        return MATCHES
    smaller, larger = sorted([abs(published), abs(reproduced)])
    is_near = published * reproduced > 0 and larger <= LARGEST_FACTOR * smaller
    return WITHIN_RANGE if is_near and low <= published <= high else DIFFERS


def is_on_edge(printed: str, reproduced: float, low: float, high: float, kind: str) -> bool:
    """Whether moving our figures by a tenth of the tolerance, so by 0.5%, changes the verdict."""
    step = EDGE_SHARE_OF_TOLERANCE * _tolerance(float(printed), kind)
    shifted = {verdict(printed, reproduced + s, low + s, high + s, kind) for s in (-step, 0, step)}
    return len(shifted) > 1
