"""Stated power, against closed forms and against the tests that it names."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hieranalysis as ha
from hieranalysis.design.power import FCurve, main_effect_power
from tools.bench.power import factorial, layouts, planned, simulated_power, two_level


def layout(name):
    table, _, options = layouts()[name]
    return planned(table, options)


def t_power(shift, df):
    critical = stats.t.ppf(0.975, df)
    return stats.nct.sf(critical, df, shift) + stats.nct.sf(critical, df, -shift)


@pytest.mark.parametrize(
    ("name", "factor", "variance", "df"),
    [
        ("2^4 factorial", "A", 4 / 16, 11),
        ("2^4 in 4 blocks", "A", 4 / 16, 8),
        ("2^3 with 3 centre points", "A", 4 / 8, 6),
        ("DSD, 6 in 13", "A", 4 / 10, 6),
        ("DSD, 6 in 17", "A", 4 / 14, 4),
        ("Split plot, 4 plots of 4", "A", 2**2 + 4 / 16, 2),
        ("Split plot, 4 plots of 4", "C", 4 / 16, 10),
    ],
)
def test_power_is_the_noncentral_t(name, factor, variance, df):
    power = main_effect_power(layout(name), plot_ratio=2)
    effects = np.array([0, 1, 2.5])
    assert power.error_df[factor] == df
    expected = t_power(effects / np.sqrt(variance), df)
    assert np.allclose(power.chance(effects)[factor], expected)


def test_labels_are_judged_by_their_worst_pair():
    table = pd.DataFrame({"A": list("xxxxxxyyyzz")})
    means = np.repeat([0, -1, 1], [6, 3, 2])
    expected = stats.ncf.sf(stats.f.ppf(0.95, 2, 8), 2, 8, 11 * means.var())
    assert np.isclose(main_effect_power(planned(table, {})).chance([2]).A[2], expected)


@pytest.mark.parametrize(
    ("name", "factor", "draws"),
    [
        ("Plackett-Burman, 11 in 12", "A", 500),
        ("DSD, 6 in 13", "A", 150),
        ("Split plot, 6 plots, 3 runs lost", "A", 150),
    ],
)
def test_the_named_test_has_the_stated_power(name, factor, draws):
    exp = layout(name)
    power = main_effect_power(exp)
    found = simulated_power(exp, power, factor, power.detectable()[factor], draws)
    assert abs(found - 0.8) < 2.5 * np.sqrt(0.8 * 0.2 / draws)


def test_a_factor_with_no_test_has_no_power():
    cube = two_level("ABC")
    for table, options, untested in [
        (cube.assign(Plot=cube.A), {"whole_plot": "Plot"}, ["A"]),
        (cube.assign(Day=cube.A), {"block": "Day"}, ["A"]),
        (cube.assign(D=cube.C), {}, ["C", "D"]),
        (cube.iloc[[0, 1, 2, 4]], {}, ["A", "B", "C"]),
    ]:
        power = main_effect_power(planned(table, options))
        needed = power.detectable()
        assert list(needed.index[needed.isna()]) == untested
        assert power.chance([1.0])[untested].isna().all(axis=None)
        assert not power.error_df[untested].any()


def test_squares_are_given_up_to_test_a_hard_factor():
    table = factorial(A=[-1, 0, 1], B=[-1, 1], C=[-1, 1]).eval("Plot = A")
    power = main_effect_power(planned(table, {"whole_plot": "Plot"}))
    assert power.test.endswith("ha.anova(exp, ['A', 'B', 'C'])")
    assert power.error_df.tolist() == [1, 7, 7]


@pytest.mark.parametrize("alpha", [0.001, 0.05, 0.3])
@pytest.mark.parametrize("error_df", [1, 2.5, 200])
def test_the_curve_rises_from_alpha_to_one(alpha, error_df):
    chances = FCurve(1, error_df, alpha).chance(np.append(0, np.geomspace(0.01, 1e4)))
    assert np.allclose(chances[[0, -1]], [alpha, 1])
    assert np.diff(chances).min() > -1e-9


def test_bad_options_are_refused():
    exp = layout("2^4 factorial")
    for call, words in [
        (lambda: main_effect_power(exp, alpha=1), "alpha"),
        (lambda: main_effect_power(exp, plot_ratio=-1), "plot_ratio"),
        (lambda: main_effect_power(exp).detectable(80), "power"),
        (lambda: main_effect_power(exp).chance([np.nan]), "effect"),
    ]:
        with pytest.raises(ha.ExperimentError, match=words):
            call()
