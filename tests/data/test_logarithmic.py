"""A logarithmic factor is analysed as its logarithm would be."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import hieranalysis as ha
from hieranalysis.data.factors import LOG_SUFFIX
from hieranalysis.design.workings.request import (
    Layout,
    Request,
    as_planned,
    read_variables,
)
from hieranalysis.effects.region import coded_settings
from hieranalysis.effects.workings.recognise import recognise
from hieranalysis.views.cli.program import main
from hieranalysis.views.plots.effects import interaction

CUBE = np.array(list(product([-1, 1], repeat=3)))
STAR = 1.5 * np.vstack([np.eye(3), -np.eye(3)])
DESIGNS = {
    "two-level": np.vstack([CUBE, np.zeros((3, 3))]),
    "central composite": np.vstack([CUBE, STAR, np.zeros((3, 3))]),
    "definitive screening": ha.definitive_screening(4, 4).to_numpy(),
}


def tables(layout):
    """The runs with the dose as its logarithm, and in natural units."""
    x = DESIGNS[layout].astype(float)
    plain = pd.DataFrame(x, columns=["Dose", "B", "C", "D"][: x.shape[1]])
    noise = np.random.default_rng(0).normal(0, 0.2, len(x))
    plain["y"] = (
        plain.eval("20 + 4 * Dose + 3 * B + 2 * Dose * B - 5 * Dose**2") + noise
    )
    plain["Dose"] += 1
    return plain, plain.assign(Dose=10**plain.Dose)


def pair(layout):
    plain, natural = tables(layout)
    return ha.Experiment(plain), ha.Experiment(natural, logarithmic=["Dose"])


@pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")
@pytest.mark.parametrize("layout", DESIGNS)
def test_the_analysis_is_that_of_the_logarithm(layout):
    plain, natural = pair(layout)
    assert recognise(natural) == recognise(plain) == layout
    assert np.array_equal(natural.centre_runs, plain.centre_runs)
    assert natural.notes == plain.notes
    assert natural.rebuilt(natural.table).factors == natural.factors
    expected, found = ha.analyze(plain), ha.analyze(natural)
    assert "Dose" in found.active and found.active == expected.active
    assert np.allclose(found.support, expected.support)
    assert np.allclose(found.coded(), expected.coded(), equal_nan=True)
    assert found.fit.equation() == expected.fit.equation().replace(
        "Dose", "log10(Dose)"
    )
    new = {"B": 0.5, "C": 0, "D": 0}
    assert np.allclose(
        found.predict(new | {"Dose": 10**1.3}), expected.predict(new | {"Dose": 1.3})
    )
    best, best_log = ha.best_settings(found), ha.best_settings(expected)
    assert np.allclose(best.assign(Dose=np.log10(best.Dose)), best_log, atol=1e-3)


@pytest.mark.parametrize("method", [ha.two_stage, ha.higarrote, ha.bayes_forward])
def test_each_method_sees_the_logarithm(method):
    expected, found = map(method, pair("definitive screening"))
    assert found.selection == pytest.approx(expected.selection, rel=1e-3)


def test_the_design_is_judged_and_drawn_by_the_logarithm():
    plain, natural = pair("definitive screening")
    assert ha.evaluate_design(natural).eci == pytest.approx(
        ha.evaluate_design(plain).eci
    )
    fit = ha.two_stage(natural)
    with pytest.warns(ha.ExperimentWarning, match="beyond the levels of Dose"):
        fit.predict({"Dose": 0.9, "B": 0, "C": 0, "D": 0})
    with pytest.raises(ha.ExperimentError, match="above zero"):
        fit.predict({"Dose": 0, "B": 0, "C": 0, "D": 0})
    swapped = natural.table[["B", "Dose", "C", "D", "y"]]
    fit = ha.two_stage(ha.Experiment(swapped, logarithmic="Dose"))
    ax = interaction(fit, Figure().subplots(), "B:Dose")
    assert ax.get_xscale() == "log" and list(ax.get_xticks()) == [1, 10, 100]


@pytest.mark.parametrize("layout", ["two-level", "definitive screening"])
def test_a_rounded_middle_is_coded_as_planned(layout):
    runs = DESIGNS[layout]
    ranges = ["1:10:log", "0.5:700:log", "1:2:log", "5:9"][: runs.shape[1]]
    request = Request(read_variables(dict(zip("ABCD", ranges, strict=False))))
    exp = as_planned(request, Layout(layout, runs))
    assert 3.16 in exp.settings[:, 0] and recognise(exp) == layout
    assert np.abs(coded_settings(exp, exp.settings) - runs).max() < 1e-12


def test_a_file_says_so_by_its_header_or_an_option(tmp_path, capsys):
    _, table = tables("two-level")
    expected = ha.Experiment(table, logarithmic=["Dose"]).factors
    bare, marked = tmp_path / "bare.csv", tmp_path / "marked.csv"
    table.to_csv(bare, index=False)
    table.rename(columns={"Dose": "Dose" + LOG_SUFFIX}).to_csv(marked, index=False)
    assert expected[0].centre == 10
    assert ha.read_experiment(marked).factors == expected
    assert ha.read_experiment(marked, logarithmic=["dose"]).factors == expected
    assert ha.read_experiment(bare, logarithmic=["Dose"]).factors == expected
    assert not ha.read_experiment(bare).factors[0].logarithmic
    assert ha.read_experiment(marked, qualitative=["Dose"]).factors[0].qualitative
    assert len(ha.read_experiment(marked, factors=["B", "C"]).factors) == 2
    main(["analyze", str(bare), "--logarithmic", "Dose", "--full"])
    assert "log10(Dose)" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("dose", "options", "words"),
    [
        ([0, 10], {}, "above zero. Correct rows 0, 2"),
        (["low", "high"], {}, "holds labels"),
        ([1, 10], {"qualitative": ["Dose"]}, "not a quantitative factor"),
        ([1, 10], {"covariates": ["Dose"]}, "not a quantitative factor"),
    ],
)
def test_what_has_no_logarithm_is_refused(dose, options, words):
    table = {"Dose": dose * 2, "B": [0, 0, 1, 1], "y": [1, 3, 2, 7]}
    with pytest.raises(ha.ExperimentError, match=words):
        ha.Experiment(table, logarithmic=["Dose"], **options)
