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


def test_a_bend_that_is_narrowly_left_out_is_named_with_the_settings():
    """The process really bends along Catalyst, and its best level is in the middle."""
    plant = ha.SimulatedProcess(417)
    plant.run(ha.plan_design(plant.factors, 12, "interactions").run_sheet())
    screen = ha.Experiment(plant.log, "Yield", factors=list(plant.factors))
    plant.run(ha.follow_up(ha.analyze(screen), n_runs=4).runs)
    kept = {name: plant.factors[name] for name in ["Time", "Catalyst", "Feed"]}
    plant.run(ha.plan_design(kept, 17, "quadratic").run_sheet())
    runs = ha.Experiment(plant.log, "Yield", factors=list(kept), block="Day")
    result = ha.analyze(runs, model="quadratic")
    best = ha.optimise(result)

    assert "Catalyst^2" in plant.reveal(best.settings).truth
    assert result.clear == result.active and "Catalyst^2" not in result.active
    assert "not ruled out: Catalyst^2" in result.verdict()
    assert any("leaves out Catalyst^2" in doubt for doubt in best.doubts)
    assert not ha.follow_up(result, n_runs=2).settled


def test_a_path_that_asks_for_a_negative_amount_says_so():
    """Time is 25 ± 10, and the yield rises as it falls: 15, 5 and then −5."""
    coded = process()
    timed = pd.DataFrame({"Time": 25 - 10 * coded.A, "y": coded.y})
    words = ha.optimise(ha.fit(ha.Experiment(timed, "y"), "main")).summary()
    assert "If Time cannot be negative, stop before distance 3." in words
    lowest = ha.optimise(ha.fit(ha.Experiment(coded), "main"), "minimise")
    assert lowest.path.A.min() < 0 and "negative" not in lowest.summary()
