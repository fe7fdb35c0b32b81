"""The one rule for causes. A paper supplies evidence, and never names a cause itself.

Some setting will reach almost any single figure, so evidence counts only for a method's whole row.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from analysis.papers.choices import ASSUMED, CHANGED, CODE, DATA, PAPER, RESULTS
from analysis.papers.comparison import (
    GENERAL_SECTION,
    INCONSISTENT,
    MISSING_DATA,
    UNEXPLAINED,
    UNSTATED_CHOICE,
    Account,
    Comparison,
    Judged,
    Results,
    judge,
    pair_up,
)
from analysis.papers.verdicts import DIFFERS, MATCHES, rounding_of

# The range of fewer repeats is so wide that nearly any run would agree, so such a run must match.
FEWEST_REPEATS = 5

# What it means if a figure appears only once a setting is changed, by where that setting came from.
_CAUSE_BY_SOURCE = {
    **dict.fromkeys((CODE, PAPER, RESULTS), INCONSISTENT),
    ASSUMED: UNSTATED_CHOICE,
    DATA: MISSING_DATA,
    CHANGED: UNEXPLAINED,
}


@dataclass(frozen=True)
class Experiment:
    """The scored protocol run again, with one thing changed.

    Attributes:
        change: That thing, as a phrase: "the strength of the penalty".
        source: Where its scored value came from, as in a ``Setting``.
        section: The heading, in the paper's chapter, that the experiment stands under.
        runs: For each value tried, by a label, the rows that it affects.
        methods: By table and row, the names of methods that share a row's name with another.
            Otherwise rows of one name are one method, in whichever tables they stand.
    """

    change: str
    source: str
    section: str
    runs: Mapping[str, Results]
    methods: Mapping[tuple[int, str], str] = field(default_factory=dict)


@dataclass(frozen=True)
class Arithmetic:
    """A tie between the figures of a row that the paper's method, as described, would not give.

    Attributes:
        reading: What would give it, as a phrase.
        section: The heading that it stands under.
        column: The figure that is computed.
        formula: That figure, from the others in its row. It must rise or fall with each of them.
    """

    reading: str
    section: str
    column: str
    formula: Callable[[Mapping[str, float]], float]


def explain(
    comparison: Comparison,
    evidence: Iterable[Experiment | Arithmetic],
    untested: Mapping[str, Collection[Any]] | None = None,
) -> Comparison:
    """Give each miss the cause of the first evidence that accounts for it.

    Any other miss is unexplained, and points to the first experiment that tried it, or else to the
    heading that says why none could. ``untested`` lists such misses by place, or by their row.
    """
    open_misses, accounts = comparison.misses(), []
    for item in evidence:
        account = _run(comparison, item) if isinstance(item, Experiment) else _add(comparison, item)
        reached = account.reached if account.cause != UNEXPLAINED else set()
        accounted = [place for place in open_misses if place in reached]
        open_misses = [place for place in open_misses if place not in accounted]
        accounts.append(replace(account, places=tuple(accounted)))
    looked: list[tuple[str, Collection[Any]]] = [
        (own.section, own.tried) for own in sorted(accounts, key=lambda a: a.is_arithmetic)
    ]
    looked += (untested or {}).items()
    causes = {place: (own.cause, own.section) for own in accounts for place in own.places}
    for place in open_misses:
        sections = (section for section, own in looked if place in own or place[1] in own)
        causes[place] = (UNEXPLAINED, next(sections, GENERAL_SECTION))
    return replace(comparison, accounts=tuple(accounts))._with_causes(causes)


def agrees(ours: Judged) -> bool:
    """Whether an experiment brings one figure within the verdict's reach."""
    return ours.verdict != DIFFERS if ours.repeats >= FEWEST_REPEATS else ours.verdict == MATCHES


def _run(comparison: Comparison, experiment: Experiment) -> Account:
    """A run accounts for a method if none of its figures would then differ."""
    figures = comparison.by_place.to_dict("index")
    cause, records = _CAUSE_BY_SOURCE[experiment.source], []
    for label, run in experiment.runs.items():
        for place, result in pair_up(figures, run).items():
            ours = judge(figures[place], result)
            # Data that a figure does not lack cannot be why it differs.
            could_be = cause != MISSING_DATA or figures[place]["inputs"] == "partial"
            method = experiment.methods.get(place[:2], place[1])
            records.append((label, method, *place, ours.reproduced, could_be and agrees(ours)))
    return Account(experiment.change, experiment.section, cause, _table(records))


def _add(comparison: Comparison, arithmetic: Arithmetic) -> Account:
    """It accounts for a row whose published figures obey it to the last digit, if ours do not."""
    records = []
    for (table, row), own in comparison.figures.groupby(["table", "row"], sort=False):
        own = own.set_index("column")
        if arithmetic.column not in own.index:
            continue
        rounding = own["printed"].map(rounding_of)
        theirs, ours = (_obeys(arithmetic, own[n], rounding) for n in ("published", "reproduced"))
        values = own["published"].drop(arithmetic.column).to_dict()
        values[arithmetic.column] = arithmetic.formula(values)
        records += [
            (arithmetic.reading, row, table, row, column, value, theirs and not ours)
            for column, value in values.items()
        ]
    return Account(arithmetic.reading, arithmetic.section, INCONSISTENT, _table(records), True)


def _obeys(arithmetic: Arithmetic, row: pd.Series, rounding: pd.Series) -> bool:
    """Whether figures that round to these could obey it exactly."""
    given, column = row.drop(arithmetic.column), arithmetic.column
    implied = [
        arithmetic.formula((given + rounding[given.index] * signs).to_dict())
        for signs in map(np.array, product((-1, 1), repeat=len(given)))
    ]
    return bool(min(implied) - rounding[column] <= row[column] <= max(implied) + rounding[column])


def _table(records: list[tuple]) -> pd.DataFrame:
    columns = ["run", "method", "table", "row", "column", "value", "agrees"]
    return pd.DataFrame(records, columns=columns)
