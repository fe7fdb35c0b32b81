import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

import analysis
from analysis.cli import main
from tests.support.cells import export_of, made_up_cell


def test_the_parser_loads_no_numerical_library():
    code = "import sys; from analysis.cli import make_parser; make_parser(); print(*sys.modules)"
    assert "numpy" not in subprocess.check_output([sys.executable, "-c", code], text=True).split()


def test_every_public_name_is_documented():
    assert all(getattr(analysis, name).__doc__ for name in analysis.__all__)


def test_features_writes_one_row_for_each_cell(tmp_path):
    assert main(["features", "--out", str(tmp_path / "features.csv")]) == 0
    table = pd.read_csv(tmp_path / "features.csv")
    assert (table.columns[0], len(table)) == ("cell", 124)
    assert table.loc[1, "log_var_dq"] == pytest.approx(-5.013824, abs=1e-6)


def test_a_path_that_the_terminal_cannot_show_is_escaped(tmp_path):
    code = "import sys; from analysis.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", code, "features", "--out", tmp_path / "ΔQ.csv"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert rb"\u0394Q.csv" in printed


def test_the_command_and_the_citation_give_one_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    citation = yaml.safe_load((Path(__file__).parents[1] / "CITATION.cff").read_bytes())
    assert capsys.readouterr().out == f"{citation['title']} {citation['version']}\n"


def test_inspect_reports_good_and_bad_cells(tmp_path, capsys):
    export_of(made_up_cell(3)).to_csv(tmp_path / "good.csv", index=False)
    (tmp_path / "bad.csv").touch()
    assert main(["inspect", str(tmp_path / "good.csv"), str(tmp_path / "bad.csv"), "--json"]) == 1
    good, bad = json.loads(capsys.readouterr().out)["cells"]
    capacities = pytest.approx([1.06] * 3, abs=1e-3)
    assert good == {
        "name": "good",
        "cycles": 3,
        "discharge_capacity_ah": capacities,
        "warnings": [],
    }
    assert (bad["name"], "is empty" in bad["error"]) == ("bad", True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "nobody2020"], "Choose from: index"),
        (["run", "xiong2023", "-p", "sead", "1"], "parameters are: seed, quick"),
        (["run", "xiong2023", "-p", "seed", "one"], "whole number"),
        (["features", "--out", "x.csv", "--data", "nowhere"], "does not exist"),
    ],
)
def test_a_mistake_gets_one_line(arguments, message, capsys):
    assert main(arguments) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert message in line


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize(("command", "buffering"), [("--help", "1"), ("inspect absent --json", "")])
def test_a_closed_pipe_is_silent_and_a_full_disk_gets_one_line(command, buffering):
    def run(output):
        code = "import sys; from analysis.cli import main; sys.exit(main())"
        done = subprocess.run(
            [sys.executable, "-c", code, *command.split()],
            env=os.environ | {"PYTHONUNBUFFERED": buffering},
            stdout=output,
            stderr=subprocess.PIPE,
            text=True,
        )
        os.close(output)
        return done.returncode, [line for line in done.stderr.splitlines() if "absent" not in line]

    reader, writer = os.pipe()
    os.close(reader)
    assert run(writer) == (141, [])
    status, [line] = run(os.open("/dev/full", os.O_WRONLY))
    assert (status, "No space left on device" in line) == (1, True)
