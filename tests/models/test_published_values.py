"""Split plots, scales and covariates, against published values and statsmodels."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import special
from statsmodels.stats.anova import anova_lm

import hieranalysis as ha
from tests.support import FIELD, factorial, needs_field, remark_on

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")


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
    assert remark_on(ha.analyze(exp), "better_scale").advice.value == scale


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
