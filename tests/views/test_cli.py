"""The command line, as a user meets it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from hieranalysis.evidence.analyze import ANALYSES
from hieranalysis.views.cli.program import main
from tests.support import ROOT, TABLES

CLEAN = str(ROOT / "tests" / "messy" / "clean.csv")


def as_json(capsys, *arguments):
    assert main(["analyze", *arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("method", ANALYSES)
def test_every_method(capsys, method):
    assert list(as_json(capsys, CLEAN, "--method", method)["coef"])[:3] == [
        "Temp",
        "Catalyst",
        "Temp:Catalyst",
    ]
    assert (
        main(["analyze", CLEAN, "--method", method]) == 0
        and "Temp:Catalyst" in capsys.readouterr().out
    )


@pytest.mark.parametrize(
    "factors",
    [["temp,catalyst"], ["temp", "catalyst"], ["temp", "--factors", "catalyst"]],
)
def test_column_options(capsys, factors):
    columns = as_json(
        capsys, CLEAN, "--response", "yield", "--factors", *factors, "--block", "stir"
    )["columns"]
    assert (
        columns["Time"] == "not used"
        and columns["Stir"].startswith("block")
        and "factor" in columns["Temp"]
    )


def test_the_file_may_come_last(capsys):
    assert (
        main(
            [
                "analyze",
                "--method",
                "higarrote",
                "--qualitative",
                "D",
                "E",
                str(TABLES / "router_bit.csv"),
            ]
        )
        == 0
    )
    assert "D, E: qualitative factor" in capsys.readouterr().out


def test_heredity_reaches_the_method(capsys):
    file = str(TABLES / "fractional_2_9_5.csv")
    steps = [
        as_json(capsys, file, "--method", "lars", "--heredity", rule)["steps"][0]
        for rule in ("none", "strong")
    ]
    assert steps == [["A:H"], ["J"]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "COMMAND"),
        (["analyze"], "FILE"),
        (["analyze", "absent.csv"], "Cannot read"),
        (["analyze", str(ROOT)], "Cannot read"),
        (["analyze", CLEAN, "--method", "magic"], "invalid choice"),
        (["analyze", CLEAN, "--response", "Purity"], "Unknown column 'Purity'"),
        (
            ["analyze", CLEAN, "--method", "lenth", "--heredity", "weak"],
            "--heredity does not apply",
        ),
        (["analyze", CLEAN, "--encoding", "klingon"], "Unknown encoding"),
        (["analyze", CLEAN, "--sheet", "2"], "not a workbook"),
    ],
)
def test_bad_input_is_one_line(capsys, arguments, cause):
    assert main(arguments) != 0
    printed = capsys.readouterr()
    assert (
        not printed.out and len(printed.err.splitlines()) == 1 and cause in printed.err
    )


def test_the_installed_command_on_a_plain_ascii_terminal():
    command = [
        Path(sys.executable).with_name("hieranalysis"),
        "analyze",
        CLEAN.replace("clean", "odd_names"),
    ]
    run = subprocess.run(
        command,
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert run.returncode == 0 and "A:B ratio" in run.stdout and not run.stderr
