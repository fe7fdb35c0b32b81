"""Run a chapter and a lab on the IPython, kernel and client that Colab pins.

``python .ci/check_colab.py FOLDER`` makes an environment in FOLDER that holds just those, and takes
every other package from this Python, which must have cyclelife and pytest.
"""

import json
import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import nbformat

from analysis.building.chapters import code_cells, sources_folder
from analysis.building.hosted import Repository, launch_files
from analysis.building.labs import solved_lab

CHECKOUT = Path(__file__).resolve().parents[1]
PINS = {"ipython": "7.34.0", "ipykernel": "6.17.1", "jupyter-client": "7.4.9"}


def run(python: Path, *arguments: object) -> str:
    print("$ python", *arguments, flush=True)
    return subprocess.check_output([python, *map(str, arguments)], encoding="utf-8")


def make_environment(folder: Path) -> Path:
    venv.create(folder, symlinks=True)
    own = sysconfig.get_path("purelib", vars={"base": str(folder)})
    outer = sysconfig.get_path("purelib")
    Path(own, "outer.pth").write_text(f"import site; site.addsitedir({outer!r})\n", "utf-8")
    python = folder / "bin/python"
    pins = [f"{name}=={version}" for name, version in PINS.items()]
    run(python, "-m", "pip", "install", "--quiet", "--no-compile", "--no-warn-conflicts", *pins)
    return python


def check_nothing_is_replaced(python: Path) -> None:
    report = run(python, "-m", "pip", "install", "--quiet", "--dry-run", "--report", "-", CHECKOUT)
    names = {entry["metadata"]["name"] for entry in json.loads(report)["install"]}
    assert names == {"cyclelife"}, names


def check_notebooks(python: Path) -> None:
    """The chapter is the one that the Colab button opens."""
    hosted = launch_files(sources_folder(), Repository("https://github.com/owner/name"))
    chapter = nbformat.reads(hosted["battery.ipynb"], as_version=4)
    lab = solved_lab(sources_folder() / "book/labs/xiong2023.py")
    for notebook, expected in (chapter, "<details><summary>"), (lab, "is right."):
        version = "import IPython; print(IPython.__version__)"
        notebook.cells.append(nbformat.v4.new_code_cell(version))
        nbformat.write(notebook, "in.ipynb")
        run(python, "-m", "papermill", "in.ipynb", "out.ipynb", "--no-progress-bar")
        cells = code_cells(nbformat.read("out.ipynb", as_version=4))
        outputs = [output for cell in cells for output in cell.outputs]
        assert outputs[-1].text.strip() == PINS["ipython"], outputs[-1]
        assert any("image/png" in output.get("data", ()) for output in outputs)
        assert expected in str(outputs)
        assert not [output for output in outputs if output.get("name") == "stderr"]


def main(folder: Path) -> None:
    python = make_environment(folder.absolute() / "venv")
    os.chdir(folder)
    os.environ |= {"CYCLELIFE_SOURCE": "bundled", "IPYTHONDIR": str(Path("ipython").absolute())}
    check_nothing_is_replaced(python)
    check_notebooks(python)
    command = "import sys; from analysis.cli import main; sys.exit(main())"
    run(python, "-c", command, "run", "labs/xu2023", "-p", "seed", "1", "--offline")
    tests = CHECKOUT / "tests/teaching/test_notebook.py"
    print(run(python, "-m", "pytest", "--quiet", tests, "-k", "not real_chapter"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
