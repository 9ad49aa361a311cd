"""What a student gets from `hieranalysis lessons`."""

import ast
import json
import re
import sys
from configparser import ConfigParser
from importlib.metadata import packages_distributions

import pytest

import hieranalysis as ha
from hieranalysis.views.cli import main
from tests.support import ROOT

SETTINGS = ConfigParser()
SETTINGS.read(ROOT / "settings.ini")


def code_cells(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return [cell for cell in cells if cell["cell_type"] == "code"]


def imported(cell):
    for node in ast.walk(ast.parse("".join(cell["source"]))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.split(".")[0]


def test_the_lab_extra_has_all_that_the_notebooks_import():
    listed = [SETTINGS["DEFAULT"][key] for key in ("requirements", "lab_requirements")]
    declared = {re.split("[<=>]", word)[0] for word in " ".join(listed).split()}
    declared |= {"hieranalysis", "ipython"}  # the second comes with ipywidgets
    homes = packages_distributions()
    for path in (ROOT / "nbs").rglob("*.ipynb"):
        modules = {name for cell in code_cells(path) for name in imported(cell)}
        for module in modules - sys.stdlib_module_names - {"hieranalysis"}:
            assert {home.lower() for home in homes[module]} & declared, (path, module)


def test_homework_has_no_solutions_and_keeps_the_rest(tmp_path, capsys):
    assert main(["lessons", str(tmp_path / "new" / "course"), "--no-solutions"]) == 0
    assert "jupyter lab" in capsys.readouterr().out
    n_solutions = 0
    for path in (ROOT / "nbs").rglob("*.ipynb"):
        copy = tmp_path / "new" / "course" / path.relative_to(ROOT / "nbs")
        for ours, theirs in zip(code_cells(path), code_cells(copy), strict=True):
            is_solution = ours["source"][0].startswith("#| code-fold: true")
            n_solutions += is_solution
            blank = {"source": ["# Your answer"], "outputs": [], "metadata": {}}
            assert theirs == (ours | blank if is_solution else ours)
    assert n_solutions > 50


def test_a_file_in_the_folders_place_is_kept(tmp_path, capsys):
    (tmp_path / "course").write_text("notes")
    assert main(["lessons", str(tmp_path / "course")]) == 2
    assert "Cannot write" in capsys.readouterr().err
    assert (tmp_path / "course").read_text() == "notes"


def test_the_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    expected = SETTINGS["DEFAULT"]["version"]
    assert capsys.readouterr().out == f"hieranalysis {expected}\n"
    assert ha.__version__ == expected
