"""The joints between the commands: what one writes or prints, the next must take."""

import json
import shlex
from itertools import product

import numpy as np
import pandas as pd
import pytest

from hieranalysis.views.cli.program import main
from tests.support import factorial

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")


@pytest.fixture
def runs_file(tmp_path):
    runs = pd.DataFrame(product([-1, 1], repeat=3), columns=["A", "B", "C"])
    noise = np.random.default_rng(1).normal(0, 0.2, len(runs))
    runs["y"] = runs.eval("70 + 4 * A + 3 * B + 2 * A * B") + noise
    runs.to_csv(tmp_path / "runs.csv", index=False)
    return str(tmp_path / "runs.csv")


@pytest.mark.parametrize("scale", ["log", "-0.5"])
def test_a_transform_passes_through_follow_up(scale, runs_file, tmp_path, capsys):
    new = str(tmp_path / "more.csv")
    options = ["--transform", scale, "--runs", "2", "-o", new, "--json"]
    assert main(["follow-up", runs_file, *options]) == 0
    command = shlex.split(json.loads(capsys.readouterr().out)["next"])
    assert command == ["hieranalysis", "analyze", new, "--transform", scale]
    sheet = pd.read_csv(new).fillna({"y": 70})
    sheet.to_csv(new, index=False)
    assert main(command[1:]) == 0


def test_predict_names_every_setting_that_a_run_lacks(runs_file, capsys):
    runs = ["--at", "A=1", "B=1", "C=1", "--at", "A=1"]
    assert main(["predict", runs_file, "--fit", "main", *runs]) == 2
    assert "Run 2 needs a setting for B, C." in capsys.readouterr().err


@pytest.mark.parametrize("words", ["analyze", "follow-up", "optimise --goal maximise"])
def test_advice_is_printed_as_a_flag_that_settles_it(words, tmp_path, capsys):
    """A name that only looks like advice is left alone."""
    runs = factorial(4).rename(columns={"A": "repeats=True"})
    y = 50 + 5 * runs["repeats=True"] + np.random.default_rng(0).normal(0, 0.5, 16)
    y[3] += 30
    runs.assign(y=y.round(2)).to_csv(file := tmp_path / "runs.csv", index=False)
    command, *options = words.split()
    assert main([command, str(file), *options]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "--exclude 5" in printed and "exclude=" not in printed
    assert main([command, str(file), *options, "--exclude", "5"]) == 0
    printed = capsys.readouterr().out
    assert "repeats=True" in printed and "--exclude" not in printed
