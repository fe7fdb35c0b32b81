"""Each figure of a page as a vector file, with a link to it in its caption."""

import re
import zlib
from base64 import b64decode

from nbformat import NotebookNode

_NAME_WORDS = 8


def take_figures(notebook: NotebookNode, chapter: str) -> dict[str, str]:
    """Return the SVG files that ``show_figure`` left in the notebook, by their address."""
    files: dict[str, str] = {}
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        if packed := output.get("metadata", {}).pop("cyclelife_svg", None):
            sentence = output.data["text/plain"].partition(". ")[0].replace("Δ", "delta ")
            words = re.findall("[a-z0-9]+", sentence.lower().replace("'", ""))[:_NAME_WORDS]
            address = f"figures/{chapter}-{len(files) + 1:02}-{'-'.join(words)}.svg"
            files[address] = zlib.decompress(b64decode(packed)).decode()
            output.data["text/html"] = output.data["text/html"].removesuffix("</p>") + (
                ' <span class="figure-tools"><span class="on-phone">Tap the picture to open it. '
                f'</span><a href="{address}" download>Download as SVG</a></span></p>'
            )
    return files
