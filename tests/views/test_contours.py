"""Contours, the profiler and marked extrapolations, against surfaces that are known."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure

import hieranalysis as ha
from hieranalysis.views.report import caption_for, contours_help

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")
AXIAL = np.sqrt(3)  # so that every run but the centre is on one sphere


def coded(temp, dose):
    return (temp - 170) / 10, np.log10(dose) - 1


def true_yield(temp, dose, ph):
    a, b = coded(temp, dose)
    return 80 + 3 * a + 2 * b - 3 * a**2 + 2 * a * b + (ph - 6)


def true_cost(temp, dose):
    a, b = coded(temp, dose)
    return np.exp(2 + 0.4 * a + 0.3 * b)


@pytest.fixture(scope="module")
def results():
    star = AXIAL * np.vstack([np.eye(3), -np.eye(3), np.zeros((3, 3))])
    a, b, c = np.vstack([list(product([-1, 1], repeat=3)), star]).T
    runs = pd.DataFrame({"Temp": 170 + 10 * a, "Dose": 10 ** (1 + b), "pH": 6 + c})
    noise = np.random.default_rng(0).normal(0, 0.001, (2, len(runs)))
    runs["Yield"] = true_yield(runs.Temp, runs.Dose, runs.pH) + noise[0]
    runs["Cost"] = true_cost(runs.Temp, runs.Dose) * np.exp(noise[1] / 10)
    return ha.analyze_each(
        runs, ["Yield", "Cost"], transform={"Cost": "log"}, logarithmic=["Dose"]
    )


@pytest.fixture(scope="module")
def holed():
    """The metal Pd was never run at the highest temperature."""
    cells = list(product(["Ni", "Pd"], [1, 2, 3], [0, 1])) * 2
    runs = pd.DataFrame(cells, columns=["Metal", "Temp", "Time"])
    noise = np.random.default_rng(1).normal(0, 0.05, len(runs))
    runs["y"] = runs.Temp * np.where(runs.Metal == "Pd", 3, -1) + runs.Time + noise
    return ha.analyze(ha.Experiment(runs.query("Metal == 'Ni' or Temp < 3")))


def drawn(result, kind, **options):
    return ha.plot(result, kind, ax=Figure().subplots(), **options)


def shaded(ax, label, points):
    areas = [area for area in ax.collections if area.get_gid() == label]
    if not areas:
        return np.zeros(len(points), dtype=bool)
    path = areas[0].get_paths()[0]
    rings = np.split(path.vertices, np.flatnonzero(path.codes == path.MOVETO)[1:])
    inside = [type(path)(ring).contains_points(points) for ring in rings]
    return np.sum(inside, axis=0) % 2 == 1  # an odd number of rings is inside


def scattered(count=400):
    a, b = np.random.default_rng(2).uniform(-0.99 * AXIAL, 0.99 * AXIAL, (2, count))
    return np.column_stack([170 + 10 * a, 10 ** (1 + b)])


@pytest.mark.parametrize("name", ["Yield", "Cost"])
def test_contours_lie_on_the_true_surface_in_the_users_units(results, name):
    ax = drawn(results[name], "contour", at={"ph": 7})
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_yscale()) == (
        "Temp",
        "Dose",
        "log",
    )
    (lines,) = (c for c in ax.collections if isinstance(c, ContourSet) and not c.filled)
    assert len(lines.levels) >= 4
    for level, path in zip(lines.levels, lines.get_paths(), strict=True):
        temp, dose = path.vertices.T
        truth = true_yield(temp, dose, 7) if name == "Yield" else true_cost(temp, dose)
        assert truth == pytest.approx(level, abs=0.05)


def test_the_shading_and_the_runs_follow_the_held_factor(results):
    ax = drawn(results["Yield"], "contour", at={"pH": 7})
    points = scattered()
    radius = np.sqrt(np.sum(np.square(coded(*points.T)), axis=0) + 1)
    plain = np.abs(radius - AXIAL) > 0.04
    grey = shaded(ax, "extrapolation", points)
    assert (grey == (radius > AXIAL))[plain].all()
    (here,) = (line for line in ax.lines if line.get_label() == "run in this plane")
    assert set(map(tuple, here.get_xydata())) == set(product([160, 180], [1, 100]))


def test_the_green_area_is_where_every_limit_is_met(results):
    ax = drawn(dict(results), "contour", limits={"Yield": (77, None), "cost": (5, 9)})
    points = scattered()
    yields, costs = true_yield(*points.T, 6), true_cost(*points.T)
    margin = np.min([yields - 77, costs - 5, 9 - costs], axis=0)
    green = shaded(ax, "all limits met", points)
    assert green.sum() > 20 and (green == (margin > 0))[np.abs(margin) > 0.1].all()


def test_limits_that_cannot_be_met_are_said_to_be(results):
    ax = drawn(results, "contour", limits={"Yield": (99, None)})
    assert "meets every limit" in " ".join(ax.texts[-1].get_text().split())


def test_a_two_level_design_has_no_extrapolation_in_its_box():
    result = ha.analyze(ha.load_dataset("reactor_eci"))
    labels = drawn(result, "contour").get_legend_handles_labels()[1]
    assert "extrapolation" not in labels and not contours_help(result)
    assert (
        drawn(result.fit, "interaction", term="X2:X4").get_title("left")
        == "Interaction"
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"factors": ["Temp"]}, "two different"),
        ({"factors": ["Temp", "temp"]}, "two different"),
        ({"factors": ["Temp", "Tim"]}, "Did you mean 'Time'"),
        ({"factors": ["Temp", "Metal"]}, "has labels"),
        ({"factors": ["Temp", "Time"], "at": {"Temp": 2}}, "on an axis"),
        ({"at": {"Temp": 2}}, "two numeric factors"),
        ({"at": {"Metal": "Pt"}}, "no level 'Pt'"),
        ({"at": {"Metal": ["Ni", "Pd"]}}, "one value"),
        ({"at": 3}, "dict of settings"),
        ({"limits": {"z": (1, 2)}}, "Unknown response"),
        ({"limits": (2, 1)}, "below the high"),
        ({"limits": (np.nan, 1)}, "finite number"),
        ({"limits": 5}, "must be .low, high."),
    ],
)
def test_bad_contour_requests(holed, options, cause):
    with pytest.raises(ha.ExperimentError, match=cause):
        drawn(holed, "contour", **options)


def solid_lines(ax):
    return [line for line in ax.lines if line.get_linestyle() == "-"]


def test_an_interaction_is_dotted_outside_the_ball(results):
    ax = drawn(results["Yield"], "interaction", term="Temp:Dose")
    assert "extrapolation" in ax.get_title("left")
    for a, line in zip([-1, 0, 1], solid_lines(ax), strict=True):
        dose, y = line.get_xydata().T
        outside = np.hypot(a, np.log10(dose) - 1) > 1.01 * AXIAL
        assert (np.isnan(y) == outside).all()


def test_a_combination_that_was_never_run_is_marked_everywhere(holed):
    nickel, palladium = solid_lines(drawn(holed, "interaction", term="Metal:Temp"))
    assert np.isfinite(nickel.get_ydata()).all()
    assert (np.isnan(palladium.get_ydata()) == (palladium.get_xdata() > 2.001)).all()

    points = np.array([[1.5, 0.5], [2.5, 0.5]])
    profiler = ha.explore(holed, "profiler")
    profiler.controls["Temp"].value = 3
    for metal in ("Ni", "Pd"):
        ax = drawn(holed, "contour", at={"Metal": metal})
        assert list(shaded(ax, "extrapolation", points)) == [False, metal == "Pd"]
        profiler.controls["Metal"].value = metal
        assert profiler.forecasts["extrapolation"].item() == (metal == "Pd")


def test_the_report_has_contours_of_a_surface_and_no_model_that_is_not_there(results):
    assert contours_help(results) and contours_help(results["Yield"])
    assert "Lines are the forecast" in caption_for("effects", results["Yield"].fit)
    empty = ha.analyze(ha.load_dataset("fractional_2_9_5")).fit
    assert empty.coef.empty and "model" not in caption_for("effects", empty)


def test_the_profiler_follows_the_true_surface(results):
    profiler = ha.explore(results)
    first = bytes(profiler.image.value)
    start = {name: control.value for name, control in profiler.controls.items()}
    assert start == pytest.approx({"Temp": 170, "Dose": 10, "pH": 6})
    for temp, dose, outside in [(175, 30, False), (185, 300, True)]:
        profiler.controls["Temp"].value = temp
        profiler.controls["Dose"].value = dose
        truth = [true_yield(temp, dose, 6), true_cost(temp, dose)]
        found = profiler.forecasts
        assert list(found["mean"]) == pytest.approx(truth, abs=0.02)
        assert (found["low"] < truth).all() and (found["high"] > truth).all()
        assert list(found["extrapolation"]) == [outside] * 2
        assert bytes(profiler.image.value) != first
    for name, value in start.items():
        profiler.controls[name].value = value
    assert bytes(profiler.image.value) == first


def test_a_label_that_one_response_never_met_has_no_forecast():
    runs = pd.DataFrame(list(product("pqr", [1, 2, 3])) * 2, columns=["<b>M", "$x_{$"])
    noise = np.random.default_rng(3).normal(0, 0.1, (2, 18))
    runs["y"] = runs["$x_{$"] + noise[0]
    runs["z"] = (runs["$x_{$"] + noise[1]).where(runs["<b>M"] != "r")
    profiler = ha.explore(ha.analyze_each(runs, ["z", "y"]))
    profiler.controls["<b>M"].value = "r"
    profiler.redraw()  # directly, because the widget machinery swallows exceptions
    assert list(profiler.forecasts["extrapolation"]) == [True, False]
    assert profiler.forecasts["mean"].to_list() == pytest.approx(
        [np.nan, 2], abs=0.2, nan_ok=True
    )


def test_bad_profiler_requests(results):
    for result, kind, cause in [
        (results["Yield"].fit, "profiler", "needs the result of analyze"),
        (results, "lars", "For several responses"),
        ({}, None, "empty"),
        ({"y": 3}, None, "not int"),
    ]:
        with pytest.raises(ha.ExperimentError, match=cause):
            ha.explore(result, kind)
