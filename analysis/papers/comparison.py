"""Published figures beside reproduced ones, a paper's claims, and what its evidence showed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.evaluation.ranges import fresh_run_range
from analysis.papers.verdicts import DIFFERS, is_on_edge, verdict

SCORECARD_COLUMNS = [
    *("paper", "table", "row", "column", "published", "reproduced", "low", "high"),
    *("verdict", "inputs", "note", "cause", "evidence", "repeat"),
]
UNSTATED_CHOICE, MISSING_DATA, INCONSISTENT, UNEXPLAINED = CAUSES = (
    "unstated choice",
    "missing data",
    "inconsistent in the paper",
    "unexplained",
)
NOT_TESTABLE = "cannot be tested with this source"
NOT_TESTED = "not tested in this run"
# Every paper's chapter has this heading, where a miss with no explanation points.
GENERAL_SECTION = "Why they differ"
EDGE_NOTE = "On the edge: another machine's rounding could change this verdict."

# A range is cut to what its statistic can be.
_POSSIBLE = {"r2": (-np.inf, 1.0), "coverage": (0.0, 100.0)}

# A published figure's place: its table's number, its row and its column.
Place = tuple[int, str, str]


@dataclass(frozen=True)
class Reproduced:
    """Our figures for one of the paper's rows.

    Attributes:
        scores: By the paper's name for each column, one number if nothing is random, and
            otherwise one for each independent repeat.
        lacking: What this row lacks that the authors used. Any text marks it ``partial``.
        note: What was assumed.
        averaged: How many such repeats a published figure is the mean of.
    """

    scores: pd.DataFrame | pd.Series | Mapping[Any, ArrayLike]
    lacking: str = ""
    note: str = ""
    averaged: int = 1


# By a row's name, in whichever tables it stands; or, where that is not enough, by table and name.
Results = Mapping[Any, Reproduced]


class Judged(NamedTuple):
    """Our figure, its range and its verdict, and how many repeats they rest on."""

    reproduced: float
    low: float
    high: float
    verdict: str
    repeats: int


@dataclass(frozen=True)
class Claim:
    """One of a paper's claims, tested.

    Attributes:
        statement: The claim, in our words.
        held: Whether it held: once, or in each repeat.
        evidence: A sentence with the computed numbers.
        repeats: What one repeat is, in the plural.
        lacking: What the data source could not supply.
        testable: False if the claim needs what is lacking. ``held`` is then ignored.
        departure: How a changed parameter takes this run away from what the claim is about.
    """

    statement: str
    held: ArrayLike
    evidence: str
    repeats: str = "splits"
    lacking: str = ""
    testable: bool = True
    departure: str = ""

    @property
    def is_tested(self) -> bool:
        return self.testable and not self.departure

    @property
    def inputs(self) -> str:
        return "partial" if self.lacking else "complete"

    @property
    def verdict(self) -> str:
        if not self.is_tested:
            return NOT_TESTED if self.departure else NOT_TESTABLE
        held = np.asarray(self.held, dtype=bool)
        if held.size == 1:
            return "holds" if held.all() else "fails"
        return f"holds in {held.sum()} of {held.size} {self.repeats}"

    @property
    def repeat_count(self) -> int:
        return np.size(self.held) if self.is_tested else 0

    @property
    def share_held(self) -> float:
        return float(np.mean(np.asarray(self.held, dtype=bool))) if self.is_tested else np.nan


@dataclass(frozen=True)
class Headline:
    """The figures behind a paper's first claim, for the table that opens the book and its chapter.

    That claim's statement must make sense to a newcomer, on its own.

    Attributes:
        published: The paper's figure, with its unit: "9.1% error".
        reproduced: Ours, likewise.
        remark: One short sentence without which the verdict would mislead.
    """

    published: str
    reproduced: str
    remark: str = ""


@dataclass(frozen=True)
class Account:
    """What the rule for causes made of one piece of evidence.

    Attributes:
        subject: What the experiment changed, or the reading that the arithmetic tests.
        section: The heading that it stands under.
        cause: The cause of ``places``.
        figures: The columns run, method, table, row, column, value and agrees.
        is_arithmetic: False for an experiment.
        places: The misses that it accounts for, and that no earlier evidence does.
    """

    subject: str
    section: str
    cause: str
    figures: pd.DataFrame
    is_arithmetic: bool = False
    places: tuple[Place, ...] = ()

    @cached_property
    def tried(self) -> list[Place]:
        return list(dict.fromkeys(_places(self.figures)))

    @cached_property
    def reached(self) -> set[Place]:
        """The figures that agree in a run in which their whole method does."""
        whole = self.figures.groupby(["method", "run"])["agrees"].transform("all")
        return set(_places(self.figures[whole.astype(bool)]))

    @cached_property
    def agreeing(self) -> dict[str, list[str]]:
        """For each method, the runs in which all its figures agree with the paper's."""
        whole = self.figures.groupby(["method", "run"], sort=False)["agrees"].all()
        methods = self.figures["method"].unique()
        return {name: [run for own, run in whole.index[whole] if own == name] for name in methods}


@dataclass(frozen=True)
class Comparison:
    """A paper's scorecard rows, its claims, and its result in a sentence or two.

    Besides the scorecard's columns, ``figures`` has ``printed`` (the figure as published),
    ``kind``, ``edge`` and ``section`` (the heading that ``evidence`` points to).
    ``accounts`` has an entry for each piece of evidence that ``causes.explain`` weighed.
    """

    paper: str
    figures: pd.DataFrame
    claims: tuple[Claim, ...]
    finding: str = ""
    headline: Headline | None = None
    accounts: tuple[Account, ...] = ()

    @property
    def by_place(self) -> pd.DataFrame:
        return self.figures.set_index(["table", "row", "column"], drop=False)

    @property
    def distinct(self) -> pd.DataFrame:
        """The figures without those that the paper prints a second time."""
        return self.figures[self.figures["repeat"] != "yes"]

    def without_repeats(self, places: Iterable[Place]) -> list[Place]:
        distinct = set(_places(self.distinct))
        return [place for place in places if place in distinct]

    def figure(self, table: int, row: str, column: str) -> pd.Series:
        return self.by_place.loc[table, row, column]

    def account(self, subject: str) -> Account:
        return {account.subject: account for account in self.accounts}[subject]

    def count(self, verdict: str) -> int:
        """Repeats count here; headline counts come from ``distinct``."""
        return int((self.figures["verdict"] == verdict).sum())

    def misses(self) -> list[Place]:
        return _places(self.figures[self.figures["verdict"] == DIFFERS])

    def _with_causes(self, causes: Mapping[Place, tuple[str, str]]) -> "Comparison":
        """Each miss's cause and heading. Only the rule for causes may give one."""
        cause, section = zip(*(causes.get(p, ("", "")) for p in _places(self.figures)), strict=True)
        evidence = [own and f"{self.paper}.html#{anchor(own)}" for own in section]
        columns = {"cause": cause, "evidence": evidence, "section": section}
        return replace(self, figures=self.figures.assign(**columns))


def anchor(heading: str) -> str:
    """The id that a heading has on the web page."""
    from docutils.nodes import make_id

    return make_id(heading)


def published_figures(paper: str) -> pd.DataFrame:
    """The paper's ``published.csv``. ``published`` is a number, and ``printed`` is its text."""
    with (files(f"analysis.papers.{paper}") / "published.csv").open(encoding="utf-8") as stream:
        table = pd.read_csv(stream, dtype=str, keep_default_na=False)
    table = table.assign(printed=table["published"], repeat=table.get("repeat", ""))
    return table.astype({"table": int, "published": float})


def published_table(paper: str, field: str = "published") -> pd.DataFrame:
    """One field of those figures, by row and column, if no two rows share a name."""
    figures = published_figures(paper).query(f"{field} != ''")
    table = figures.pivot(index="row", columns="column", values=field)
    in_order = table.loc[figures["row"].unique(), figures["column"].unique()]
    return in_order.rename_axis(index=None, columns=None)


def compare(
    paper: str,
    results: Results,
    claims: Iterable[Claim],
    finding: str = "",
    headline: Headline | None = None,
) -> Comparison:
    """Judge every figure in the paper's ``published.csv``. None may be left out.

    Each miss is ``unexplained`` until ``causes.explain`` is given its evidence.
    """
    published = published_figures(paper)
    places = _places(published)
    paired = pair_up(places, results)
    if left_out := set(places) - set(paired):
        raise KeyError(f"{paper}: published, but not reproduced: {sorted(left_out)}")
    rows = []
    for (place, result), figure in zip(paired.items(), published.to_dict("records"), strict=True):
        if not np.isfinite(result.scores[place[2]]).all():
            raise ValueError(f"{paper}: the result for {place} is not a finite number.")
        ours = judge(figure, result)
        edge = is_on_edge(figure["printed"], ours.reproduced, ours.low, ours.high, figure["kind"])
        note = " ".join(filter(None, (result.lacking, result.note, EDGE_NOTE * edge)))
        inputs = "partial" if result.lacking else "complete"
        rows.append(figure | ours._asdict() | {"inputs": inputs, "note": note, "edge": edge})
    columns = [*SCORECARD_COLUMNS, "printed", "kind", "edge"]
    figures = pd.DataFrame(rows).assign(paper=paper).reindex(columns=columns)
    comparison = Comparison(paper, figures, tuple(claims), finding, headline)
    misses = dict.fromkeys(comparison.misses(), (UNEXPLAINED, GENERAL_SECTION))
    return comparison._with_causes(misses)


def pair_up(places: Iterable[Place], results: Results) -> dict[Place, Reproduced]:
    """The places that stand in the rows of ``results``, each with its row's result."""
    rows = {place: place[:2] if place[:2] in results else place[1] for place in places}
    paired = {place: results[row] for place, row in rows.items() if row in results}
    absent = [place for place, result in paired.items() if place[2] not in result.scores]
    if unpaired := [*absent, *(row for row in results if row not in rows.values())]:
        raise KeyError(f"Results must be whole rows of the paper's tables: {unpaired}")
    return paired


def judge(figure: Mapping[Any, Any], result: Reproduced) -> Judged:
    """``figure`` is one of ``published_figures``, and ``result`` is ours for its row."""
    values = np.ravel(np.asarray(result.scores[figure["column"]], dtype=float))
    if values.size == 1:
        ours, low, high = float(values[0]), np.nan, np.nan
    else:
        ours, *bounds = fresh_run_range(values, result.averaged)
        never_negative = 0.0 if values.min() >= 0 else -np.inf
        low, high = np.clip(bounds, *_POSSIBLE.get(figure["kind"], (never_negative, np.inf)))
    found = verdict(figure["printed"], ours, low, high, figure["kind"])
    return Judged(ours, low, high, found, values.size)


def _places(figures: pd.DataFrame) -> list[Place]:
    return list(zip(figures["table"], figures["row"], figures["column"], strict=True))
