"""Folds all that a solution shows. JupyterLab opens a hidden output whenever its cell runs."""

import os
from base64 import b64encode
from html import escape
from typing import Any

SOLUTION_MARK = "# Solution"
# Set by a build, which needs each output by itself, and folds them in its own way.
OPEN_ANSWERS = "CYCLELIFE_OPEN_ANSWERS"
_FOLD_START = "<details><summary>Show the answer</summary>"


class AnswerFolder:
    """Gathers the outputs of each cell that starts with ``SOLUTION_MARK`` into one closed fold."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._capture: Any = None
        if not os.environ.get(OPEN_ANSWERS):
            shell.events.register("pre_run_cell", self._gather)
            shell.events.register("post_run_cell", self._show)

    def _gather(self, cell: Any) -> None:
        from IPython.utils.capture import capture_output  # An unchanged build needs no IPython.

        if cell.raw_cell.startswith(SOLUTION_MARK):
            self._capture = capture_output(stderr=False)
            self._captured = self._capture.__enter__()

    def _show(self, outcome: Any) -> None:
        if self._capture is None:
            return
        self._capture.__exit__(None, None, None)
        self._capture = None
        # A transient output is a line of progress.
        outputs = [(o.data, o.metadata or {}) for o in self._captured.outputs if not o.transient]
        if printed := self._captured.stdout:
            outputs.insert(0, ({"text/plain": printed}, {}))
        if outputs:
            body = "\n\n".join(_as_markdown(*output) for output in outputs)
            fold = f"{_FOLD_START}\n\n{body}\n\n</details>"
            plain = "\n".join(data.get("text/plain", "") for data, _ in outputs)
            self._shell.display_pub.publish({"text/markdown": fold, "text/plain": plain})


def is_fold(output: dict[str, Any]) -> bool:
    """Whether this output of a saved notebook is such a fold."""
    return output.get("data", {}).get("text/markdown", "").startswith(_FOLD_START)


def _as_markdown(data: dict[str, Any], metadata: dict[str, Any]) -> str:
    if picture := data.get("image/png"):
        encoded = b64encode(picture).decode() if isinstance(picture, bytes) else picture.strip()
        given = metadata.get("image/png", {})
        extras = "".join(f' {k}="{escape(str(given[k]))}"' for k in ("alt", "width") if k in given)
        return f'<img src="data:image/png;base64,{encoded}"{extras}>'
    plain = f"```\n{data.get('text/plain', '').rstrip()}\n```"
    return data.get("text/markdown") or data.get("text/html") or plain
