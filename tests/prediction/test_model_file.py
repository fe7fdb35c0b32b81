import json
import pickle

import pytest

from analysis import CycleLifeError, predict
from analysis.prediction.model_file import NAMED_FILES, RELEASED, load_model
from analysis.prediction.recommended import lives_with_bounds, training_features
from tests.support.cells import made_up_cell
from tests.support.labs import nmc_lab


@pytest.fixture
def saved(fitted, tmp_path):
    fitted.save(tmp_path / "model.json")
    return tmp_path / "model.json"


def test_a_saved_model_predicts_the_same_and_records_its_cells(fitted, saved):
    cells, _ = nmc_lab(3, seed=1)
    assert predict(cells, saved) == predict(cells, fitted)
    assert json.loads(saved.read_text())["fitted_on"]["life"] == nmc_lab(25)[1].tolist()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editor_may_reformat_it(fitted, saved, encoding):
    saved.write_text(json.dumps(json.loads(saved.read_text()), indent=4, sort_keys=True), encoding)
    assert load_model(saved).error_percent == fitted.error_percent_


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:500], "not complete JSON"),
        (lambda text: b"", "not complete JSON"),
        (pickle.dumps, "not complete JSON"),
        (lambda text: b"[1, 2]", "is not a cyclelife model"),
        (lambda text: text.replace(b'"version": 3', b'"version": 4'), "newer .* Upgrade"),
        (lambda text: text.replace(b'"version": 3', b'"version": null'), "damaged"),
        (lambda text: text.replace(b'"high_v": 4.2', b'"high_v": 4.3'), "damaged.*checksum"),
    ],
)
def test_a_spoilt_file_gets_a_clear_message(saved, spoil, message):
    saved.write_bytes(spoil(saved.read_bytes()))
    with pytest.raises(CycleLifeError, match=f"model.json .*{message}"):
        load_model(saved)


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(CycleLifeError, match="four-batches, three-batches"):
        load_model("five-batches")


def test_each_built_in_model_opens_by_name_and_as_a_file():
    cell = made_up_cell()
    by_name = [predict(cell, name) for name in NAMED_FILES]
    assert by_name == [predict(cell, path) for path in NAMED_FILES.values()]
    assert len({each.cycle_life for [each] in by_name}) == len(NAMED_FILES)


def test_the_released_model_reads_a_cell_as_the_release_did(mirror):
    [result] = predict(mirror.cells["b2c10"], RELEASED)
    [expected] = lives_with_bounds(training_features().loc[["b2c10"]])
    assert [result.cycle_life, result.low, result.high] == expected.round().tolist()
