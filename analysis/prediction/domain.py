"""Whether a cell is enough like the training cells for a prediction to mean anything."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.data.exports.names import listing, printable
from analysis.features.ageing import CAPACITY, PLATEAU, SPAN, SPREAD, term_columns
from analysis.features.layout import TERMS

FIRST_READ, SPANNED = "first_cycle_read", "cycles_spanned"
_OWN_TEMPERATURE, _CHAMBER = "mean_temperature_c", "chamber_temperature_c"


class Range(NamedTuple):
    """The training cells' lowest and highest value, and the wider limits that are accepted.

    ``values`` has each training cell's own, or None. It is empty in files of version 1 and 2.
    """

    lowest: float
    highest: float
    low: float
    high: float
    values: Sequence[float | None] = ()


class _Quantity(NamedTuple):
    """A training cell speaks for values up to a factor, and then a margin, from its own."""

    words: str
    unit: str
    factor: float = 1.0
    below: float = 0.0
    above: float = 0.0
    hint: str = ""

    def limits(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return values / self.factor - self.below, values * self.factor + self.above

    def text(self, *values: float) -> str:
        return " to ".join(dict.fromkeys(map(_number, values))) + self.unit


# Wide enough for long storage and poor contacts; too narrow for another cell or protocol.
QUANTITIES = {
    CAPACITY: _Quantity("capacity in the model's window", " Ah", factor=1.1),
    PLATEAU: _Quantity(
        "discharge plateau", " V", 1, 0.1, 0.1, ", which points to another chemistry or rate"
    ),
    "discharge_current_a": _Quantity("discharge current", " A", factor=1.1),
    # The first logged voltage depends much on how soon the cycler logs.
    "discharge_start_voltage_v": _Quantity("voltage window's start", " V", 1, 0.5, 0.2),
    "discharge_end_voltage_v": _Quantity("voltage window's end", " V", 1, 0.1, 0.1),
    "charge_end_voltage_v": _Quantity("upper cut-off voltage", " V", 1, 0.08, 0.08),
    _OWN_TEMPERATURE: _Quantity("mean temperature", " °C", 1, 5, 5),
    _CHAMBER: _Quantity("chamber temperature", " °C", 1, 8, 8),
    FIRST_READ: _Quantity("early discharge's cycle", "", 1.5, 10, 10),
    SPANNED: _Quantity("count of cycles from the early discharge to the late", "", factor=1.5),
}
# In log10: a factor of two.
_SPREAD = _Quantity("spread of ΔQ(V), in log10 of its capacity,", "", 1, 0.3, 0.3)
# By how much a cell may be warmer than its chamber.
_SELF_HEATING_C = 5
_CHARGE_TIME = "charge_time_min"
_CHARGE = _Quantity("charge time", " min", factor=1.4)
_UNUSUAL_DEVIATIONS = 4
# A group with fewer of the training cells is odd, and no ground to interpolate from.
_FEWEST_IN_A_GROUP, _SMALLEST_GROUP_SHARE = 3, 0.1


class Verdict(NamedTuple):
    """Any of the ``reasons`` puts a cell out of domain. ``cautions`` only make it less sure."""

    reasons: list[str]
    cautions: list[str]


def learn_domain(facts: pd.DataFrame) -> dict[str, Range]:
    """``facts`` has a row for each training cell, with whatever that cell recorded."""
    facts = facts.dropna(axis="columns", how="all")
    quantities = {SPREAD: _SPREAD} | QUANTITIES
    domain = {name: _range(facts[name], each) for name, each in quantities.items() if name in facts}
    if _CHARGE_TIME in facts:
        domain[_CHARGE_TIME] = _range(facts[_CHARGE_TIME], _CHARGE)._replace(low=0)
    return domain


def _range(values: pd.Series, quantity: _Quantity) -> Range:
    ends = np.array([values.min(), values.max()], dtype=float)
    lows, highs = quantity.limits(ends)
    each = tuple(None if pd.isna(value) else float(f"{value:.6g}") for value in values)
    return Range(float(ends[0]), float(ends[1]), float(lows[0]), float(highs[1]), each)


def with_values(domain: Mapping[str, Range], training: pd.DataFrame) -> dict[str, Range]:
    """Give the ranges of an older file those values that its features hold."""
    known = dict(training.items()) | ({SPANNED: 10 ** training[SPAN]} if SPAN in training else {})
    return {
        name: usual._replace(values=tuple(known[name]))
        if name in known and not usual.values
        else usual
        for name, usual in domain.items()
    }


def judge(facts: Mapping[str, float], domain: Mapping[str, Range]) -> Verdict:
    """What was not measured is not judged."""
    verdict = Verdict([], [])
    for quantity, value, usual in _comparisons(facts, domain):
        its = f"{quantity.words} is {quantity.text(value)}"
        if usual.low <= value <= usual.high:
            if found := _support(quantity, value, usual):
                is_enough, why = found
                (verdict.cautions if is_enough else verdict.reasons).append(f"{its}, {why}")
        elif quantity is _SPREAD:
            way = "less" if value < usual.low else "more"
            verdict.reasons.append(f"curves change far {way} than those of any training cell")
        else:
            theirs = quantity.text(usual.lowest, usual.highest)
            verdict.reasons.append(f"{its}, and the training cells' is {theirs}{quantity.hint}")
    return Verdict(
        [f"Out of domain: its {reason}." for reason in verdict.reasons],
        [f"Its {caution}." for caution in verdict.cautions],
    )


def _comparisons(
    facts: Mapping[str, float], domain: Mapping[str, Range]
) -> Iterator[tuple[_Quantity, float, Range]]:
    # The cell's own temperature is the better witness. Failing that, either stands for the other.
    temperatures = [name for name in (_OWN_TEMPERATURE, _CHAMBER) if name in facts]
    judged = next((name for name in temperatures if name in domain), None)
    for name, quantity in (QUANTITIES | {SPREAD: _SPREAD}).items():
        if name in facts and name in domain and (name == judged or name not in temperatures):
            yield quantity, facts[name], domain[name]
    if judged is None:
        for name, other, cooler, warmer in (
            (_CHAMBER, _OWN_TEMPERATURE, _SELF_HEATING_C, 0),
            (_OWN_TEMPERATURE, _CHAMBER, 0, _SELF_HEATING_C),
        ):
            if name in facts and other in domain:
                usual, margin = domain[other], QUANTITIES[other].below
                yield (
                    QUANTITIES[name]._replace(below=margin + cooler, above=margin + warmer),
                    facts[name],
                    usual._replace(low=usual.low - cooler, high=usual.high + warmer),
                )


def _support(quantity: _Quantity, value: float, usual: Range) -> tuple[bool, str] | None:
    """Why the training cells say little of a value within their limits, and if that is enough."""
    values = np.array([each for each in usual.values if each is not None])
    lows, highs = quantity.limits(values if len(values) else np.array(usual[:2]))
    near = (lows <= value) & (value <= highs)
    if not len(values):
        if near.any() or not usual.lowest < value < usual.highest:
            return None
        return True, (
            f"and this model's file tells only that the training cells' is "
            f"{quantity.text(*usual[:2])}, not whether any is near. Fit it again to find out"
        )
    if near.any():
        if not _odd(quantity, values)[near].all():
            return None
        return True, f"like that of only {near.sum()} of the {len(values)} training cells"
    below, above = values[values < value], values[values > value]
    if not (len(below) and len(above)):
        return None
    return not _is_few(min(len(below), len(above)), len(values)), (
        f"and no training cell's is near: {len(below)} at {quantity.text(below.min(), below.max())}"
        f", and {len(above)} at {quantity.text(above.min(), above.max())}"
    )


def _is_few(count: int, total: int) -> bool:
    return count < max(_FEWEST_IN_A_GROUP, _SMALLEST_GROUP_SHARE * total) and 2 * count < total


def _odd(quantity: _Quantity, values: np.ndarray) -> np.ndarray:
    """Mark the few values that a gap parts from the rest. A missing one is not odd."""
    known, odd = np.sort(values[~np.isnan(values)]), np.zeros(len(values), bool)
    lows, highs = quantity.limits(known)
    for count in (np.flatnonzero(highs[:-1] < lows[1:]) + 1).tolist():
        odd |= _is_few(count, len(known)) & (values < known[count])
        odd |= _is_few(len(known) - count, len(known)) & (values >= known[count])
    return odd


def odd_training_cells(domain: Mapping[str, Range], names: pd.Index) -> Iterator[str]:
    """Name the few training cells that were tested unlike the rest."""
    for name, quantity in QUANTITIES.items():
        # The capacity has a check of its own, and check-ups may come when they will.
        if name in domain and name not in (CAPACITY, FIRST_READ, SPANNED):
            values = np.array(domain[name].values, dtype=float)
            if (odd := _odd(quantity, values)).any() and np.isfinite(rest := values[~odd]).any():
                yield (
                    f"The {quantity.words} of {listing([*map(printable, names[odd])])} is "
                    f"{quantity.text(values[odd].min(), values[odd].max())}, and that of the other "
                    f"cells {quantity.text(np.nanmin(rest), np.nanmax(rest))}. Check that all "
                    "belong in one model."
                )


def _number(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"


def beyond_training(life: float, training_lives: pd.Series) -> Iterator[str]:
    shortest, longest = training_lives.min(), training_lives.max()
    if not shortest <= life <= longest:
        yield (
            f"The predicted life lies beyond that of every training cell ({_number(shortest)} to "
            f"{_number(longest)}), so it is an extrapolation."
        )


def unusual_ageing(
    facts: Mapping[str, float], domain: Mapping[str, Range], training: pd.DataFrame
) -> Iterator[str]:
    """What makes a prediction less sure, for a cell of the right kind."""
    if usual := domain.get(_CHARGE_TIME):
        times = np.array(usual.values, dtype=float)
        odd = _odd(_CHARGE, times)
        usual = _range(pd.Series(times[~odd]), _CHARGE) if odd.any() else usual
        if facts.get(_CHARGE_TIME, 0) > usual.high:
            yield (
                f"It charges to 80% in {facts[_CHARGE_TIME]:.0f} min, and the training cells "
                f"usually in {usual.lowest:.0f} to {usual.highest:.0f}. Gentler charging "
                "may age a cell in another way."
            )
    trends = training[[name for term in TERMS for name in term_columns(training, term)]]
    values = pd.Series(facts)[trends.columns]
    beyond = (values - values.clip(trends.min(), trends.max())).abs() > 0.1 * trends.std()
    if (beyond & ((values - trends.mean()).abs() > _UNUSUAL_DEVIATIONS * trends.std())).any():
        yield (
            "Its curves move over the cycles in a way that no training cell's do. Look for a "
            "pause in the test or a change of temperature."
        )
