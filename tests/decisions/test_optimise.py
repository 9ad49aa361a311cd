"""The best settings for several goals, and the shape of a surface."""

import json
import pickle
from itertools import product

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code, notes_among
from hieranalysis.views.cli.program import main
from tests.support import FIELD, box_behnken, factorial, field_experiment, needs_field

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")

TYRE = FIELD.parent / "reference" / "tyre_tread.csv"
TYRE_GOALS = {
    "Abrasion": "maximise 120 170",
    "Modulus": "maximise 1000 1300",
    "Elongation": "target 400 500 600",
    "Hardness": "target 60 67.5 75",
}


def stated(runs, y, model="quadratic", **options):
    return ha.fit(ha.Experiment(runs, np.asarray(y), **options), model)


def process(centre_points=0, bend=0):
    "A 2³ factorial on a known surface, which may bend along A."
    points = [*product([-1, 1], repeat=3), *[(0, 0, 0)] * centre_points]
    runs = pd.DataFrame(points, columns=["A", "B", "C"])
    noise = np.random.default_rng(1).normal(0, 0.2, len(runs))
    slopes = 4 * runs.A + 3 * runs.B + 2 * runs.A * runs.B
    return runs.assign(y=70 + slopes - bend * runs.A**2 + noise)


def codes(result):
    return [remark.code for remark in result.remarks]


def printed(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@needs_field
def test_the_tyre_tread_optimum(capsys):
    goals = [w for n, goal in TYRE_GOALS.items() for w in ["--goal", n, *goal.split()]]
    found = printed(capsys, "optimise", TYRE, "--fit", "quadratic", *goals)
    assert found["desirability"] == pytest.approx(0.58327, abs=1e-4)
    settings = list(found["settings"].values())
    assert settings == pytest.approx([-0.0525, 0.1480, -0.8684], abs=0.01)
    notes = [remark for remark in found["remarks"] if remark["severity"] == "note"]
    assert notes[0]["code"] == "goals_conflict" and not found["on_edge"]
    assert [note["text"] for note in notes] == found["notes"]


@needs_field
@pytest.mark.parametrize(
    ("name", "kind", "point", "eigenvalues", "centre", "steps"),
    [
        (
            "ccd_chemreact",
            "maximum",
            [0.372295, 0.334380],
            [-0.923303, -1.318695],
            [85, 175],
            [5, 5],
        ),
        (
            "ccd_helicopter",
            "saddle",
            [0.860711, -0.330712, -0.839487, -0.116147],
            [3.25822, -1.19832, -3.80794, -4.65196],
            [12.4, 2.52, 1.25, 2],
            [0.6, 0.26, 0.25, 0.5],
        ),
    ],
)
def test_canonical_analyses(name, kind, point, eigenvalues, centre, steps):
    shape = ha.canonical(ha.fit(field_experiment(name), "quadratic"))
    assert shape.kind == kind and shape.inside
    assert list(shape.coded) == pytest.approx(point, abs=1e-6)
    assert list(shape.eigenvalues) == pytest.approx(eigenvalues, abs=1e-5)
    assert np.allclose(shape.stationary, np.multiply(point, steps) + centre)
    json.dumps(shape.to_dict(), allow_nan=False)


def test_ridges_outside_points_and_labels():
    runs = box_behnken().merge(pd.Series(["p", "q"], name="Lot"), how="cross")
    a, b, is_q = runs.A, runs.B, runs.Lot == "q"
    ridge = ha.canonical(stated(runs, a + b - b**2 + is_q, ["A", "B", "B^2", "Lot"]))
    assert ridge.kind == "rising ridge" and ridge.stationary.isna().all()
    assert not ridge.inside and ridge.to_dict()["predicted"] is None
    moved = stated(runs, (a - 3 * is_q) ** 2, ["A", "A^2", "Lot", "A:Lot"])
    with pytest.raises(ha.ExperimentError, match="levels of 'Lot'"):
        ha.canonical(moved)
    far = ha.canonical(moved, fixed={"Lot": "q"})
    assert far.kind == "minimum" and far.stationary["A"] == pytest.approx(3)
    assert not far.inside


def test_a_tiny_island_is_found_and_the_seed_repeats():
    runs = box_behnken()
    results = {name: stated(runs, runs[name], [name]) for name in "ABC"}
    goals = {"A": "target .69 .7 .71", "B": (-0.51, -0.5), "C": "maximise .2 .21"}
    best = ha.optimise(results, goals)
    assert best.desirability == pytest.approx(1, abs=1e-4)
    assert best.settings["A"] == pytest.approx(0.7, abs=1e-4)
    assert best.to_dict() == ha.optimise(results, goals).to_dict()


def test_fixed_factors_leave_less_room_and_free_ones_get_no_setting():
    runs = box_behnken()
    plane = stated(runs, runs.A + runs.B, ["A", "B"])
    best = ha.optimise(plane, "max", fixed={"a": 1, "C": 0.8})
    assert best.settings["B"] == pytest.approx(0.6, abs=1e-4)  # 1 + .36 + .64 = 2
    assert best.fixed == ["A", "C"] and best.on_edge
    loose = ha.optimise(plane, "min")
    assert loose.free == ["C"] and loose.settings.to_dict() == pytest.approx(
        {"A": -1, "B": -1}, abs=1e-3
    )
    assert np.allclose(loose.path.loc[2, ["A", "B"]], -np.sqrt(2), atol=1e-3)
    handed_out = loose.settings
    handed_out.iloc[0] = 5
    assert loose.settings.iloc[0] < 0


def test_each_response_keeps_its_own_region_labels_and_scale():
    levels = product([1, 10, 100], ["x", "y", "z"], ["Mon", "Tue"])
    runs = pd.DataFrame(levels, columns=["Dose", "Lot", "Day"])
    rate = 1 + np.log10(runs.Dose) + runs.Lot.map({"x": 2, "y": 0, "z": 1})
    rate += runs.Day == "Tue"
    options = {"block": "Day", "logarithmic": ["Dose"]}
    time = stated(runs, 1 / rate, ["Dose", "Lot"], transform="reciprocal", **options)
    alone = ha.optimise(time, "minimise")
    assert alone.settings.to_dict() == {"Dose": 100, "Lot": "x"}
    assert alone.responses["predicted"].iloc[0] == pytest.approx(1 / 5.5)
    assert list(alone.path["Dose"][:3]) == pytest.approx([10, 100, 1000], rel=1e-3)
    kept = runs[runs.Lot != "x"]
    cost = stated(kept, np.log10(kept.Dose), ["Dose"], **options)
    both = ha.optimise({"t": time, "c": cost}, {"t": "min", "c": "below 1.5"})
    assert both.settings["Lot"] == "z"
    assert both.settings["Dose"] == pytest.approx(10**1.5, rel=1e-3)
    assert both.responses["predicted"]["t"] == pytest.approx(1 / 4, rel=1e-3)


def test_goals_that_cannot_be_met_are_named():
    runs = factorial(2, 2)
    line = stated(runs, runs.A, ["A"])
    with pytest.warns(ha.ExperimentWarning, match="cannot be met.*from -1.00 to 1.00"):
        far = ha.optimise(line, 3)
    assert far.settings["A"] == 1 and codes(far)[0] == Code.GOAL_NOT_MET
    with pytest.warns(ha.ExperimentWarning, match="every limit at once"):
        best = ha.optimise({"p": line, "q": line}, {"p": (0.5, 1), "q": (-1, -0.5)})
    assert best.desirability == 0 and abs(best.settings["A"]) <= 0.5
    assert (best.remarks[0].code, best.remarks[0].severity) == ("goal_not_met", "doubt")


def test_noise_gets_no_advice():
    exp = ha.Experiment(factorial(4), np.random.default_rng(1).normal(size=16))
    best = ha.optimise(ha.analyze(exp), "maximise")
    assert best.settings.empty and best.free == list("ABCD") and best.path is None
    assert codes(best) == [Code.UNCERTAIN_MODEL, Code.FREE_FACTORS]
    assert best.responses["low"].iloc[0] < 0 < best.responses["high"].iloc[0]


def test_a_new_run_is_in_a_new_whole_plot():
    runs = pd.DataFrame({"Plot": np.repeat(range(40), 2), "B": [-1, 1] * 40})
    rng = np.random.default_rng(0)
    y = 2 * runs.B + 3 * rng.normal(size=40)[runs.Plot] + rng.normal(size=80)
    best = ha.optimise(stated(runs, y, ["B"], whole_plot="Plot"), "maximise")
    row = best.responses.iloc[0]
    spread = y.groupby(runs.B).std().mean()
    assert row.high - row.forecast == pytest.approx(2.02 * spread, rel=0.08)


@pytest.mark.parametrize(
    ("goal", "options", "message"),
    [
        ("highest", {}, "must be one of"),
        ({"z": "max"}, {}, "Unknown response"),
        ({}, {}, "at least one"),
        ("max", {"fixed": {"Z": 1}}, "Unknown factor"),
        ("max", {"fixed": {"A": 2}}, "outside its levels"),
        ("max", {"fixed": dict.fromkeys("ABC", 1)}, "farther from the centre"),
        ("max", {"level": 95}, "level"),
    ],
)
def test_bad_input(goal, options, message):
    runs = box_behnken()
    with pytest.raises(ha.ExperimentError, match=message):
        ha.optimise(stated(runs, runs.A, ["A"]), goal, **options)


def test_the_commands(tmp_path, capsys):
    runs = factorial(3, 2)
    noise = np.random.default_rng(0).normal(0, 0.1, (2, 16))
    table = runs.assign(P=10 + 3 * runs.A + noise[0], Q=-2 * runs.B + noise[1])
    file = tmp_path / "runs.csv"
    table.to_csv(file, index=False)
    best = printed(
        capsys, "optimise", file, "--goal", "P", "max", "--goal", "Q", -1, "--canonical"
    )
    assert best["settings"] == pytest.approx({"A": 1, "B": 0.5}, abs=0.03)
    assert best["free"] == ["C"] and best["canonical"]["P"]["kind"] is None

    at = ["--each", "P", "Q", "--at", "A=1", "B=0", "--level", 0.8]
    (row,) = printed(capsys, "predict", file, *at)["responses"]["P"]["predictions"]
    expected = ha.analyze(ha.Experiment(runs, table.P)).forecast({"A": 1, "B": 0}, 0.8)
    assert [row["forecast"], row["low"], row["high"]] == pytest.approx(expected.iloc[0])

    for words, message in [
        (["predict", "--each", "P", "Q", "--at", "A=1"], "a setting for B"),
        (["predict", "--each", "P", "Q", "--at", "A"], "NAME=VALUE"),
        (["optimise", "--each", "P", "Q", "--goal", "max"], "after its name"),
        (["optimise", "--goal", "P", "best"], "must be one of"),
    ]:
        assert main([words[0], str(file), *words[1:]]) == 2
        assert message in capsys.readouterr().err


def test_no_steepest_path_ignores_curvature():
    flat, bent = (
        ha.fit(ha.Experiment(process(3, b)), ["A", "B", "A:B"]) for b in (0, 8)
    )
    assert ha.optimise(flat).path["predicted y"][0] == pytest.approx(70, abs=0.5)
    best = ha.optimise(bent)
    assert best.on_edge and best.path is None
    assert codes(best).count(Code.UNKNOWN_CURVATURE) == 1


def test_only_a_target_within_reach_is_said_to_be_met_elsewhere():
    model = ha.fit(ha.Experiment(process()), "main")
    near, far = ha.optimise(model, 72), ha.optimise(model, 120)
    assert Code.GOAL_NOT_MET not in codes(near)
    assert Code.GOAL_NOT_MET in codes(far) and far.on_edge
    for best, words in [(near, "just as well"), (far, "on the edge")]:
        (note,) = (r for r in best.remarks if r.code == Code.OTHER_SETTINGS)
        assert words in note.text  # the one code covers both


def test_canonical_does_not_deny_an_interaction_with_a_fixed_factor():
    model = ha.fit(ha.Experiment(process()), ["A", "B", "A:B"])
    with pytest.raises(ha.ExperimentError, match="factors that are free to move"):
        ha.canonical(model, fixed={"A": 0})


def test_a_bend_that_is_narrowly_left_out_is_named_with_the_settings():
    plant = ha.SimulatedProcess(430)
    plant.run(ha.plan_design(plant.factors, 17, "quadratic").run_sheet())
    result = ha.analyze(ha.Experiment(plant.log, "Yield", factors=list(plant.factors)))
    best = ha.optimise(result)

    assert result.support["Feed^2"] > 1 / 2 and "Feed^2" not in result.active
    assert result.findings.names(result.findings.left_out) == ["Feed^2"]
    assert "Feed^2" in result.verdict()
    doubts = [r.text for r in best.remarks if r.code == Code.UNCERTAIN_MODEL]
    assert any("Feed^2" in text for text in doubts)
    assert not ha.follow_up(result, n_runs=2).settled


def test_a_path_that_asks_for_a_negative_amount_says_so():
    """Time is 25 ± 10, and the yield rises as it falls: 15, 5 and then −5."""
    coded = process()
    timed = pd.DataFrame({"Time": 25 - 10 * coded.A, "y": coded.y})
    best = ha.optimise(ha.fit(ha.Experiment(timed, "y"), "main"))
    assert list(best.path.Time[1:4]) == pytest.approx([15, 5, -5], abs=0.01)
    (note,) = notes_among(best.remarks)
    assert note.code == Code.IMPOSSIBLE_PREDICTION and note.text in best.summary()
    lowest = ha.optimise(ha.fit(ha.Experiment(coded), "main"), "minimise")
    assert lowest.path.A.min() < 0 and Code.IMPOSSIBLE_PREDICTION not in codes(lowest)


def test_the_search_aims_the_forecast_and_not_the_selected_model():
    result = ha.analyze(ha.load_dataset("reactor_nrffd"))
    row = ha.optimise(result, 80).responses.iloc[0]
    assert row.forecast == pytest.approx(80, abs=0.02) and abs(row.predicted - 80) > 0.5


@pytest.mark.filterwarnings("error::hieranalysis.ExperimentWarning")
def test_doubts_about_the_best_run_are_remarks_and_not_warnings():
    runs = factorial(2)
    best = ha.optimise(stated(runs, [1, 2, 4, 9], "interactions"))
    assert codes(best) == [Code.FEW_RESIDUALS] and best.responses["low"].isna().all()


def test_the_predict_command_lists_the_doubts_about_each_run(tmp_path, capsys):
    process().to_csv(file := tmp_path / "runs.csv", index=False)
    at = ["--at", "A=1", "B=1", "C=1", "--at", "A=3", "B=1", "C=1"]
    found = printed(capsys, "predict", file, "--method", "lars", *at)["responses"]["y"]
    assert [remark["text"] for remark in found["remarks"]] == found["doubts"]
    assert [remark["code"] for remark in found["remarks"]] == [
        "uncertain_model",
        "after_selection",
        "extrapolation",
        "after_selection",
    ]


@pytest.mark.parametrize("advise", [ha.optimise, ha.canonical, ha.follow_up])
def test_advice_can_be_pickled_before_and_after_its_summary(advise):
    result = advise(ha.analyze(ha.Experiment(process())))
    before = pickle.dumps(result)
    summary = result.summary()
    for copy in map(pickle.loads, [before, pickle.dumps(result)]):
        assert copy.summary() == summary and copy.remarks == result.remarks
