"""Every method on every task, with any of the user's own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from analysis.benchmark import registry, runner, shipped, standings
from analysis.benchmark.runner import Outcome
from analysis.benchmark.task import Task
from analysis.errors import CycleLifeError
from analysis.evaluation.early_data import CURVES, Lacking
from analysis.evaluation.method import OURS, USER, Method

DEFAULT_NAME = "My method"


@dataclass(frozen=True, eq=False, repr=False)
class Benchmark:
    """What ``compare_methods`` found.

    Attributes:
        tasks: Those that were scored, by name.
        methods: All that were entered, by name.
        outcomes: One for each of those methods on each of those tasks.
        skipped_tasks: Why each of the other tasks was skipped.
    """

    tasks: dict[str, Task]
    methods: dict[str, Method]
    outcomes: Sequence[Outcome]
    skipped_tasks: dict[str, str]

    @property
    def highlighted(self) -> list[str]:
        """The user's methods, or else ours. The paired tests are against the first."""
        return self.named(USER) or self.named(OURS)

    def named(self, origin: str) -> list[str]:
        """The methods that are ``"published"``, ``"ours"``, ``"baseline"`` or ``"user"``."""
        return [name for name, method in self.methods.items() if method.origin == origin]

    @cached_property
    def rows(self) -> pd.DataFrame:
        """``predictions``, and those for the cells that have not finished, whose life is NaN."""
        return runner.rows_of(self.outcomes)

    @property
    def predictions(self) -> pd.DataFrame:
        """A row for each task, method and test of a cell that was scored."""
        return self.rows[self.rows["life"].notna()].reset_index(drop=True)

    @cached_property
    def scores(self) -> pd.DataFrame:
        """A row for each task and method that ran on it."""
        facts = pd.DataFrame(
            [
                (task.name, method.name, method.origin, is_shipped, note)
                for method, task, _, note, is_shipped in self.outcomes
            ],
            columns=["task", "method", "origin", "shipped", "note"],
        )
        return standings.score(self.rows, *self.highlighted[:1]).merge(facts, on=["task", "method"])

    @property
    def skipped(self) -> pd.DataFrame:
        """``task``, ``method`` and ``reason``. The method is empty for a whole task."""
        whole = [(task, "", reason) for task, reason in self.skipped_tasks.items()]
        single = [(o.task.name, o.method.name, o.note) for o in self.outcomes if not o.columns]
        return pd.DataFrame(whole + single, columns=["task", "method", "reason"])

    def table(self, column: str = "error_percent") -> pd.DataFrame:
        """One column of ``scores``, with the methods down and the tasks across."""
        table = self.scores.pivot(index="method", columns="task", values=column)
        table = table.reindex(index=list(self.methods), columns=list(self.tasks))
        return table.dropna(how="all").dropna(how="all", axis="columns").rename_axis(columns=None)

    def save(self, folder: str | Path, method_file: str | Path | None = None) -> list[Path]:
        """Write the files of ``cyclelife compare``. ``method_file`` is hashed for the citation."""
        from analysis.benchmark.outputs import write_all

        return write_all(self, Path(folder), Path(method_file) if method_file else None)

    def __repr__(self) -> str:
        return self.table().to_string(float_format="{:.1f}".format, na_rep="-")


def compare_methods(
    method: Any = None,
    name: str | None = None,
    inputs: Any = CURVES,
    tasks: str | Task | Iterable[str | Task] | None = None,
    refit: bool | Literal["fast"] = False,
) -> Benchmark:
    """Score a method against all the others, on the same folds.

    Args:
        method: A scikit-learn regressor of life, a ``Method``, or a list of ``Method``. With none,
            only the built-in methods are scored.
        name: The regressor's name in the tables.
        inputs: What the regressor reads: ``"curves"``, ``"features"``, a list of features' names,
            or a function of one ``Cell``.
        tasks: Names of built-in tasks, or a ``Task`` of your own cells. By default, every
            built-in one. One whose data is absent, or that lacks the inputs, is skipped.
        refit: Fit the built-in methods too, where otherwise their shipped predictions serve. With
            ``"fast"``, all but the slow ones are fitted.
    """
    rivals = registry.all_methods()
    own = _checked(_as_methods(method, name, inputs), rivals)
    loaded, skipped = _load(tasks)
    # The user's fits come first, so that a fault in them shows at once.
    outcomes = runner.run((each, task) for task in loaded for each in own)
    for task in loaded if own else ():
        if not any(found.columns for found in outcomes if found.task is task):
            skipped[task.name] = next(found.note for found in outcomes if found.task is task)
    if not (loaded := [task for task in loaded if task.name not in skipped]):
        reasons = "".join(f"\n  {task}: {reason}" for task, reason in skipped.items())
        raise CycleLifeError(f"No task could be run.{reasons}")
    by_pair = {(o.task, o.method): o for o in [*outcomes, *_rivals(rivals, loaded, refit)]}
    methods = [*rivals, *own]
    return Benchmark(
        {task.name: task for task in loaded},
        {each.name: each for each in methods},
        [by_pair[task, each] for task in loaded for each in methods],
        skipped,
    )


def _rivals(methods: list[Method], tasks: list[Task], refit: bool | str) -> list[Outcome]:
    stored = {(m, task): found for m in methods for task, found in shipped.read(m, tasks).items()}
    again = [(m, task) for m, task in stored if refit and not (refit == "fast" and m.slow)]
    # Where a method's measurements are not here, what was shipped still stands.
    stored |= {(found.method, found.task): found for found in runner.run(again) if found.columns}
    for pair in ((m, task) for task in tasks for m in methods if (m, task) not in stored):
        try:
            (stored[pair],) = runner.run([pair])
        except CycleLifeError as error:  # A rival that fails on the user's cells stops no other.
            stored[pair] = Outcome(*pair, {}, str(error))
    return list(stored.values())


def _as_methods(method: Any, name: str | None, inputs: Any) -> list[Method]:
    listed = list(method) if isinstance(method, list | tuple) else [method]
    if method is None or all(isinstance(each, Method) for each in listed):
        return [] if method is None else listed
    return [Method(DEFAULT_NAME if name is None else name, inputs, method)]


def _checked(own: list[Method], rivals: list[Method]) -> list[Method]:
    taken = {rival.name.casefold() for rival in rivals}
    for method in own:
        name, estimator = method.name, method.estimator
        if not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise CycleLifeError(f"The method's name is {name!r}. Give one line of text.")
        if (key := " ".join(name.split()).casefold()) in taken:
            raise CycleLifeError(f"The name “{name}” is already taken. Choose another.")
        taken.add(key)
        needed = ("fit", "predict", "get_params")
        if isinstance(estimator, type) or not all(hasattr(estimator, each) for each in needed):
            raise CycleLifeError(
                f"The estimator of “{name}” is {estimator!r:.60}. Give an instance of a "
                "scikit-learn regressor, such as Ridge(). A class of your own needs fit and "
                "predict, and BaseEstimator as its base."
            )
    return own


def _load(tasks: Any) -> tuple[list[Task], dict[str, str]]:
    wanted = [tasks] if isinstance(tasks, str | Task) else list(tasks or registry.task_names())
    loaded, skipped = [], {}
    for task in dict.fromkeys(wanted):
        try:
            loaded.append(task if isinstance(task, Task) else registry.load_task(task))
        except Lacking as reason:
            skipped[str(task)] = str(reason)
    if len({task.name for task in loaded}) < len(loaded):
        raise CycleLifeError("Two of the tasks have the same name. Rename one.")
    return loaded, skipped
