"""Whole plots, repeats, covariates, scales and faulty runs, from table to verdict."""

import json
from itertools import product

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import special
from statsmodels.stats.anova import anova_lm

import hieranalysis as ha
from hieranalysis.views.cli.program import main
from tests.support import FIELD, ROOT, disguised, factorial, needs_field

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")
FILES = ROOT / "tests" / "misjudged"


def shared(name, response="y", drop=(), **options):
    table = pd.read_csv(FIELD.parent / f"{name}.csv").drop(list(drop))
    return ha.Experiment(table, response, **options)


def stated(exp, terms):
    "The least-squares fit of exactly these terms."
    return ha.lars(exp, "none", model=terms, step=len(terms))


def split_plot(seed=0, plot_sigma=3):
    table = factorial(5).assign(Plot=np.repeat(range(8), 4))
    rng = np.random.default_rng(seed)
    noise = plot_sigma * rng.normal(size=8)[table.Plot] + rng.normal(size=32)
    return table.assign(y=50 + 2 * table.D + 1.5 * table.A * table.E + noise)


# Published values, from lmerTest, MASS and rsm

PLASMA = ["A", "D", "A:D", "E", "A:E"]


@needs_field
@pytest.mark.parametrize(
    ("lost", "variances", "a", "e"),
    [
        (
            [],
            (46.62646, 2.28562),
            (5.9125, 1.72788, 12, 0.005062),
            (1.56875, 0.267256, 14, 4.076e-5),
        ),
        (
            [0, 19],
            (47.67119, 2.05072),
            (6.02258, 1.74715, 12.0593, 0.004798),
            (1.43372, 0.270329, 12.1134, 0.0001814),
        ),
    ],
)
def test_reml_on_plasma(lost, variances, a, e):
    fit = stated(shared("reference/plasma", drop=lost, whole_plot="Plot"), PLASMA)
    assert np.allclose([fit.refit.plot_sigma**2, fit.refit.sigma**2], variances, 1e-4)
    for term, (estimate, error, df, p) in {"A": a, "E": e}.items():
        row = fit.coded().loc[term]
        assert np.allclose(row[["estimate", "std error"]], [estimate, error], 1e-4)
        assert row.df == pytest.approx(df, abs=0.002)
        assert row.p == pytest.approx(p, rel=5e-4)  # printed to four figures


@needs_field
def test_corrosion_has_the_textbooks_table_and_verdict():
    exp = shared(
        "reference/corrosion", "Resistance", qualitative=["Temp"], whole_plot="Plot"
    )
    table = ha.anova(exp).loc[["Temp", "Coating", "Temp:Coating"]]
    assert np.allclose(table.F, [2.755, 11.480, 4.376], atol=5e-4)
    assert np.allclose(table.p, [0.2093, 0.00198, 0.02407], rtol=2e-3)
    assert np.allclose(table["error df"], [3, 9, 9], atol=0.002)
    assert ha.analyze(exp).clear == ["Coating[1]", "Coating[2]", "Coating[3]"]


@needs_field
def test_a_zero_plot_variance_pools_the_errors():
    exp = shared("reference/etch_split", "Uniformity", whole_plot="Plot")
    fit = stated(exp, ["A", "B", "A:B", "E", "A:E"])
    assert fit.refit.plot_sigma == 0 and fit.refit.sigma**2 == pytest.approx(
        42.4501, 1e-4
    )
    assert np.allclose(fit.coded().loc["A", ["std error", "df"]], [1.62884, 10], 1e-4)
    assert ha.lenth(exp).effects.stratum["D:E"] == "between"


@needs_field
def test_the_saturated_plasma_experiment():
    exp = shared("reference/plasma", whole_plot="Plot")
    assert np.allclose(ha.lenth(exp).strata.PSE, [0.215625, 2.475])
    assert {"E", "A:E"} <= set(ha.analyze(exp).clear) <= set(PLASMA)


@needs_field
@pytest.mark.parametrize(
    ("name", "terms", "expected", "scale"),
    [
        ("poisons", ["poison", "treat"], (-0.750, -1.138, -0.357), "reciprocal"),
        ("worsted_yarn", ["x1", "x2", "x3"], (-0.059, -0.182, 0.064), "log"),
    ],
)
def test_box_and_cox(name, terms, expected, scale):
    exp = shared(f"textbook/{name}")
    found = ha.box_cox(exp, terms)
    assert np.allclose([found.power, *found.interval], expected, atol=0.002)
    assert ha.box_cox(exp).transform in (scale, -0.5)
    assert f"transform={scale!r}" in ha.analyze(exp).verdict()


@needs_field
def test_the_tables_on_the_usual_scales():
    poisons = ha.anova(shared("textbook/poisons", transform="reciprocal"))
    assert np.allclose(poisons.F[:3], [72.6, 28.3, 1.09], rtol=5e-3)
    wool = stated(shared("textbook/worsted_yarn", transform="log"), ["x1", "x2", "x3"])
    assert np.allclose(wool.coded().estimate[1:], [0.8324, -0.6310, -0.3925], atol=1e-4)


@needs_field
def test_the_helicopter_is_coded_as_in_the_book():
    coded = ha.analyze(shared("field/ccd_helicopter", block="block")).coded()
    assert np.allclose(coded.estimate[["L", "R:W"]], [-6.083, 4.625], atol=1e-3)


@needs_field
def test_box_and_meyers_faulty_run():
    """Their own prior, summed over every model with up to two bad runs, through our
    layers; and then our verdict."""
    exp = shared("textbook/box_meyer_outlier")
    effects = ha.analyze(exp).findings.effects
    X, y = effects.columns[:-1][effects.groups], exp.y - exp.y.mean()
    models = np.array(list(product([0, 1], repeat=15)))
    found, log_weights = [], []
    for bad in [
        (),
        *[(i,) for i in range(16)],
        *[(i, 12) for i in range(16) if i != 12],
    ]:
        # In the basis of the contrasts, the covariance is diagonal plus a low rank.
        F = np.sqrt(5**2 - 1) * X[list(bad)].T / 4
        d, z = 1 / (1 + 16 * 2.5**2 * models), y @ X / 4
        inner = np.eye(len(bad)) + np.einsum("mi,ia,ib->mab", d, F, F)
        b = (d * z) @ F
        Q = d @ z**2 - np.sum(b * np.linalg.solve(inner, b[..., None])[..., 0], axis=1)
        log_det = np.linalg.slogdet(inner)[1] - np.log(d).sum(axis=1)
        prior = models.sum(axis=1) * np.log(0.2 / 0.8) + len(bad) * np.log(0.05 / 0.95)
        log_weights.append(prior - log_det / 2 - 7.5 * np.log(Q))
        found.append(12 in bad)
    weights = special.softmax(np.array(log_weights))
    support = dict(zip(effects.names, weights.sum(axis=0) @ models, strict=True))
    values = [weights[found].sum(), support["B"], support["C"], support["A:C"]]
    assert np.allclose(values, [0.990, 0.957, 0.927, 0.619], atol=0.015)
    assert ha.analyze(exp).suspect_runs == [12]


# statsmodels as an independent check


def test_an_unbalanced_anova_with_blocks_and_a_covariate():
    rng = np.random.default_rng(1)
    table = pd.DataFrame(
        list(product("abc", [-1, 1], "XY")) * 3, columns=["Q", "A", "Day"]
    )
    table = table.assign(Damp=rng.normal(size=36), y=rng.normal(size=36)).drop(
        [0, 1, 7]
    )
    exp = ha.Experiment(table, block="Day", covariates=["Damp"])
    ours = ha.anova(exp, "interactions")
    model = smf.ols("y ~ C(Day, Sum) + Damp + C(Q, Sum) * A", table).fit()
    theirs = anova_lm(model, typ=3)
    names = {
        "Day": "C(Day, Sum)",
        "Damp": "Damp",
        "Q": "C(Q, Sum)",
        "A": "A",
        "Q:A": "C(Q, Sum):A",
    }
    for name, other in names.items():
        assert np.allclose(ours.loc[name, ["SS", "df", "F", "p"]], theirs.loc[other])
    assert "type III" in repr(ours)


def test_coded_coefficients_and_their_intervals():
    rng = np.random.default_rng(2)
    coded = pd.DataFrame(product([-1, 0, 1], repeat=2), columns=["T", "P"])
    coded = pd.concat([coded, coded[:4]]).assign(y=rng.normal(size=13))
    exp = ha.Experiment(coded.assign(T=170 + 10 * coded["T"], P=3 + coded.P))
    ours = stated(exp, ["T", "P", "T^2", "T:P"]).coded(0.9)
    theirs = smf.ols("y ~ T + I(T**2) + P + T:P", coded).fit()
    assert np.allclose(ours.estimate, theirs.params)
    assert np.allclose(ours[["low", "high"]], theirs.conf_int(0.1))


def test_reml_under_imbalance():
    table = split_plot().drop([0, 1, 9, 30])
    fit = stated(ha.Experiment(table, whole_plot="Plot"), ["A", "D", "A:E"])
    theirs = smf.mixedlm("y ~ A + D + A:E", table, groups="Plot").fit()
    assert np.allclose(fit.coded().estimate, theirs.fe_params, rtol=1e-4)
    assert fit.refit.sigma**2 == pytest.approx(theirs.scale, rel=1e-3)
    assert fit.refit.plot_sigma**2 == pytest.approx(theirs.cov_re.iloc[0, 0], rel=1e-3)


# Files of each kind


def verdict_on(name, *flags, capsys):
    assert main(["analyze", str(FILES / f"{name}.csv"), "--json", *flags]) in (0, None)
    return json.loads(capsys.readouterr().out)


def test_repeated_readings(capsys):
    columns = ["--response", "y1", "y2", "y3"]
    unaware = verdict_on("repeat_measurements_pure_noise", *columns, capsys=capsys)
    assert (
        "may be repeats" in unaware["doubts"][0]
        and "nothing stands out" in unaware["verdict"]
    )
    aware = verdict_on(
        "repeat_measurements_pure_noise", *columns, "--repeats", capsys=capsys
    )
    assert aware["clear"] == [] and aware["n_runs"] == 16


def test_an_outer_array(capsys):
    found = verdict_on(
        "taguchi_outer_array", "--response", "N1,N2,N3,N4", capsys=capsys
    )
    assert found["clear"] == ["A"] and "N4 +2.97" in found["verdict"]
    assert np.sqrt(found["anova"]["A"]["F"]) == pytest.approx(27.7, rel=0.05)


def test_a_whole_plot_column_is_recognised(capsys):
    found = verdict_on("split_plot_wp_column", capsys=capsys)
    assert found["clear"] == ["C"] and found["coef"]["C"] == pytest.approx(2.025)
    table = ha.anova(ha.read_experiment(FILES / "split_plot_wp_column.csv"))
    means = pd.read_csv(FILES / "split_plot_wp_column.csv").groupby("WP").mean()
    theirs = smf.ols("y ~ Oven * Belt", means).fit().pvalues[1:]
    assert np.allclose(table.p[theirs.index], theirs)
    assert np.allclose(theirs, [0.88, 0.56, 0.42], atol=0.01)


def test_a_drift_in_standard_order(capsys):
    words = verdict_on("time_trend_in_standard_order", capsys=capsys)["verdict"]
    assert "not randomised" in words and "drift of +0.58 a run" in words
    adjusted = verdict_on(
        "time_trend_in_standard_order", "--covariates", "RunOrder", capsys=capsys
    )
    assert not set(adjusted["clear"]) - {"A"}


def test_a_decimal_slip(capsys):
    found = verdict_on("decimal_slip", capsys=capsys)
    assert found["suspect_runs"] == [11] and found["n_runs"] == 16
    assert "Without it, the model is A, A:D, A:C, D, C" in found["verdict"]
    without = verdict_on("decimal_slip", "--exclude", "11", capsys=capsys)
    assert set(without["clear"]) == {"A", "C", "D", "A:C", "A:D"}


@pytest.mark.parametrize("flag", ["log", "0", "auto"])
def test_the_transform_flag(flag, tmp_path, capsys):
    table = factorial(4)
    logs = 3 + table.A + 0.7 * table.B + np.random.default_rng(0).normal(0, 0.05, 16)
    table.assign(y=np.exp(logs)).to_csv(tmp_path / "runs.csv", index=False)
    found = verdict_on(tmp_path / "runs", "--transform", flag, capsys=capsys)
    assert found["transform"] == "log" and found["clear"] == ["A", "B"]


# Behaviour


def test_a_split_plot_gives_the_same_answer_in_disguise():
    table = split_plot(3)
    first = ha.analyze(ha.Experiment(table, whole_plot="Plot"))
    second = ha.analyze(
        ha.Experiment(disguised(table, np.random.default_rng(0)), whole_plot="Plot")
    )
    assert first.noise.strata == second.noise.strata
    assert {frozenset(term.split(":")) for term in second.clear} == {
        frozenset("D"),
        frozenset("AE"),
    }
    assert first.clear == ["D", "A:E"]


@pytest.mark.parametrize("n_plots", [2, 4])
def test_plots_that_leave_no_error_give_no_claim(n_plots):
    table = factorial(4).assign(Plot=np.repeat(range(n_plots), 16 // n_plots))
    y = 30 * table.A + 3 * table.D + np.random.default_rng(0).normal(size=16)
    result = ha.analyze(ha.Experiment(table, y, whole_plot="Plot"))
    assert "D" in result.clear and (n_plots > 2 or "A" not in result.clear)
    assert (
        json.dumps(result.to_dict(), allow_nan=False)
        and "whole plots" in result.summary()
    )


@pytest.mark.parametrize(
    "method", ["higarrote", "lars", "bayes_forward", "plsvs", "two_stage"]
)
def test_a_method_that_ignores_the_plots_says_so(method):
    exp = ha.Experiment(split_plot(), whole_plot="Plot")
    with pytest.warns(ha.ExperimentWarning, match="assumes independent runs"):
        fit = getattr(ha, method)(exp)
    assert "whole plots" in "".join(fit.summary().splitlines()[:3])


def test_simulated_noise_has_both_strata():
    exp = ha.Experiment(split_plot(), whole_plot="Plot")

    def plot_variance(drawn):
        variances.append(drawn.table.groupby("Plot").y.mean().var())
        return []

    variances = []
    ha.simulate(exp, {}, [plot_variance], 300, plot_sigma=2, progress=False)
    assert np.mean(variances) == pytest.approx(4 + 1 / 4, rel=0.1)
    with pytest.raises(ha.ExperimentError, match="whole_plot"):
        ha.simulate(factorial(3), {}, plot_sigma=2)


@pytest.mark.parametrize(
    ("transform", "undo"),
    [
        ("log", np.exp),
        ("sqrt", np.square),
        ("reciprocal", np.reciprocal),
        ("logit", special.expit),
        (-0.5, lambda z: z**-2),
    ],
)
def test_answers_come_back_in_the_users_units(transform, undo):
    table = factorial(3, 2)
    z = 3 + table.A + 0.5 * table.B + np.random.default_rng(0).normal(0, 0.01, 16)
    result = ha.analyze(ha.Experiment(table, undo(z), transform=transform))
    corner = {"A": 1, "B": -1, "C": 1}
    row = result.forecast(corner).iloc[0]
    assert row.low < undo(3.5) < row.high
    assert result.predict(corner)[0] == pytest.approx(undo(3.5), rel=0.02)
    best = result.best_settings("maximise").iloc[0, -1]
    assert best == pytest.approx(max(undo(1.5), undo(4.5)), rel=0.03)


def test_a_covariate_stays_in_the_model_and_in_predictions():
    rng = np.random.default_rng(0)
    table = factorial(4).assign(Damp=rng.normal(60, 10, 16))
    y = table.A + 0.5 * table.Damp + rng.normal(0, 0.3, 16)
    result = ha.analyze(ha.Experiment(table, y, covariates=["Damp"]))
    assert result.clear == ["A"] and result.anova().p["Damp"] < 1e-6
    rows = result.forecast([{"A": 1, "Damp": 50}, {"A": 1, "Damp": 70}])
    assert np.allclose(rows["mean"], [26, 36], atol=0.4)


@pytest.mark.parametrize(
    ("name", "is_plot"), [("Whole Plots", True), ("Plot", True), ("Heat", False)]
)
def test_whole_plots_in_a_file(name, is_plot, tmp_path):
    table = split_plot().drop(columns="C").rename(columns={"Plot": name})
    table[name] += 1
    table.to_csv(tmp_path / "runs.csv", index=False)
    exp = ha.read_experiment(tmp_path / "runs.csv")
    assert (exp.plots is not None) == is_plot
    assert is_plot or "whole_plot" in " ".join(exp.doubts)
    assert ha.read_experiment(tmp_path / "runs.csv", whole_plot=name).plots.max() == 7


def test_a_working_pressure_is_no_whole_plot(tmp_path):
    table = factorial(3, 2).rename(columns={"B": "WP"})
    table.assign(y=np.random.default_rng(0).normal(size=16)).to_csv(
        tmp_path / "runs.csv", index=False
    )
    exp = ha.read_experiment(tmp_path / "runs.csv")
    assert exp.plots is None and len(exp.factors) == 3


def test_different_responses_are_not_pooled_in_a_dataframe_either():
    rng = np.random.default_rng(0)
    table = factorial(4).assign(
        Yield=rng.normal(60, 8, 16), Purity=rng.normal(98, 0.3, 16)
    )
    with pytest.raises(ha.ExperimentError, match="not replicates"):
        ha.Experiment(table, ["Yield", "Purity"])


def test_a_forecast_allows_for_plots_that_dwarf_the_runs():
    table = factorial(4).assign(Plot=np.repeat(range(4), 4))
    noise = np.random.default_rng(0).normal(0, 1e-3, 16)
    y = np.array([3, 8, 4, 9.5])[table.Plot] + noise
    row = ha.analyze(ha.Experiment(table, y, whole_plot="Plot")).forecast(table).iloc[0]
    assert row.high - row.low > 4  # the plots with the same B differ by 1 and 1.5
