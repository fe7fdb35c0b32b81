"""A forecast in sentences and rows, for the terminal and for the report alike."""

from collections.abc import Iterator
from textwrap import fill

from analysis.data.exports.names import listing
from analysis.display.columns import aligned
from analysis.forecasting import results
from analysis.forecasting.backtest import held
from analysis.forecasting.results import SURE, Forecast
from analysis.forecasting.study import FEW_FINISHED

UNKNOWN = "–"
_WIDTH = 100
_MOST_NAMED = 40
_HEADLINES = {
    results.STOP_PASSED: "Stop {tests}, already past the target:",
    results.STOP_WILL_PASS: f"Stop {{tests}}, at least {SURE:.0%} sure to pass:",
    results.STOP_WILL_FAIL: f"Stop {{tests}}, at least {SURE:.0%} sure to fail:",
    results.KEEP_RUNNING: "Keep {tests} running, too close or too early to call:",
}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def overview(result: Forecast) -> str:
    finished = sum(cell.finished for cell in result.cells)
    unread = f", and {len(result.errors)} could not be forecast" * bool(result.errors)
    return (
        f"The study has {counted(len(result.cells) + len(result.errors), 'cell')}: {finished} "
        f"finished, {len(result.cells) - finished} still running{unread}. Life ends at "
        f"{result.end_of_life}."
    )


def decisions(result: Forecast) -> Iterator[tuple[str, str]]:
    """Each as a headline and its detail."""
    running = [cell for cell in result.cells if not cell.finished]
    if result.target is not None:
        yield from _against_the_target(result, result.target)
    if dates := [cell.end_date for cell in running if cell.end_date]:
        dated = " that has dates" * (len(dates) < len(running))
        yield "If no test is stopped,", f"the last one{dated} should end around {max(dates)}."
    if result.target is None and running:
        yield "No target was given.", "With --target, this says which tests can stop."
    if result.ranking:
        yield "Protocols:", result.ranking


def _against_the_target(result: Forecast, target: int) -> Iterator[tuple[str, str]]:
    def those(decision: str) -> list[str]:
        return [cell.name for cell in result.cells if cell.decision == decision]

    for decision, headline in _HEADLINES.items():
        if names := those(decision):
            tests = counted(len(names), "test")
            yield headline.format(tests=tests), f"{listing(names, _MOST_NAMED)}."
    saved = sum(
        max(min(cell.cycle_life or target, target) - cell.cycles_run, 0)
        for cell in result.cells
        if cell.can_stop
    )
    if saved:
        yield (
            f"Stopping saves about {counted(saved, 'cycle')},",
            "against running those cells to the target or to their end.",
        )
    chances = [cell.pass_probability for cell in result.cells if cell.pass_probability is not None]
    passed, failed = len(those(results.PASSED)), len(those(results.FAILED))
    if chances:
        yield (
            f"About {sum(chances):.0f} of {counted(len(chances), 'cell')} should reach "
            f"{counted(target, 'cycle')}.",
            f"Of the finished cells, {passed} passed and {failed} failed." * bool(passed or failed),
        )


def backtest_sentence(result: Forecast) -> str:
    if result.error_percent is None:
        return "There is no finished cell to test the forecasts on, so their error is unknown."
    is_running = not all(cell.finished for cell in result.cells)
    stages = " at the running cells' stages of life" * is_running
    count = result.backtest["name"].nunique()
    caution = (
        "So few cells prove little."
        if count < FEW_FINISHED
        else "Cells that outlive the finished ones can be harder to forecast."
    )
    return (
        f"Backtest: with {counted(count, 'finished cell')} cut short "
        f"and left out of the learning, the error was {result.error_percent:.1f}%{stages}, and "
        f"{held(result.backtest).mean():.0%} of the 90% intervals held. {caution}"
    )


def study_warnings(result: Forecast) -> list[str]:
    """Those not said elsewhere, and then the cells' own, each once with its cells' names."""
    names: dict[str, list[str]] = {}
    for cell in result.cells:
        for warning in dict.fromkeys(cell.warnings):
            names.setdefault(warning, []).append(cell.name)
    general = [each for each in result.warnings if each not in (result.basis, result.ranking)]
    return general + [f"{listing(cells)}: {warning}" for warning, cells in names.items()]


def cell_rows(result: Forecast) -> list[list[str]]:
    """A header and a row for each cell, without the columns that are empty."""
    rows = [
        {
            "Cell": cell.name,
            "Decision": _shown(cell.decision),
            "Chance to pass": UNKNOWN if cell.finished else chance(cell.pass_probability),
            "Cycles run": str(cell.cycles_run),
            "Life": _shown(cell.cycle_life),
            "90% interval": "finished" if cell.finished else _interval(cell.low, cell.high),
            "Cycles left": _shown(cell.remaining_cycles or None),
            "End date": _shown(cell.end_date),
            "Days left": _shown(None if cell.end_date else cell.remaining_days),
            "Knee": _shown(cell.knee_cycle),
            "Protocol": _shown(cell.protocol),
        }
        for cell in result.cells
    ]
    header = [name for name in rows[0] if name == "Life" or any(r[name] != UNKNOWN for r in rows)]
    return [header, *([row[name] for name in header] for row in rows)]


def protocol_rows(result: Forecast) -> list[list[str]]:
    header = ["Protocol", "Cells", "Finished", "Typical life", "90% interval", "Chance to be best"]
    return [header] + [
        [
            each.name,
            str(each.cells),
            str(each.finished),
            _shown(each.cycle_life),
            _interval(each.low, each.high),
            chance(each.best_probability),
        ]
        for each in result.protocols
    ]


def chance(value: float | None) -> str:
    if value is None:
        return UNKNOWN
    # Rounded away from a decision that it does not reach.
    if max(value, round(1 - value, 3)) < SURE:
        value = min(max(value, 1.01 - SURE), SURE - 0.01)
    return "<1%" if value < 0.01 else ">99%" if 0.99 < value < 1 else f"{value:.0%}"


def as_text(result: Forecast) -> str:
    sentences = [overview(result), *map(" ".join, decisions(result))]
    parts = [_wrapped(sentences), _aligned(cell_rows(result))]
    if result.protocols:
        parts.append(_aligned(protocol_rows(result)))
    warnings = [f"warning: {warning}" for warning in study_warnings(result)]
    return "\n\n".join([*parts, _wrapped([result.basis, backtest_sentence(result), *warnings])])


def _shown(value: object) -> str:
    return UNKNOWN if value is None else str(value)


def _interval(low: int | None, high: int | None) -> str:
    return UNKNOWN if low is None else f"{low} to {high}"


def _wrapped(sentences: list[str]) -> str:
    return "\n".join(
        fill(each, _WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)
        for each in sentences
    )


def _aligned(rows: list[list[str]]) -> str:
    return "\n".join(aligned(rows, words=("Cell", "Protocol", "Decision")))
