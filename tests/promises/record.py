"""Record what a release offers, for the tests in this folder to hold later versions to.

Run it from an empty folder, with that release's checkout on the path:

    PYTHONPATH=RELEASE python record.py RELEASE OUTPUT_FOLDER
"""

import argparse
import ast
import contextlib
import dataclasses
import inspect
import io
import json
import shutil
import sys
import tempfile
import typing
from pathlib import Path

import numpy as np

import analysis

STORED_TABLES = ("repair_counts", "trends")
SAMPLE_CELLS = ["b1c1", "b2c0", "b3c0"]


def commands():
    from analysis.cli import make_parser

    [group] = [a for a in make_parser()._actions if isinstance(a, argparse._SubParsersAction)]
    return {
        name: {
            " ".join(action.option_strings) or action.dest: {
                "values": action.nargs,
                "default": str(action.default),
                "required": action.required,
            }
            for action in parser._actions
        }
        for name, parser in group.choices.items()
    }


def chapter_parameters():
    from analysis.building.chapters import list_chapters, sources_folder

    return {
        chapter.name: {name: value.default for name, value in chapter.parameters.items()}
        for chapter in list_chapters(sources_folder())
    }


def resolve(name):
    """Find ``module:name`` as ``from module import name`` would."""
    module, _, attribute = name.partition(":")
    return getattr(__import__(module, fromlist=[attribute]), attribute)


def parameters_of(function):
    """As in source: ``name``, ``name=default``, ``*`` and so on, without the annotations."""
    signature = inspect.signature(function)

    def bare(parameter):
        is_plain = isinstance(parameter.default, bool | int | float | str | None)
        keeps = is_plain or parameter.default is parameter.empty
        default = parameter.default if keeps else ...
        return parameter.replace(annotation=parameter.empty, default=default)

    parameters = list(map(bare, signature.parameters.values()))
    return str(inspect.Signature(parameters)).replace("=Ellipsis", "=...")


def members_of(kind):
    fields = (
        [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    return {name for name in (*fields, *dir(kind)) if not name.startswith("_")}


def classes_in(hint):
    """Our own classes that an annotation names, at any depth."""
    if inspect.isclass(hint) and hint.__module__.startswith("analysis"):
        return [hint]
    return [kind for inner in typing.get_args(hint) for kind in classes_in(inner)]


def results_of(thing):
    """Our classes that calling a function gives, or that an object is."""
    thing = getattr(thing, "fget", None) or getattr(thing, "func", thing)
    if inspect.isfunction(thing):
        return classes_in(typing.get_type_hints(thing).get("return"))
    return classes_in(thing if inspect.isclass(thing) else type(thing))


def results_of_member(kind, name):
    hint = typing.get_type_hints(kind).get(name)
    return classes_in(hint) if hint else results_of(getattr(kind, name, None))


def describe(thing, wanted=None):
    """Its arguments, and the members of what it gives: all, or those among ``wanted``."""
    is_ours = getattr(thing, "__module__", "").startswith("analysis")
    entry = {}
    if is_ours and (inspect.isfunction(thing) or inspect.isclass(thing)):
        with contextlib.suppress(ValueError):  # An exception has no signature.
            entry["arguments"] = parameters_of(thing)
    if members := _members(results_of(thing), wanted, ()):
        entry["members"] = members
    return entry


def _members(kinds, wanted, seen):
    members = {}
    for kind in (kind for kind in kinds if kind not in seen):
        own = members_of(kind) - {
            n for base in kind.__mro__[1:] for n in dir(base) if n not in vars(kind)
        }
        for name in sorted(own if wanted is None else own & wanted):
            method = getattr(kind, name, None)
            is_method = inspect.isfunction(method) and method.__module__.startswith("analysis")
            members[name] = {"arguments": parameters_of(method)} if is_method else {}
            if inner := _members(results_of_member(kind, name), wanted, (*seen, kind)):
                members[name]["members"] = inner
    return members


def python_names(book):
    """The stable interface, and whatever a chapter takes from the package."""
    used = {}
    for script in sorted(book.rglob("*.py")):
        nodes = list(ast.walk(ast.parse(script.read_text(encoding="utf-8"))))
        attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
        for node in nodes:
            if not (isinstance(node, ast.ImportFrom) and node.module.startswith("analysis")):
                continue
            for alias in node.names:
                names = [f"{node.module}:{alias.name}"]
                if inspect.ismodule(resolve(names[0])):
                    local = alias.asname or alias.name
                    taken = [a.attr for a in attributes if ast.unparse(a.value) == local]
                    names += [f"{node.module}.{alias.name}:{name}" for name in taken]
                for name in names:
                    used.setdefault(name, set()).update(a.attr for a in attributes)
    used |= {f"analysis:{name}": None for name in analysis.__all__}
    return {name: describe(resolve(name), used[name]) for name in sorted(used)}


def command_outputs(folder):
    """The type under each JSON key, for a good export and a missing one, and the CSV's header."""
    from analysis.cli import main
    from tests.support.cells import export_of, made_up_cell

    export_of(made_up_cell(), 60).to_csv(folder / "good.csv", index=False)
    outputs = {}
    for command in ("inspect", "predict"):
        with contextlib.redirect_stdout(io.StringIO()) as text:
            status = main([command, str(folder / "good.csv"), str(folder / "absent.csv"), "--json"])
        cells = json.loads(text.getvalue())["cells"]
        types = [{key: type(value).__name__ for key, value in cell.items()} for cell in cells]
        outputs[command] = {"status": status, "cells": types}
    main(["features", "--offline", "--out", str(folder / "features.csv")])
    outputs["features"] = (folder / "features.csv").read_text().partition("\n")[0]
    return outputs


def store_contents():
    """Each table's quantities, with the number of columns that each has."""
    from analysis.features.store import STORE_FOLDER, read_table

    return {
        path.stem: read_table(path.stem).columns.str.split("@").str[0].value_counts().to_dict()
        for path in sorted(STORE_FOLDER.glob("*.npz"))
    }


def build_small_book(folder):
    """Build a page that writes one paper's results, as the scorecard does, into ``folder/out``."""
    from analysis.build import build_book
    from analysis.building.environment import Options

    (folder / "book").mkdir()
    shutil.copy(Path(__file__).with_name("page.py.txt"), folder / "book/index.py")
    (folder / "_toc.yml").write_text("format: jb-book\nroot: index\n")
    (folder / "_config.yml").write_text('execute: {execute_notebooks: "off"}\n')
    return build_book(Options(folder / "out", offline=True), True, folder)


def main(release, target):
    from analysis.features.store import STORE_FOLDER, read_table
    from analysis.prediction.recommended import MODEL_FILE, lives_with_bounds

    with tempfile.TemporaryDirectory() as scratch:
        record = {
            "commands": commands(),
            "outputs": command_outputs(Path(scratch)),
            "chapters": chapter_parameters(),
            "python": python_names(release / "book"),
            "store": store_contents(),
            "sums": {name: np.nansum(read_table(name).abs()) for name in STORED_TABLES},
            "lives": lives_with_bounds(read_table("trends").loc[SAMPLE_CELLS]).tolist(),
        }
        build_small_book(Path(scratch))
        shutil.copytree(Path(scratch, "out/results"), target / "results", dirs_exist_ok=True)
    for path in (MODEL_FILE, *(STORE_FOLDER / f"{name}.npz" for name in STORED_TABLES)):
        shutil.copyfile(path, target / path.name)
    (target / "record.json").write_text(json.dumps(record, indent=1) + "\n")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
