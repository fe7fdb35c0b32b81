"""What a forecast returns."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any

import pandas as pd

from analysis.forecasting.fade import EndOfLife, Fade

# A test can stop when its verdict is this sure.
SURE = 0.95
PASSED, FAILED = "passed", "failed"
STOP_PASSED, STOP_WILL_PASS, STOP_WILL_FAIL = "stop: passed", "stop: will pass", "stop: will fail"
KEEP_RUNNING = "keep running"


@dataclass(frozen=True, eq=False)
class CellForecast:
    """One cell. What cannot be known is None.

    Attributes:
        cycles_run: The number of its last cycle.
        cycle_life: Measured if the cell is ``finished``, and else the median forecast.
        low: With ``high``, the 90% interval. Both equal a measured life.
        end_date: The day of ``cycle_life``, if the cycling goes on at its recent rate.
        knee_cycle: None where the fade has no knee.
        pass_probability: The chance of a life of at least the target.
        decision: With a target: ``passed`` or ``failed`` if finished, and else ``keep running``,
            ``stop: passed``, ``stop: will pass`` or ``stop: will fail``.
        basis: What the life rests on.
        fade: The measured capacities and the limit.
        fade_curve: ``capacity_ah``, ``low_ah`` and ``high_ah`` by cycle, for the cycles to come.
    """

    name: str
    finished: bool
    cycles_run: int
    cycle_life: int | None
    low: int | None
    high: int | None
    remaining_cycles: int | None
    remaining_days: float | None
    end_date: str | None
    knee_cycle: int | None
    pass_probability: float | None
    decision: str | None
    basis: str
    protocol: str | None
    warnings: list[str]
    fade: Fade = field(repr=False)
    fade_curve: pd.DataFrame | None = field(repr=False)

    @property
    def can_stop(self) -> bool:
        return self.decision in (STOP_PASSED, STOP_WILL_PASS, STOP_WILL_FAIL)


CELL_COLUMNS = tuple(each.name for each in fields(CellForecast) if each.repr)


@dataclass(frozen=True)
class ProtocolForecast:
    """``cycle_life`` is the protocol's typical life, a geometric mean, with its 90% interval."""

    name: str
    cells: int
    finished: int
    cycle_life: int | None
    low: int | None
    high: int | None
    best_probability: float


@dataclass(frozen=True, eq=False)
class Forecast:
    """A study's forecast.

    Attributes:
        cells: Those that could be read, in the study's order.
        errors: Why each other cell could not, by name.
        protocols: Ranked, the longest-lived first.
        ranking: A sentence on which protocol is best, or that they cannot be told apart.
        basis: A sentence on what the forecasts rest on.
        error_percent: The backtest's mean error, at the stages that the running cells have reached.
        backtest: A row for each finished cell and cycle at which it was cut and forecast.
    """

    cells: list[CellForecast] = field(repr=False)
    errors: dict[str, str]
    protocols: list[ProtocolForecast] = field(repr=False)
    ranking: str | None
    basis: str
    error_percent: float | None
    backtest: pd.DataFrame = field(repr=False)
    warnings: list[str]
    end_of_life: EndOfLife
    target: int | None

    def table(self) -> pd.DataFrame:
        """A row for each cell, as ``--csv`` writes it."""
        rows = [_plain(cell) | {"warnings": " ".join(cell.warnings)} for cell in self.cells]
        table = pd.DataFrame([*rows, *self._failures()], columns=[*CELL_COLUMNS, "error"])
        whole = ["cycles_run", "cycle_life", "low", "high", "remaining_cycles", "knee_cycle"]
        return table.astype(dict.fromkeys(whole, "Int64"))

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        cells = [_plain(cell) | {"fade_curve": _lists(cell.fade_curve)} for cell in self.cells]
        return {
            "cells": cells + self._failures(),
            "protocols": [asdict(protocol) for protocol in self.protocols],
            "ranking": self.ranking,
            "basis": self.basis,
            "error_percent": self.error_percent,
            "warnings": self.warnings,
        }

    def _failures(self) -> list[dict[str, Any]]:
        return [{"name": name, "error": error} for name, error in self.errors.items()]


def _plain(cell: CellForecast) -> dict[str, Any]:
    return {name: getattr(cell, name) for name in CELL_COLUMNS}


def _lists(curve: pd.DataFrame | None) -> dict[str, list[float]] | None:
    return None if curve is None else curve.round(6).reset_index().to_dict("list")
