import json
from pathlib import Path

import pytest

RELEASES = sorted(Path(__file__).with_name("released").iterdir())


@pytest.fixture(scope="session", params=RELEASES, ids=lambda folder: folder.name)
def released(request):
    """The folder of what ``record.py`` took from a release. Never edit it to make a test pass."""
    return request.param


@pytest.fixture(scope="session")
def record(released):
    return json.loads((released / "record.json").read_text(encoding="utf-8"))
