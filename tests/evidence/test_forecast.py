"""Forecasts and predictions: their coverage, their region, and what they demand."""

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from tests.support import DESIGNS, ROOT, box_behnken, factorial, random_table

pytestmark = pytest.mark.filterwarnings("error::hieranalysis.ExperimentWarning")


def composite():
    axial = 1.68 * np.vstack([np.eye(3), -np.eye(3), np.zeros((4, 3))])
    return pd.DataFrame(np.vstack([factorial(3), axial]), columns=list("ABC"))


def analysed(design, formula, sigma=0.3, **options):
    noise = np.random.default_rng(0).normal(0, sigma, len(design))
    return ha.analyze(ha.Experiment(design, design.eval(formula) + noise, **options))


@pytest.mark.simulation
def test_intervals_cover_new_runs():
    design, rng, inside = DESIGNS["pb12"], np.random.default_rng(0), []
    for _ in range(25):
        a, b, c = rng.choice(design.columns, 3, replace=False)
        formula = f"3 * {a} + 1.5 * {b} + {c} + 1.5 * {a} * {b}"
        y = design.eval(formula) + rng.normal(size=12)
        new = pd.DataFrame(rng.choice([-1, 1], (40, 7)), columns=design.columns)
        forecast = ha.analyze(ha.Experiment(design, y)).forecast(new, level=0.9)
        observed = new.eval(formula) + rng.normal(size=40)
        inside.append(observed.between(forecast.low, forecast.high).mean())
    assert 0.85 <= np.mean(inside) <= 0.98


def test_the_table_keeps_its_index_and_the_level_sets_the_width():
    result = analysed(factorial(4), "3 * A + 2 * B")
    new = pd.DataFrame({"A": [1, -1], "B": [1, 0]}, index=["hot", "cold"])
    wide, narrow = result.forecast(new), result.forecast(new, level=0.5)
    assert list(wide.columns) == ["mean", "low", "high"] and wide.index.equals(
        new.index
    )
    assert np.allclose(wide["mean"], [5, -3], atol=0.5)
    assert (wide.low < narrow.low).all() and (narrow.high < wide.high).all()
    assert result.forecast(new.iloc[:0]).empty


@pytest.mark.parametrize("level", [0, 1, 95, "high"])
def test_a_bad_level(level):
    with pytest.raises(ha.ExperimentError, match="level"):
        analysed(factorial(3), "3 * A").forecast({"A": 1}, level)


@pytest.mark.parametrize("method", ["predict", "forecast"])
@pytest.mark.parametrize(("design", "edge"), [(composite(), 1.68), (box_behnken(), 1)])
def test_the_corner_of_a_round_design_is_outside_it(method, design, edge):
    result = analysed(design, "3 * A + 2 * B + 2 * C - 2 * A**2")
    call = getattr(result, method)
    call(design)
    call(result.best_settings())
    with pytest.warns(
        ha.ExperimentWarning, match="outside the design region"
    ) as caught:
        call(dict.fromkeys("ABC", edge))
    assert caught[0].filename == __file__
    with pytest.warns(ha.ExperimentWarning, match="beyond the levels of A"):
        call({"A": 2, "B": 0, "C": 0})


@pytest.mark.parametrize("method", ["predict", "forecast"])
def test_only_the_factors_that_play_a_part_are_needed(method):
    result = ha.analyze(ha.read_experiment(ROOT / "tests/messy/centre_points.csv"))
    table = result.experiment.table[~result.experiment.centre_runs]
    call = getattr(result, method)
    assert np.allclose(call(table[["Temp", "Catalyst"]]), call(table), atol=0.5)
    with pytest.raises(ha.ExperimentError, match="uses 'Catalyst'"):
        call(table[["Temp"]])


def test_curvature_of_unknown_origin_widens_the_interval():
    design = pd.concat([factorial(3), 0 * factorial(3)[:4]], ignore_index=True)
    result = analysed(design, "3 * A + 5 * C**2")
    at_runs = result.forecast(design)
    assert (at_runs.high - at_runs.low).max() < 2
    with pytest.warns(ha.ExperimentWarning, match="guess at its shape"):
        row = result.forecast({"A": 0, "B": 0, "C": 1}).iloc[0]
    assert row.low < 5 < row.high


def test_blocks_and_a_users_contrasts():
    table = random_table(DESIGNS["mixed"], np.random.default_rng(0))
    table["Day"] = np.arange(len(table)) % 2
    table["y"] += 100 * table.Day + 6 * (table.Q == "y")
    usual = ha.analyze(ha.Experiment(table, block="Day")).forecast(table)
    assert table.y.between(usual.low, usual.high).mean() > 0.9
    own = ha.Experiment(table, block="Day", contrasts={"Q": [[0, 0], [1, 0], [0, 1]]})
    assert np.allclose(ha.analyze(own).forecast(table), usual)
