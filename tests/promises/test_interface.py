"""A program or notebook written against any release keeps working."""

import inspect
import json
from inspect import Parameter
from pathlib import Path

import pytest

import analysis
from tests.promises import record as present

RECORDS = {
    path.parent.name: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parent.glob("released/*/record.json"))
}
MODULES = sorted({name.partition(":")[0] for r in RECORDS.values() for name in r["python"]})
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)


def call_faults(arguments, function):
    """Ways in which a call that suited the old ``arguments`` would fail, or mean another thing."""
    old = inspect.signature(eval(f"lambda {arguments[1:-1]}: None")).parameters.values()
    new = inspect.signature(function)
    positional = {p.name: p.name for p in old if p.kind in POSITIONAL}
    named = positional | {p.name: p.name for p in old if p.kind == p.KEYWORD_ONLY}
    required = {p.name: p.name for p in old if p.name in named and p.default is p.empty}
    extra = {"any_name": 0} if any(p.kind == p.VAR_KEYWORD for p in old) else {}
    try:
        new.bind(**named, **extra)
        new.bind(**required)
        by_position = new.bind_partial(*positional).arguments
    except TypeError as error:
        return [str(error)]
    moved = [name for key, name in by_position.items() if isinstance(name, str) and key != name]
    return [f"{name} has moved" for name in moved] + [
        f"{p.name} has another default"
        for p in old
        if p.default not in (p.empty, ...) and new.parameters.get(p.name, p).default != p.default
    ]


def faults_of(name, promised, thing, kinds):
    """``kinds`` are the classes that ``thing`` gives, which must have the promised members."""
    if "arguments" in promised:
        yield from (f"{name}: {fault}" for fault in call_faults(promised["arguments"], thing))
    for member, inner in promised.get("members", {}).items():
        owner = next((kind for kind in kinds if member in present.members_of(kind)), None)
        if owner is None:
            yield f"{name} has lost {member}"
        elif inner:
            results = present.results_of_member(owner, member)
            yield from faults_of(f"{name}.{member}", inner, getattr(owner, member, None), results)


@pytest.mark.parametrize("module", MODULES)
def test_python_names_arguments_and_results(record, module):
    faults = []
    for name, promised in record["python"].items():
        if name.startswith(f"{module}:"):
            thing = present.resolve(name)
            kinds = present.results_of(thing) if "members" in promised else []
            faults += faults_of(name, promised, thing, kinds)
    assert faults == []


@pytest.mark.parametrize(
    ("function", "is_kept"),
    [
        (lambda data, seed=0, more=1, *, quick=False: 0, True),
        (lambda table, seed=0, *, quick=False: 0, False),
        (lambda data, more=1, seed=0, *, quick=False: 0, False),
        (lambda data, seed, *, quick=False: 0, False),
        (lambda data, seed=1, *, quick=False: 0, False),
        (lambda data, seed=0, *, quick=False, more: 0, False),
        (lambda data, *, seed=0, quick=False: 0, False),
        (lambda data, seed=0: 0, False),
    ],
)
def test_the_check_of_arguments_knows_a_break(function, is_kept):
    assert (call_faults("(data, seed=0, *, quick=False)", function) == []) == is_kept


def test_the_stable_names_stay_public(record):
    names = {name.partition(":")[2] for name in record["python"] if name.startswith("analysis:")}
    assert names <= set(analysis.__all__)


def test_commands_and_flags(record):
    for command, old in record["commands"].items():
        new = present.commands()[command]
        assert {flag: new.get(flag) for flag in old} == old
        assert not [flag for flag in new.keys() - old.keys() if new[flag]["required"]]


def test_chapter_parameters(record):
    chapters = present.chapter_parameters()
    for name, defaults in record["chapters"].items():
        assert defaults.items() <= chapters[name].items(), name


def test_json_keys_exit_statuses_and_feature_columns(record, tmp_path):
    old, new = record["outputs"], present.command_outputs(tmp_path)
    for command in ("inspect", "predict"):
        assert new[command]["status"] == old[command]["status"]
        for before, now in zip(old[command]["cells"], new[command]["cells"], strict=True):
            assert before.items() <= now.items()
    columns = new["features"].split(",")
    assert columns[0] == "cell"
    assert set(old["features"].split(",")) <= set(columns)
