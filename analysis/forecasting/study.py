"""Forecast a whole study: from its cells to lives, a ranking and decisions."""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Real

import numpy as np

from analysis.data.exports.names import listing
from analysis.errors import CycleLifeError
from analysis.forecasting import backtest as backtests
from analysis.forecasting.fade import EndOfLife
from analysis.forecasting.learning import Forecaster
from analysis.forecasting.members import Member, Study, members_of
from analysis.forecasting.protocols import (
    ASSUMED_SCATTER,
    contenders,
    rank_protocols,
    ranking_sentence,
)
from analysis.forecasting.public import DESCRIPTION, alike_public_cells
from analysis.forecasting.records import read_records
from analysis.forecasting.results import CellForecast, Forecast, ProtocolForecast
from analysis.forecasting.verdicts import entry_of, outlooks_of
from analysis.running.threads import one_thread

FEW_FINISHED = 5
_UNLIKE_CAPACITY_RATIO = 1.5


@one_thread()
def forecast(
    study: Study,
    end_of_life: str,
    target: int | None = None,
    *,
    protocols: Mapping[str, str] | None = None,
    columns: Mapping[str, str | int] | None = None,
    backtest: bool = True,
) -> Forecast:
    """Forecast the cells of a study that are still running.

    Args:
        study: A folder with a file or folder for each cell; a list with the column ``path`` and,
            optionally, ``protocol``, ``batch`` and ``cycle_life``; or several cells or paths.
        end_of_life: ``"80%"`` of each cell's own early capacity, or a capacity, as ``"0.88Ah"``.
        target: The life that a cell must reach to pass.
        protocols: Each cell's protocol by its name, in place of a list's column.
        columns: As for ``read_cell``.
        backtest: Whether to measure the error on the finished cells, which takes most of the time.

    Returns:
        The forecast. A cell that cannot be read is in its ``errors``, and stops no other.

    Raises:
        CycleLifeError: If an argument is wrong, or the study has no cells or too many.
    """
    limit = EndOfLife.parse(end_of_life)
    if target is not None and not (
        isinstance(target, Real) and 1 <= target < 1e9 and target % 1 == 0
    ):
        raise CycleLifeError(f"The target is {target!r}. Give a whole number of cycles, 1 or more.")
    members, warnings = members_of(study, columns)
    records, errors = read_records(_labelled(members, protocols), limit, columns)
    histories = {record.name: record.history for record in records}
    public = alike_public_cells([each.fade for each in records], list(histories.values()))
    forecaster = Forecaster(list(histories.values()), public)
    outlooks = outlooks_of(records, forecaster)
    cells = [entry_of(each, outlooks.get(each.name), forecaster, target) for each in records]
    trials = backtests.backtest(histories if backtest else {}, public)
    known = [outlooks[cell.name] for cell in cells if not cell.finished and cell.cycle_life]
    ranked = rank_protocols(cells, outlooks)
    basis = _basis_sentence(cells, forecaster)
    doubts = [basis] * (bool(outlooks) and forecaster.finished < FEW_FINISHED)
    return Forecast(
        cells=cells,
        errors=errors,
        protocols=ranked,
        ranking=ranking_sentence(ranked),
        basis=basis,
        error_percent=backtests.error_at_stages(trials, known),
        backtest=trials,
        warnings=[*warnings, *doubts, *_on_the_cells(cells), *_on_the_protocols(cells, ranked)],
        end_of_life=limit,
        target=None if target is None else int(target),
    )


def _labelled(members: list[Member], protocols: Mapping[str, str] | None) -> list[Member]:
    protocols = {} if protocols is None else dict(protocols)
    if protocols and not any(member.name in protocols for member in members):
        raise CycleLifeError(
            f"The protocols name none of the cells: {listing([each.name for each in members])}."
        )
    return [
        each._replace(protocol=str(protocols.get(each.name, each.protocol))) for each in members
    ]


def _basis_sentence(cells: Sequence[CellForecast], forecaster: Forecaster) -> str:
    if all(cell.finished for cell in cells):
        return "No cell is still running, so nothing is forecast."
    count = forecaster.finished
    own = f"{count} finished {'cell' if count == 1 else 'cells'} of this study"
    if count >= FEW_FINISHED:
        also = f", and from {DESCRIPTION}, which fade alike" * bool(forecaster.public)
        return f"The forecasts learn from {own} and from its running cells{also}."
    start = (
        f"There {'is' if count == 1 else 'are'} only {own}"
        if count
        else "There is no finished cell to learn from"
    )
    if forecaster.public:
        return (
            f"{start}, so the forecasts draw on {DESCRIPTION}, which fade alike so far. Another "
            "batch or protocol may still end otherwise, and the intervals are wider."
        )
    if count:
        return (
            f"{start} and no public cells are alike, so the forecasts extrapolate each cell's own "
            "fade, correct it by how the finished ones ended, and have wider intervals."
        )
    return (
        f"{start} and no public cells are alike, so the forecasts extrapolate each cell's own "
        "fade. That cannot foresee a knee, and the intervals are wider."
    )


def _on_the_cells(cells: Sequence[CellForecast]) -> Iterator[str]:
    early_ah = [cell.fade.early_ah for cell in cells]
    if cells and max(early_ah) > _UNLIKE_CAPACITY_RATIO * min(early_ah):
        yield (
            f"The cells start at {min(early_ah):.3g} to {max(early_ah):.3g} Ah. If they are of "
            "different kinds, forecast each kind as a study of its own."
        )
    last_ah = np.array([cell.fade.capacities_ah[-1] for cell in cells])
    if cells and not any(cell.finished for cell in cells) and last_ah.min() < 0.9 * min(early_ah):
        count = (last_ah < 1.003 * last_ah.min()).sum()
        if count > 2:
            yield (
                f"{count} records stop at {last_ah.min():.3g} Ah, and count as running. If the "
                "cycler ended those tests, give that capacity as the end of life."
            )


def _on_the_protocols(
    cells: Sequence[CellForecast], ranked: list[ProtocolForecast]
) -> Iterator[str]:
    if len(contenders(ranked)) > 1:
        yield str(ranking_sentence(ranked))
    if ranked and all(protocol.cells == 1 for protocol in ranked):
        yield f"No protocol has two cells, so twins are assumed to differ by {ASSUMED_SCATTER:.0%}."
    if ranked and (unlabelled := [cell.name for cell in cells if not cell.protocol]):
        yield f"Left out of the ranking, with no protocol: {listing(unlabelled)}."
