"""The solved model against statsmodels, and its readings against one another."""

import warnings
from itertools import product

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

import hieranalysis as ha
from hieranalysis.effects.terms import candidates
from hieranalysis.models.anova import whole_model_test
from hieranalysis.models.estimates import level_means
from hieranalysis.models.least_squares import solve
from hieranalysis.models.workings.new_runs import average_prediction

SUPPLIERS = ["Acme", "Bolt", "Core"]
TERMS = ["Supplier", "Temp", "Time", "Supplier:Temp", "Time^2"]
FORMULA = (
    "y ~ C(Day, Sum) + Damp + C(Supplier, Sum) * I(Temp - 170) + Time + I(Time**2)"
)


@pytest.fixture(params=range(3))
def table(request):
    """A blocked factorial with uneven levels and a covariate, less five runs."""
    rng = np.random.default_rng(request.param)
    cells = product(["Mon", "Tue"], SUPPLIERS, [160, 180], [1, 2, 5])
    runs = pd.DataFrame(cells, columns=["Day", "Supplier", "Temp", "Time"])
    runs["Damp"] = rng.normal(40, 5, 36)
    signal = runs.Temp / 5 * (runs.Supplier == "Bolt") + runs.Time**2 / 4
    runs["y"] = signal + 2 * (runs.Day == "Tue") + runs.Damp / 5 + rng.normal(size=36)
    return runs.drop(index=rng.choice(36, 5, replace=False)).reset_index(drop=True)


@pytest.fixture
def fit(table):
    return ha.fit(ha.Experiment(table, block="Day", covariates=["Damp"]), TERMS)


def test_linear_estimates_match_statsmodels(fit):
    solved = fit.solved
    L = np.random.default_rng(0).normal(size=(6, len(solved.solution)))
    theirs = sm.OLS(fit.experiment.y, solved.matrix).fit().t_test(L)
    ours = solved.estimate(L)
    assert ours.estimable.all() and (ours.df == theirs.df_denom).all()
    assert np.allclose([ours.value, ours.std_error], [theirs.effect, theirs.sd])
    assert np.allclose(ours.p_value, theirs.pvalue, atol=0)
    assert np.allclose(np.transpose(ours.interval(0.9)), theirs.conf_int(0.1))


def test_refit_and_forecast_match_a_formula(table, fit):
    theirs = smf.ols(FORMULA, table).fit()
    assert np.allclose(fit.refit.residuals, theirs.resid)
    assert np.allclose(fit.refit.leverage, theirs.get_influence().hat_matrix_diag)
    assert np.isclose(fit.refit.sigma**2, theirs.scale)
    assert np.isclose(fit.coded().loc["Damp", "std error"], theirs.bse["Damp"])

    new = table.iloc[:8].assign(Temp=173, Time=3.5)
    frame = theirs.get_prediction(new).summary_frame(0.2)
    expected = frame[["mean", "obs_ci_lower", "obs_ci_upper"]]
    assert np.allclose(fit.forecast(new, 0.8), expected)


def test_f_tests_match_statsmodels(table, fit):
    full = smf.ols(FORMULA, table).fit()
    theirs, ours = sm.stats.anova_lm(full, typ=3), fit.anova()
    sources = {
        "Day": "C(Day, Sum)",
        "Supplier": "C(Supplier, Sum)",
        "Temp": "I(Temp - 170)",
        "Supplier:Temp": "C(Supplier, Sum):I(Temp - 170)",
    }
    for name, source in sources.items():
        expected = theirs.loc[source, ["sum_sq", "df", "F", "PR(>F)"]]
        assert np.allclose(ours.loc[name, ["SS", "df", "F", "p"]], expected, atol=0)

    nuisance = smf.ols("y ~ Day + Damp", table).fit()
    test = whole_model_test(1 - fit.r2, len(fit.coef), fit.refit.df)
    assert np.allclose(test, full.compare_f_test(nuisance)[:2], atol=0)


def test_split_plot_estimates_match_generalised_least_squares():
    rng = np.random.default_rng(1)
    runs = pd.DataFrame(product(range(8), [-1, 1], [-1, 1]), columns=["Plot", "B", "C"])
    runs["A"] = runs.Plot % 2
    runs["y"] = runs.B + 3 * rng.normal(size=8)[runs.Plot] + rng.normal(size=32)
    exp = ha.Experiment(runs.drop(index=[0, 9, 10]), whole_plot="Plot")
    solved = solve(exp, candidates(exp, "main").terms)
    noise = solved.noise
    assert noise.ratio > 1

    V = np.eye(exp.n_runs) + noise.ratio * noise.Z @ noise.Z.T
    theirs = sm.GLS(exp.y, solved.matrix, V).fit()
    ours = solved.estimate(np.eye(4))
    assert np.allclose([ours.value, ours.std_error], [theirs.params, theirs.bse])


def test_coded_coefficients_level_means_and_predictions_agree(fit):
    grid = pd.DataFrame(
        product(SUPPLIERS, [160, 180], [1, 2, 5]), columns=["Supplier", "Temp", "Time"]
    )
    predicted = fit.predict(grid)
    assert np.allclose(predicted, fit.forecast(grid)["mean"])

    means = level_means(fit.solved, 0).means["mean"]
    assert np.allclose(means, predicted.groupby(grid.Supplier).mean())

    b = fit.coded().estimate
    temp, time = (grid.Temp - 170) / 10, (grid.Time - 3) / 2
    shift = b[[f"Supplier={name}" for name in grid.Supplier]].to_numpy()
    slope = b[[f"Supplier={name}:Temp" for name in grid.Supplier]].to_numpy()
    curve = b["Time"] * time + b["Time^2"] * time**2
    by_coded = b["Intercept"] + shift + (b["Temp"] + slope) * temp + curve
    assert np.allclose(predicted, by_coded)
    assert np.allclose(means - means.mean(), shift[::6])


def test_an_average_is_that_of_the_predictions(table, fit):
    held = table[["Supplier", "Temp"]].assign(Time=2)
    expected = fit.predict(held).mean()
    assert np.isclose(average_prediction(fit.solved, {2: 2}), expected)
    assert np.isclose(average_prediction(fit, {2: 2}), expected)


def test_an_empty_cell_is_not_estimable_in_any_reading():
    runs = pd.DataFrame(list(product("pqr", "uv"))[:-1] * 2, columns=["A", "B"])
    exp = ha.Experiment(runs, 100 + np.random.default_rng(0).normal(size=10))
    solved = solve(exp, candidates(exp, "interactions").terms)
    cells = np.array(list(product(range(3), range(2))), dtype=float)
    found = solved.estimate(solved.rows(cells))
    assert found.estimable.tolist() == [True] * 5 + [False]
    assert np.allclose(found.value[:5], exp.table.groupby(["A", "B"]).y.mean())
    assert level_means(solved, 0) is None


def test_a_distant_zero_costs_no_digits(table, fit):
    far = table.assign(y=table.y + 1e9)
    with warnings.catch_warnings(action="ignore"):
        moved = ha.fit(ha.Experiment(far, block="Day", covariates=["Damp"]), TERMS)
    assert np.allclose(moved.coef, fit.coef, atol=1e-6, rtol=0)
    assert np.isclose(moved.refit.sigma, fit.refit.sigma, rtol=1e-6)
