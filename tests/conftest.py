"""Fixtures for the real data, which skip with a reason where it is absent."""

import os
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings as hypothesis_settings

from analysis import settings
from analysis.data.sources import Source
from analysis.features.dataset import bundled_dataset, load_dataset
from analysis.running.threads import one_thread

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None
)
hypothesis_settings.load_profile("seeded")

_DATA_FOLDER = settings.named_data_folder() or settings.download_folder()


@pytest.fixture(scope="session", autouse=True)
def _private_settings(tmp_path_factory):
    """No test reads the user's settings or writes to the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        for name in (settings.DATA, settings.SOURCE, settings.FITS, settings.SCHEDULER):
            patch.delenv(name, raising=False)
        patch.setenv(settings.CACHE, str(tmp_path_factory.mktemp("cache")))
        patch.setenv(settings.JOBS, "1")
        # The tests already run in a process for each core.
        for name, value in settings.ONE_THREAD.items():
            patch.setenv(name, value)
        import_module("scipy.linalg")  # It has threads of its own.
        with one_thread():
            yield


def _path_from(variable, what):
    path = os.environ.get(variable)
    if not path or not Path(path).exists():
        pytest.skip(f"needs {what}: set {variable}")
    return Path(path).absolute()


@pytest.fixture(scope="session")
def mirror_folder():
    if not all(path.is_file() for path in Source("mirror", _DATA_FOLDER).files()):
        pytest.skip("needs the mirror: run `cyclelife fetch` or set CYCLELIFE_DATA")
    return _DATA_FOLDER


@pytest.fixture(scope="session")
def mirror(mirror_folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(settings.SOURCE, "mirror")
        return load_dataset(mirror_folder)


@pytest.fixture(scope="session")
def bundled():
    return bundled_dataset()


@pytest.fixture(scope="session")
def cyclers_folder():
    return _path_from("CYCLELIFE_TEST_CYCLERS", "the folder of real cycler exports")


@pytest.fixture(scope="session")
def temperature_curves():
    """Real T(V) by cell id: cycles 2 to 100 on the voltage grid."""
    with np.load(_path_from("CYCLELIFE_TEST_TEMPERATURES", "the T(V) curves of batch 2")) as file:
        return dict(file)
