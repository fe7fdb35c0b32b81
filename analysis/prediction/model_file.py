"""A model as versioned JSON. Reading one runs no code."""

import hashlib
import json
import os
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis.data.exports.names import printable
from analysis.errors import CycleLifeError
from analysis.features.ageing import SCATTER, SPREAD, band_name
from analysis.features.layout import TERMS, Layout
from analysis.files import write_text
from analysis.prediction.domain import Range
from analysis.prediction.members import Ensemble, Member, Scaling, View
from analysis.prediction.model import FORMAT_VERSION, LifeModel

FORMAT = "cyclelife-model"
# A name keeps its predictions for ever, so a new design gets a new one.
BUILT_IN, RELEASED, LATEST = "four-batches", "three-batches", "four-batches-2"
NAMED_FILES = {
    name: Path(__file__).with_name(f"{name.replace('-', '_')}.json")
    for name in (BUILT_IN, RELEASED, LATEST)
}
_LARGEST_BYTES = 100_000_000
_CELL_COLUMNS = dict.fromkeys(("life", "held_out", "baseline", "typical", "drawn"), float) | {
    "batch": str,
    "protocol": str,
    "running": bool,
}
# Version 1 left these to the code.
_FIRST_TYPICAL_SIZES = {"slope": 0.005, "bend": 0.002, "break_in": 0.005}
_REMEDY = "Give a file that `cyclelife fit` wrote, or fit the model again."


def save_model(model: LifeModel, path: Path) -> None:
    content = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "first_version": model.version,
        "fitted_on": {"source": model.source, "name": model.cells.index.tolist()}
        | model.cells.to_dict("list"),
        "end_of_life_ah": model.end_of_life_ah,
        "layout": model.layout and asdict(model.layout),
        "domain": {name: limits._asdict() for name, limits in model.domain.items()},
        "feature_names": list(model.ensemble.training),
        "features": model.ensemble.training.to_numpy(),
        "members": [asdict(member) for member in model.ensemble.members],
    }
    content = json.loads(json.dumps(content, default=lambda value: value.tolist(), allow_nan=False))
    content["sha256"] = _checksum(content)
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")


def load_model(model: str | os.PathLike[str] = BUILT_IN) -> LifeModel:
    """Return a model that ships with the package, by its name, or the one in a file."""
    return _named(model) if isinstance(model, str) and model in NAMED_FILES else _read(Path(model))


def first_release_names() -> dict[str, str]:
    """Today's name for each feature that the first release named after its band's voltage."""
    return {
        f"{term}_{offset_mv:+}mv": band_name(term, band)
        for term in (*TERMS, SCATTER)
        for band, offset_mv in enumerate((-1065, -815, -565, -365, -215, -115, -35, 35), 1)
    }


def first_release_view(terms: Any, ignored_pattern: Any) -> View:
    # Without the pattern, what remains is about half as large.
    share = 1 if ignored_pattern is None else 0.5
    sizes = {term: share * _FIRST_TYPICAL_SIZES[term] for term in terms}
    return View([SPREAD], sizes, _array(ignored_pattern))


@cache
def _named(name: str) -> LifeModel:
    return _read(NAMED_FILES[name], is_ours=True)


def _read(path: Path, is_ours: bool = False) -> LifeModel:
    shown, content = printable(str(path)), _json_in(path)
    is_first = isinstance(content, dict) and "interval_factor" in content
    if not is_first and not (isinstance(content, dict) and content.get("format") == FORMAT):
        raise CycleLifeError(f"{shown} is not a cyclelife model. {_REMEDY}")
    version = content.get("version")
    if isinstance(version, int | float) and version > FORMAT_VERSION:
        raise CycleLifeError(
            f"{shown} is a model of version {version}, newer than this cyclelife, which reads up "
            f"to version {FORMAT_VERSION}. Upgrade cyclelife, or fit the model again."
        )
    try:
        if version not in ([1] if is_first else range(2, FORMAT_VERSION + 1)):
            raise ValueError("its version is unknown")
        # The tests check the files that we ship, which spares every prediction the time.
        if not (is_first or is_ours) and content.pop("sha256") != _checksum(content):
            raise ValueError("its content does not match its checksum")
        model = _from_version_1(content) if is_first else _as_model(content)
        return model if is_ours else _checked(model)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise CycleLifeError(f"{shown} is damaged: {printable(cause[:100])}. {_REMEDY}") from None


def _json_in(path: Path) -> Any:
    shown = printable(str(path))
    try:
        with path.open("rb") as stream:
            text = stream.read(_LARGEST_BYTES)
    except OSError as error:
        raise CycleLifeError(
            f"Cannot read the model {shown}: {error.strerror}. Give a file that `cyclelife fit` "
            f"wrote, or one of the names {', '.join(NAMED_FILES)}."
        ) from None
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise CycleLifeError(
            f"{shown} is damaged, or is no model: it is not complete JSON. {_REMEDY}"
        ) from None


def _checksum(content: dict[str, Any]) -> str:
    # The same however another program spaces the file, orders its keys or writes 2.0.
    numbers_alike = json.loads(json.dumps(content), parse_int=float)
    return hashlib.sha256(json.dumps(numbers_alike, sort_keys=True).encode()).hexdigest()


def _as_model(content: dict[str, Any]) -> LifeModel:
    fitted_on, layout = content["fitted_on"], content["layout"]
    names = pd.Index(fitted_on["name"], name="cell", dtype=str)
    kinds = {key: kind for key, kind in _CELL_COLUMNS.items() if key in fitted_on}
    cells = pd.DataFrame({key: fitted_on[key] for key in kinds}, names).astype(kinds)
    features = pd.DataFrame(_array(content["features"]), names, content["feature_names"])
    if layout is not None:
        bands_mv = tuple((float(offset), float(width)) for offset, width in layout["bands_mv"])
        layout = Layout(**layout | {"bands_mv": bands_mv, "terms": tuple(layout["terms"])})
    return LifeModel(
        Ensemble([_as_member(member) for member in content["members"]], features),
        cells,
        layout,
        {name: Range(**limits) for name, limits in content["domain"].items()},
        content["end_of_life_ah"],
        str(fitted_on["source"]),
        int(content.get("first_version", content["version"])),
    )


def _from_version_1(content: dict[str, Any]) -> LifeModel:
    """Such a file was always fitted to Severson's cells, and holds only members and one factor."""
    model, members = _named(RELEASED), []
    for stored in content["members"]:
        unlimited = np.full(len(stored["means"]), np.inf)
        scaling = Scaling(_array(stored["means"]), _array(stored["scales"]), -unlimited, unlimited)
        view = first_release_view(stored["terms"], stored["ignored_pattern"])
        arrays = (_array(stored.get(name)) for name in ("weights", "length_scales", "cell_weights"))
        members.append(Member(view, scaling, float(stored["intercept"]), *arrays))
    reach = np.log(model.calibration.bounds(np.ones(1))[0, 1])
    misses = model.calibration.misses * np.log(content["interval_factor"]) / reach
    cells = model.cells.assign(held_out=model.cells["life"] / np.exp(misses))
    return replace(model, ensemble=replace(model.ensemble, members=members), cells=cells)


def _as_member(stored: dict[str, Any]) -> Member:
    view = stored["view"]
    return Member(
        View(view["columns"], view["typical_sizes"], _array(view["ignored_pattern"])),
        Scaling(**{name: _array(values) for name, values in stored["scaling"].items()}),
        float(stored["intercept"]),
        _array(stored["weights"]),
        _array(stored["length_scales"]),
        _array(stored["cell_weights"]),
        _array(stored.get("mixing")),  # New in version 3.
    )


def _array(values: Any) -> Any:
    return None if values is None else np.array(values, dtype=float)


def _checked(model: LifeModel) -> LifeModel:
    with np.errstate(all="raise", under="ignore"):
        lives = model.ensemble.predict(model.ensemble.training.iloc[:1])
        if not np.isfinite([*np.log(lives), *model.calibration.misses]).all():
            raise ValueError("some of its numbers are missing")
    return model
