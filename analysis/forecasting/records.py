"""All that is kept of each cell once it is read, so that a large study fits in memory."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scipy.special import pdtrc

from analysis.data.exports.names import NO_CURVES
from analysis.errors import CycleLifeError
from analysis.forecasting.early_curves import EarlyCurves, early_curves
from analysis.forecasting.fade import BRINK_CYCLES, EndOfLife, Fade, fade_of
from analysis.forecasting.history import History, history_of
from analysis.forecasting.members import Columns, Member
from analysis.forecasting.schedule import Schedule, schedule_of

# A listed life and a measured one agree within this share.
_AGREEMENT = 0.02
_NO_COINCIDENCE = 0.001


@dataclass(frozen=True, eq=False)
class Record:
    """``alive_at`` is the last cycle that a running cell is known to have outlived."""

    name: str
    fade: Fade
    history: History
    schedule: Schedule | None
    alive_at: float
    warnings: tuple[str, ...]


def read_records(
    members: Sequence[Member], end_of_life: EndOfLife, columns: Columns
) -> tuple[list[Record], dict[str, str]]:
    """The cells that can be read, and why each other cannot."""
    records, errors = [], {}
    for member in members:
        try:
            cell = member.read(columns)
            fade = fade_of(cell, end_of_life)
        except CycleLifeError as error:
            errors[member.name] = str(error)
            continue
        fade, history, remarks = _with_listed_life(fade, early_curves(cell), member)
        warnings = (
            *(each for each in cell.warnings if each != NO_CURVES),
            *fade.warnings,
            *remarks,
        )
        alive_at = max(fade.cycles_run, member.life or 0)
        records.append(Record(member.name, fade, history, schedule_of(cell), alive_at, warnings))
    return _with_stopped_tests_ended(records), errors


def _with_listed_life(
    fade: Fade, curves: EarlyCurves, member: Member
) -> tuple[Fade, History, list[str]]:
    listed, remarks, teaches = member.life, [], not fade.ends_suddenly
    if listed and fade.life:
        is_longer = listed > (1 + _AGREEMENT) * fade.life + 1
        if is_longer or (not member.running and listed < (1 - _AGREEMENT) * fade.life - 1):
            remarks.append(
                f"The list gives a life of {'over ' * member.running}{listed:g}, but the capacity "
                f"reaches the limit at cycle {fade.life}, which is used. Check the end of life."
            )
        elif not member.running:
            fade = replace(fade, life=max(round(listed), 1))
    elif listed and not member.running:
        fade = replace(fade, life=max(round(listed), 1), on_the_brink=False)
        if not (teaches := listed >= (1 - _AGREEMENT) * fade.cycles_run):
            remarks.append(
                f"The list gives a life of {listed:g}, but the capacity is still above the limit "
                f"at cycle {fade.cycles_run}. The listed life is reported, and teaches no forecast."
            )
    elif member.running and (listed or 0) > fade.cycles_run + 1:
        fade = replace(fade, on_the_brink=False)
    history = history_of(fade.as_if_ended(), curves, member.protocol, member.batch)
    return fade, history if teaches else history.part(slice(0)), remarks


def _with_stopped_tests_ended(records: list[Record]) -> list[Record]:
    """A record may stop on the brink by chance. Where too many do, the cycler ended those tests."""
    uncrossed = [each.fade for each in records if not each.fade.life]
    on_the_brink = sum(fade.on_the_brink for fade in uncrossed)
    by_chance = sum(BRINK_CYCLES / fade.cycles_run for fade in uncrossed)
    crossed = sum((each.fade.life or 1e18) <= each.fade.cycles_run for each in records)
    if on_the_brink < 2 or (
        on_the_brink <= crossed and pdtrc(on_the_brink - 1, by_chance) > _NO_COINCIDENCE
    ):
        return records
    remark = (
        "The record stops on the brink of the limit, as others of this study do. The cycler "
        "seems to have ended the test, so the cell counts as finished in the next cycle."
    )
    return [
        replace(each, fade=each.fade.as_if_ended(), warnings=(*each.warnings, remark))
        if each.fade.on_the_brink
        else each
        for each in records
    ]
