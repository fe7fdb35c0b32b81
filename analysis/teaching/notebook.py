"""The one call with which a chapter or a lab begins."""

from collections.abc import Mapping, MutableMapping
from typing import Any

from IPython import get_ipython

from analysis.parameters import COMMON, Kind, read_parameters
from analysis.teaching.folding import AnswerFolder
from analysis.teaching.guard import ParameterGuard


def start_notebook(
    namespace: MutableMapping[str, Any], own: Mapping[str, Kind] | None = None
) -> dict[str, Any]:
    """Check the parameters. From here on, stop a cell that would mix two runs, and fold answers.

    ``namespace`` is the notebook's ``globals()``, and ``own`` its parameters besides ``seed`` and
    ``quick``. Those of ``own`` that differ from their defaults are returned.
    """
    changed = read_parameters(namespace, own)
    shell = get_ipython()
    if shell is not None and shell.user_ns is namespace:
        guard = next((t for t in shell.ast_transformers if isinstance(t, ParameterGuard)), None)
        if guard is None:
            guard = ParameterGuard(shell, starter=start_notebook.__name__)
            AnswerFolder(shell)
        guard.begin_run(name for name in {**COMMON, **(own or {})} if name in namespace)
    return changed
