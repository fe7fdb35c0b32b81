"""The steps of a build: find the chapters, execute them, render them."""

import sys

# JupyterLab installs a grammar that jsonschema takes over a second to load. We need none.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
