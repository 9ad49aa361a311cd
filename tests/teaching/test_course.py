"""What a student gets from `hieranalysis lessons`."""

import ast
import json
import re
import subprocess
import sys
from configparser import ConfigParser
from importlib.metadata import packages_distributions

import nbformat
import pytest

import hieranalysis as ha
from hieranalysis.views.cli.program import main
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


def text_of(cell):
    return "".join(cell["source"])


@pytest.fixture(scope="module")
def copies(tmp_path_factory):
    folder = tmp_path_factory.mktemp("copies")
    assert main(["lessons", str(folder / "new" / "course")]) == 0
    assert main(["lessons", str(folder / "new" / "homework"), "--no-solutions"]) == 0
    return folder / "new"


def test_each_exercise_has_room_for_an_answer_and_homework_has_no_solutions(copies):
    n_solutions = 0
    for path in (ROOT / "nbs").rglob("*.ipynb"):
        name = path.relative_to(ROOT / "nbs")
        worked = code_cells(copies / "course" / name)
        solutions = [c for c in worked if text_of(c).startswith("# Solution")]
        folded = [c for c in code_cells(path) if text_of(c).startswith("#| code-fold")]
        assert [c["outputs"] for c in solutions] == [c["outputs"] for c in folded]
        for cell in solutions:
            assert cell["outputs"] and cell["metadata"]["jupyter"]["outputs_hidden"]
            assert text_of(worked[worked.index(cell) - 1]) == "# Your answer"
        rest = [cell for cell in worked if cell not in solutions]
        assert code_cells(copies / "homework" / name) == rest
        n_solutions += len(solutions)
    assert n_solutions > 100


def test_no_copy_needs_a_cell_that_was_left_out(copies):
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache"]
    undefined_names = ["--select", "F821", "--target-version", "py311", copies]
    done = subprocess.run([*command, *undefined_names], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_no_copy_reads_a_file_of_the_checkout(copies):
    for path in (copies / "course").rglob("*.ipynb"):
        for cell in code_cells(path):
            assert not re.search(r"""["']\.\./\w*[./]""", text_of(cell)), path


def test_the_lessons_are_valid_notebooks_with_their_checks_out_of_the_way(copies):
    lessons = sorted((copies / "course" / "lessons").iterdir())
    assert [int(path.name[:2]) for path in lessons] == list(range(1, 13))
    for path in lessons:
        nbformat.validate(json.loads(path.read_text(encoding="utf-8")))
        assert not any("assert" in text_of(cell) for cell in code_cells(path))
        for cell in code_cells(ROOT / "nbs" / "lessons" / path.name):
            assert ("assert " in text_of(cell)) == text_of(cell).startswith("#| hide")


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
