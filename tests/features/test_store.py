import pandas as pd
import pytest

from analysis.features import store


@pytest.mark.parametrize("name", store.all_tables())
def test_the_store_equals_a_fresh_computation(mirror, bundled, name):
    table = store.all_tables()[name]
    # Another processor may round the last bit of a float32 the other way.
    pd.testing.assert_frame_equal(
        bundled.table(table), mirror.table(table), rtol=1e-6, atol=1e-9, obj="Run `make store`"
    )


def test_the_store_holds_only_its_tables_and_is_small():
    files = list(store.STORE_FOLDER.iterdir())
    assert {path.stem for path in files} == set(store.all_tables())
    assert sum(path.stat().st_size for path in files) < 2_000_000
