"""Each figure of a page as a vector file, with a link to it in its caption."""

import re
import zlib
from base64 import b64decode

from nbformat import NotebookNode

_TOOLS = (
    '<span class="figure-tools"><span class="on-phone">Tap the picture to open it. </span>'
    '<a href="{}" download>Download as SVG</a></span>'
)


def take_figures(notebook: NotebookNode, chapter: str) -> dict[str, str]:
    """Return the SVG files that ``show_figure`` left in the notebook, named by their sections."""
    files: dict[str, str] = {}
    heading = ""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            heading = [heading, *re.findall(r"^#+ (.*)", cell.source, re.MULTILINE)][-1]
        for output in cell.get("outputs", ()):
            if packed := output.get("metadata", {}).pop("cyclelife_svg", None):
                redrawn = re.findall(r"Figure \d+", output.data["text/plain"])[:1]
                name = " ".join([heading, *redrawn]).replace("Δ", "delta ").replace("'", "")
                words = "-".join(re.findall("[a-z0-9]+", name.lower()))
                address = f"figures/{chapter}-{len(files) + 1:02}-{words}.svg"
                files[address] = zlib.decompress(b64decode(packed)).decode()
                caption = output.data["text/html"].removesuffix("</p>")
                output.data["text/html"] = f"{caption} {_TOOLS.format(address)}</p>"
    return files
