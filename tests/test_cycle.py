"""The joints between the commands: what one writes or prints, the next must take."""

import json
import shlex
from itertools import product

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.views.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")


def process(centre_points=0, bend=0):
    "A 2³ factorial on a known surface, which may bend along A."
    points = [*product([-1, 1], repeat=3), *[(0, 0, 0)] * centre_points]
    runs = pd.DataFrame(points, columns=["A", "B", "C"])
    noise = np.random.default_rng(1).normal(0, 0.2, len(runs))
    slopes = 4 * runs.A + 3 * runs.B + 2 * runs.A * runs.B
    return runs.assign(y=70 + slopes - bend * runs.A**2 + noise)


@pytest.fixture
def runs_file(tmp_path):
    process().to_csv(tmp_path / "runs.csv", index=False)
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


def test_no_steepest_path_ignores_curvature():
    flat, bent = (
        ha.fit(ha.Experiment(process(3, b)), ["A", "B", "A:B"]) for b in (0, 8)
    )
    assert ha.optimise(flat).path["predicted y"][0] == pytest.approx(70, abs=0.5)
    best = ha.optimise(bent)
    assert best.on_edge and best.path is None
    assert any("Axial runs" in doubt for doubt in best.doubts)


def test_only_a_target_within_reach_is_said_to_be_met_elsewhere():
    model = ha.fit(ha.Experiment(process()), "main")
    assert "just as well" in " ".join(ha.optimise(model, 72).notes)
    notes = " ".join(ha.optimise(model, 120).notes)
    assert "just as well" not in notes and "on the edge" in notes


def test_canonical_does_not_deny_an_interaction_with_a_fixed_factor():
    model = ha.fit(ha.Experiment(process()), ["A", "B", "A:B"])
    with pytest.raises(ha.ExperimentError, match="factors that are free to move"):
        ha.canonical(model, fixed={"A": 0})


def test_the_best_settings_have_a_report(tmp_path):
    fit = ha.fit(ha.load_dataset("reactor_eci"), ["X2", "X4", "X2:X4"])
    for result, words in [
        (ha.optimise(fit, "maximise"), "desirability"),
        (ha.canonical(fit), "saddle"),
    ]:
        assert words in ha.report(result, tmp_path / "page.html").read_text()
