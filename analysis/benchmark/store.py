"""Write the predictions that are shipped with the package.

``python -m analysis.benchmark.store [METHOD]... [--task NAME]...`` does it, for all by default. It
needs the mirror and the other cells.
"""

import argparse
import os
import sys

from analysis import settings
from analysis.benchmark import registry, runner, shipped
from analysis.data.sets.registry import FETCH_COMMAND, data_sets, folder_holding
from analysis.errors import CycleLifeError


def write_store(names: list[str], task_names: list[str]) -> None:
    if not all(map(folder_holding, data_sets())):
        raise CycleLifeError(f"The predictions need every data set. Run `{FETCH_COMMAND}` first.")
    methods = {method.name: method for method in registry.all_methods()}
    if unknown := set(names) - set(methods):
        raise CycleLifeError(f"There is no method {min(unknown)!r}. Choose from {list(methods)}.")
    tasks = [registry.load_task(name) for name in task_names or registry.task_names()]
    for name in names or methods:
        shipped.write(methods[name], runner.run((methods[name], task) for task in tasks))
        print(f"Wrote {name}", flush=True)
    for path in set(shipped.FOLDER.glob("*.json")) - set(map(shipped.path_of, methods.values())):
        path.unlink()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", metavar="METHOD")
    parser.add_argument("--task", action="append", default=[], metavar="NAME")
    arguments = parser.parse_args()
    os.environ[settings.SOURCE] = "mirror"
    try:
        write_store(arguments.methods, arguments.task)
    except CycleLifeError as error:
        sys.exit(str(error))
