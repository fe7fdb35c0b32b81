from IPython.display import display

from analysis.display.page import *

_GLUE_PREFIX = "application/papermill.record/"


def quote(**values: str | int) -> None:
    """Glue formatted values for the Markdown cells to cite."""
    for name, value in values.items():
        # The record that myst_nb.glue writes, without the second that importing Sphinx takes.
        display(
            {f"{_GLUE_PREFIX}text/plain": repr(str(value))},
            metadata={"scrapbook": {"name": name, "mime_prefix": _GLUE_PREFIX}},
            raw=True,
        )
