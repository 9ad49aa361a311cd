"""The joints between the commands: what one writes or prints, the next must take."""

import json
import shlex
from itertools import product

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.views.cli.program import main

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


