"""Every notebook runs, with its embedded assertions."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT

NOTEBOOKS = sorted(
    path
    for path in (ROOT / "nbs").rglob("*.ipynb")
    if ".ipynb_checkpoints" not in path.parts
)


@pytest.mark.parametrize(
    "notebook", NOTEBOOKS, ids=lambda path: path.relative_to(ROOT / "nbs").as_posix()
)
def test_notebook(notebook):
    command = [
        Path(sys.executable).with_name("nbdev-test"),
        notebook,
        "--n-workers",
        "0",
    ]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    # nbdev-test also exits with 0 when it finds nothing to run.
    assert run.returncode == 0 and "Success." in run.stdout, run.stdout + run.stderr
