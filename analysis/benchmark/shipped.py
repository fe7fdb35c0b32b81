"""Each method's held-out predictions, kept in the package so that nobody has to refit them.

They were made from the mirror. The files hold no life and no feature.
"""

import json
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from analysis.benchmark.runner import Outcome
from analysis.benchmark.task import Task
from analysis.errors import CycleLifeError
from analysis.evaluation.method import Method
from analysis.files import write_text

FORMAT_VERSION = 1
FOLDER = Path(__file__).with_name("predictions")


def path_of(method: Method) -> Path:
    return FOLDER / f"{re.sub('[^a-z0-9]+', '_', method.name.lower())}.json"


def read(method: Method, tasks: Iterable[Task]) -> dict[Task, Outcome]:
    """The outcomes that were stored for these very tasks: the same version, lives and folds."""
    stored, found = _entries(method), {}
    for task in tasks:
        entry = stored.get(task.name)
        if entry and entry["fingerprint"] == task.fingerprint:
            columns = {name: np.array(values) for name, values in entry["columns"].items()}
            found[task] = Outcome(method, task, columns, entry["note"], is_shipped=True)
    return found


def write(method: Method, outcomes: Iterable[Outcome]) -> None:
    """Store these outcomes of one method, and keep those of its other tasks."""
    entries = _entries(method)
    for _, task, columns, note, _ in outcomes:
        rounded = {name: [float(f"{v:.8g}") for v in values] for name, values in columns.items()}
        entries[task.name] = {"fingerprint": task.fingerprint, "note": note, "columns": rounded}
    content = {"format": FORMAT_VERSION, "method": method.name, "tasks": entries}
    write_text(path_of(method), json.dumps(content, separators=(",", ":")) + "\n")


def _entries(method: Method) -> dict[str, dict]:
    path = path_of(method)
    try:
        content = json.loads(path.read_bytes())
        if content["format"] != FORMAT_VERSION:
            raise ValueError
        return content["tasks"] if content["method"] == method.name else {}
    except FileNotFoundError:
        return {}
    except (ValueError, KeyError, TypeError):
        raise CycleLifeError(
            f"{path} is damaged, or belongs to another release. Reinstall cyclelife."
        ) from None
