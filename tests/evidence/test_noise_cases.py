"""The noise options in combination, and on awkward data."""

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.models.diagnostics import growing_scatter
from tests.support import factorial

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")


def noise(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def additive():
    table = factorial(4)
    return table.assign(y=(20 + 3 * table.A + 2 * table.B + noise(16) / 2).round(2))


def slipped():
    table = additive()
    table.loc[5, "y"] *= 10
    return table


def readings():
    "Three rows for each run."
    table = additive()
    table = table.loc[table.index.repeat(3)].reset_index(drop=True)
    return table.assign(y=(table.y + noise(48) / 20).round(2))


def stated(exp, terms):
    "The least-squares fit of exactly these terms."
    return ha.lars(exp, "none", model=terms, step=len(terms))


# Faulty runs


def test_a_faulty_run_of_repeats_is_named_by_all_its_rows():
    table = readings()
    table.loc[16, "y"] = 191.5
    result = ha.analyze(ha.Experiment(table, repeats=True))
    assert result.suspect_runs == [15, 16, 17]
    assert "191.5" in result.verdict() and "exclude=[15, 16, 17]" in result.verdict()
    assert ha.Experiment(table, repeats=True, exclude=result.suspect_runs).n_runs == 15


def test_a_slip_does_not_choose_the_scale_of_the_answer_without_it():
    result = ha.analyze(ha.Experiment(slipped(), transform="auto"))
    assert result.experiment.label != "y"
    assert "Without it, the scale is y and the model is A, B (all" in result.verdict()
    assert "allowing for 4 scales)" in result.verdict()


def test_the_advice_keeps_earlier_exclusions(tmp_path):
    slipped().to_csv(tmp_path / "runs.csv", index=False)
    exp = ha.read_experiment(tmp_path / "runs.csv", exclude=[4])
    assert "add [7] to exclude" in ha.analyze(exp).verdict()


# Repeats and run order


def test_a_covariate_that_parts_readings_is_named():
    table = readings().assign(RH=np.repeat(40 + noise(16), 3))
    options = {"repeats": True, "covariates": ["RH"]}
    assert ha.Experiment(table, **options).doubts == ()
    table.loc[4, "RH"] += 1
    assert "differ in RH" in ha.Experiment(table, **options).doubts[0]
    with pytest.raises(ha.ExperimentError, match="differ in RH"):
        ha.Experiment(table.assign(RH=noise(48)), **options)


def test_a_drift_is_in_the_units_of_its_column():
    order = np.random.default_rng(1).permutation(16)
    table = additive().assign(Minute=30 * order, y=lambda t: t.y + 0.9 * order)
    words = ha.analyze(ha.Experiment(table, run_order="Minute")).verdict()
    slope = words.split("A drift of ")[1].split(" per unit of 'Minute'")[0]
    assert float(slope) == pytest.approx(0.9 / 30, rel=0.1)


# Scales


def test_two_values_have_no_best_scale():
    table = factorial(4).assign(y=lambda t: np.where((t.A > 0) & (t.B > 0), 10, 1))
    assert ha.analyze(ha.Experiment(table)).suggested_transform is None
    assert ha.analyze(ha.Experiment(table, transform="auto")).experiment.label == "y"
    with pytest.raises(ha.ExperimentError, match="only two values"):
        ha.box_cox(ha.Experiment(table))


def test_a_flat_curve_names_no_best_power():
    table = additive().assign(y=lambda t: t.y + 1e4)
    assert "cannot tell the powers" in repr(ha.box_cox(ha.Experiment(table), "main"))


def test_auto_with_zeros_says_that_it_tried_nothing():
    table = additive().assign(y=lambda t: t.y - t.y.min())
    words = ha.analyze(ha.Experiment(table, transform="auto")).verdict()
    assert "No other scale was tried" in words and "'sqrt'" in words


def test_level_means_name_their_scale():
    table = pd.DataFrame({"Q": list("xyz") * 4, "B": np.repeat([-1, 1], 6)})
    table["y"] = 1 / (np.tile([1, 2, 3], 4) + noise(12) / 20)
    summary = ha.analyze(ha.Experiment(table, transform=-1)).summary()
    assert "values of 1/y" in str(summary).split("Levels of Q")[1]


def test_growing_scatter_names_its_scale():
    table = factorial(2, 10)
    table["y"] = 1 / (10 + 5 * table.A + np.where(table.A > 0, 2, 0.05) * noise(40))
    fit = stated(ha.Experiment(table, transform=-1), ["A"])
    assert "grows as 1/y rises" in growing_scatter(fit)[0]


@pytest.mark.parametrize("power, shown", [(-1, "infinite"), (0.5, "zero")])
def test_a_prediction_off_the_scale_is_flagged(power, shown):
    # The additive fit at the lowest corner is 0.1 - (9 - 1 - 1 + 0.1) / 4.
    table = factorial(2, 2).assign(y=np.tile([0.1, 1, 1, 9], 2) ** (1 / power))
    fit = stated(ha.Experiment(table, transform=power), ["A", "B"])
    with pytest.warns(ha.ExperimentWarning, match=f"shown as {shown}"):
        fit.predict({"A": -1, "B": -1})
    with pytest.warns(ha.ExperimentWarning, match=f"shown as {shown}"):
        ha.best_settings(fit, "maximise" if power < 0 else "minimise")


# Tables and settings


@pytest.mark.parametrize("whole_plot", [None, "Plot"])
def test_an_exact_fit_has_no_tests(whole_plot):
    table = factorial(3, 2).assign(Plot=np.repeat(range(4), 4))
    table["y"] = 10 + table.A + 2 * table.C
    rows = ha.anova(ha.Experiment(table, "y", list("ABC"), whole_plot=whole_plot))
    assert rows.p.isna().all() and "fits exactly" in " ".join(rows.attrs["notes"])
    assert rows.SS["B"] == rows.SS["Residual"] == 0
    assert rows.SS["C"] == pytest.approx(16 * 2**2)


def test_settings_that_rest_on_doubtful_curvature_are_flagged():
    table = factorial(3, 2).assign(Plot=np.repeat(range(4), 4))
    centres = pd.DataFrame({"A": 0, "B": 0, "C": 0, "Plot": [4] * 4})
    table = pd.concat([table, centres], ignore_index=True)
    plots = np.array([-9, 8, 7, -6, 10])[table.Plot]
    table["y"] = 50 + table.C + plots + noise(20) / 10
    result = ha.analyze(ha.Experiment(table, whole_plot="Plot"))
    assert not result.fit.is_curved
    with pytest.warns(ha.ExperimentWarning, match="could be noise"):
        assert abs(result.best_settings().C[0]) < 1
