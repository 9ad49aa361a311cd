"""Interrupts, full disks, odd names and failed plots end cleanly."""

import errno
import json
import os
import shutil
import subprocess
import sys
import tomllib

import matplotlib.pyplot as plt
import pytest

import hieranalysis as ha
from hieranalysis.views.cli.program import main
from tests.support import ROOT

CLEAN = str(ROOT / "tests" / "messy" / "clean.csv")
QUICKLY = ["--method", "lars"]
needs_full_device = pytest.mark.skipif(
    not os.path.exists("/dev/full"), reason="needs a device that is always full"
)


def python(*words, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([sys.executable, *words], cwd=ROOT, text=True, **streams)


INTERRUPT_NUMPY = """
import runpy, signal, sys

class Interrupter:
    def find_spec(self, name, *rest):
        if name == "numpy":
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:  # as a compiled library may
                raise ImportError("numpy failed to load")

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupter())
"""


@pytest.mark.parametrize("way", ["script", "module"])
def test_ctrl_c_while_the_libraries_load(way):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    module, function = project["project"]["scripts"]["hieranalysis"].split(":")
    start = {
        "script": f"from {module} import {function}; sys.exit({function}())",
        "module": "runpy.run_module('hieranalysis', run_name='__main__')",
    }
    run = python("-c", INTERRUPT_NUMPY + start[way], "analyze", CLEAN)
    assert (run.returncode, run.stdout, run.stderr) == (130, "", "")


@needs_full_device
@pytest.mark.parametrize("words", [["analyze", CLEAN, *QUICKLY], ["--help"]])
def test_standard_output_on_a_full_disk(words):
    with open("/dev/full", "w") as full:
        run = python("-m", "hieranalysis", *words, stdout=full)
    reason = os.strerror(errno.ENOSPC)
    assert run.returncode == 2
    assert run.stderr.splitlines() == [
        f"hieranalysis: error: Cannot write to standard output: {reason}."
    ]


@needs_full_device
def test_both_streams_on_a_full_disk():
    with open("/dev/full", "w") as full:
        run = python("-m", "hieranalysis", "--help", stdout=full, stderr=full)
    assert run.returncode == 2


@pytest.mark.parametrize("step", ["os.fsync", "tempfile._mkstemp_inner"])
def test_a_run_sheet_on_a_full_disk(step, tmp_path, monkeypatch, capsys):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(step, full)
    target = str(tmp_path / "runs.xlsx")
    assert main(["design", "--factors", "4", "--dsd", "-o", target]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "No space left" in line and not list(tmp_path.iterdir())


@pytest.fixture
def latin_1_name(tmp_path):
    try:
        return shutil.copy(CLEAN, tmp_path / os.fsdecode(b"caf\xe9.csv"))
    except (OSError, UnicodeError):
        pytest.skip("this file system takes only valid names")


def test_a_name_that_is_not_utf_8_in_python(latin_1_name, tmp_path):
    fit = ha.lars(ha.read_experiment(latin_1_name))
    page = ha.report(fit, tmp_path / "page.html").read_bytes()
    for text in (fit.summary().encode(), fit.summary().html.encode(), page):
        assert rb"caf\xe9.csv" in text
    latin_1_name.unlink()
    with pytest.raises(ha.ExperimentError) as error:
        ha.read_experiment(latin_1_name)
    assert b"caf\\" in str(error.value).encode()
    assert str(ha.ExperimentError(latin_1_name.name)) == r"caf\xe9.csv"


def test_a_name_that_is_not_utf_8_on_the_command_line(latin_1_name, capsys):
    assert main(["analyze", str(latin_1_name), *QUICKLY]) == 0
    assert r"caf\xe9.csv" in capsys.readouterr().out
    assert main(["analyze", str(latin_1_name), *QUICKLY, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert b"Temp" in json.dumps(result, ensure_ascii=False).encode()
    assert main(["analyze", f"{latin_1_name}.absent"]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1


def test_a_failed_plot_closes_its_own_figure_and_no_other():
    fit = ha.lars(ha.load_dataset("blood_glucose"))
    figure, ax = plt.subplots()
    before = plt.get_fignums()
    for axes in (None, ax):
        with pytest.raises(ha.ExperimentError):
            ha.plot(fit, "interaction", axes, term="Z:Y")
        assert plt.get_fignums() == before
    plt.close(figure)
