"""Score a method of your own against all the others, on the same cells and folds.

METHOD.py is run as Python. It defines `estimator`, a scikit-learn regressor of life, and optionally
`name` and `inputs`: "curves" (the default), "features", or a function of one cell.
"""

import argparse
import ctypes
import json
import os
import sys
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any

from analysis import settings
from analysis.commands.options import add_data_argument, add_worker_arguments
from analysis.commands.outputs import check_output
from analysis.errors import CycleLifeError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("method", type=Path, metavar="METHOD.py")
    parser.add_argument(
        "--task", action="append", metavar="NAME", help="only this task; may be repeated"
    )
    parser.add_argument(
        "--out", type=Path, default=Path("comparison"), metavar="DIR", help="default: comparison"
    )
    parser.add_argument(
        "--refit",
        action="store_true",
        help="fit the other methods too, instead of reading their shipped predictions",
    )
    parser.add_argument("--json", action="store_true", help="print the scores as JSON")
    add_data_argument(parser)
    add_worker_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from analysis.benchmark import outputs, tables
    from analysis.benchmark.comparison import compare_methods

    given = {
        settings.DATA: arguments.data,
        settings.JOBS: arguments.jobs,
        settings.SCHEDULER: arguments.scheduler,
    }
    os.environ.update({name: str(value) for name, value in given.items() if value})
    file, folder = arguments.method, arguments.out.expanduser()
    for name in outputs.NAMES:
        check_output(folder / name, [file])
    with _printing_to_stderr():
        defined = _defined_in(file)
        name, inputs = defined.get("name", file.stem), defined.get("inputs", "curves")
        found = compare_methods(defined["estimator"], name, inputs, arguments.task, arguments.refit)
    found.save(folder, file)
    if arguments.json:
        scores = json.loads(found.scores.to_json(orient="records"))
        print(json.dumps({"scores": scores, "skipped": found.skipped.to_dict("records")}, indent=1))
        return 0
    print("Mean absolute error, in % of life.\n")
    table = tables.starred(found).map(lambda text: text if "*" in text else f"{text}  ")
    table = table.rename(index=lambda method: f"{'>' if method == name else ' '} {method}")
    print(table.rename_axis(None).to_string(), textwrap.fill(tables.KEY, 90), name, sep="\n\n")
    for sentence in tables.standing_in_words(found, name):
        print(f"  {sentence}")
    for task, reason in found.skipped_tasks.items():
        print(f"  {task}: skipped. {reason}")
    print(f"\nWrote {folder / 'report.html'}, with the scores, predictions, table and figure.")
    return 0


@contextmanager
def _printing_to_stderr() -> Iterator[None]:
    """Keep what a method prints out of the JSON, even from a compiled library or a worker."""
    if sys.__stdout__ is None or sys.__stderr__ is None:
        yield
        return
    original = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.__stdout__.flush()
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(original, 1)
        os.close(original)


def _defined_in(file: Path) -> dict[str, Any]:
    from analysis.evaluation.method import described

    if not os.path.isfile(file):  # noqa: PTH113
        raise CycleLifeError(f"{file} is not a file. Name a Python file that defines `estimator`.")
    # As for a script, the modules beside it can be imported.
    sys.path.append(str(file.absolute().parent))
    module = ModuleType("cyclelife_method")
    module.__file__ = str(file.absolute())
    # A dataclass looks for its module here. Once that is gone, workers get its classes whole.
    sys.modules[module.__name__] = module
    try:
        exec(compile(file.read_bytes(), module.__file__, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise CycleLifeError(f"{file} could not be run: {described(error)}.") from error
    finally:
        del sys.modules[module.__name__]
    if vars(module).get("estimator") is None:
        raise CycleLifeError(
            f"{file} defines no `estimator`. Set it to a scikit-learn regressor of life."
        )
    return vars(module)
