"""Experiments that are easy to judge wrongly, and the error rates of `analyze`."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats

import hieranalysis as ha
from tests.support import (
    ROOT,
    box_behnken,
    codes_of,
    factorial,
    names_of,
    relabelled,
    remark_on,
)
from tools.bench import real
from tools.bench.false_claims import claims, hard_cases

FILES = ROOT / "tests" / "misjudged"


def analysed(name, **options):
    return ha.analyze(ha.read_experiment(FILES / f"{name}.csv"), **options)


def noise(design, sigma=1.0, seed=0):
    return np.random.default_rng(seed).normal(0, sigma, len(design))


def test_a_wrong_model_that_fits_as_well_is_not_clear():
    result = analysed("pb12_twice_seven_main_effects")
    assert set(result.clear) <= set("ABCDEFG")
    assert list("ABCDEFG") in list(result.rivals.terms)
    assert result.findings.main_rival is not None


@pytest.mark.parametrize("name", ["blood_glucose", "epoxy_ssd", "router_bit"])
def test_a_significant_term_is_clear_unless_a_rival_does_without_it(name):
    result = ha.analyze(ha.load_dataset(name))
    needed = set.intersection(*map(set, result.rivals.terms))
    significant = set(result.p_values.index[result.p_values <= 0.05])
    assert set(result.clear) == significant & needed
    assert name != "epoxy_ssd" or significant - needed
    assert result.rivals.weight.is_monotonic_decreasing
    assert 0 < result.rivals.weight.sum() <= 1


@pytest.mark.parametrize("name", ["PB12 twice, 6", "ADSD, 4 + 4 + 3"])
@pytest.mark.simulation
def test_false_claims_are_rare_among_real_effects(name):
    false_claims, real_terms_clear = claims(hard_cases()[name], n_draws=24, seed=7)
    # At a true rate of 8%, five or more of 24 would happen 4% of the time.
    assert false_claims < 5 / 24 and real_terms_clear > 0.15


def test_no_cap_limits_a_large_experiment():
    false_claims, real_terms_clear = claims(hard_cases()["2^(8-2), 8 + 20"], 3, seed=7)
    assert real_terms_clear == 1 and false_claims < 1
    # Here no classical test is possible, and the search must go 28 steps by itself.
    design = pd.DataFrame(linalg.hadamard(64)[:, 1:]).add_prefix("X")
    y = design.iloc[:, :28] @ np.linspace(1, 3, 28) + noise(design)
    result = ha.analyze(ha.Experiment(design, y), model="main")
    assert set(result.clear) == set(design.columns[:28])


@pytest.mark.parametrize("model", ["auto", "main", ["A", "B", "D"]])
def test_a_claim_names_its_aliases(model):
    result = analysed("inert_factor_aliased", model=model)
    (lead,) = {"D", "A:B"}.intersection(result.clear)
    assert names_of(result, lead)[:2] == ["D", "A:B"]


def test_the_box_behnken_interaction():
    result = analysed("box_behnken_strong_interaction_missed")
    assert "A:C" in result.clear
    assert result.p_values["A:C"] == pytest.approx(0.012, abs=0.0005)
    assert "8.675 * A * C" in result.fit.equation()


def textbook_claims(design, y, terms):
    """The terms that pass Bonferroni-corrected t tests, by plain regression."""
    columns = [design.eval(t.replace(":", "*").replace("^", "**")) for t in terms]
    X = np.column_stack([np.ones(len(y)), *columns])
    beta, rss = np.linalg.lstsq(X, y)[:2]
    df = len(y) - X.shape[1]
    t = beta / np.sqrt(rss / df * np.diag(np.linalg.inv(X.T @ X)))
    p_values = 2 * stats.t.sf(np.abs(t[1:]), df) * len(terms)
    return {term for term, p in zip(terms, p_values, strict=True) if p <= 0.05}


ALL_OF_THREE = [":".join(c) for k in (1, 2, 3) for c in combinations("ABC", k)]
CLASSICAL = {
    "Box-Behnken": (box_behnken(), [*ALL_OF_THREE[:6], "A^2", "B^2", "C^2"]),
    "2^3 twice": (factorial(3, 2), ALL_OF_THREE),
    "2^3 twice, one run lost": (factorial(3, 2).iloc[1:], ALL_OF_THREE),
}


@pytest.mark.parametrize("name", CLASSICAL)
def test_never_weaker_than_the_classical_tests(name):
    design, terms = CLASSICAL[name]
    rng, n_claims = np.random.default_rng(0), 0
    for seed in range(8):
        formulas = [term.replace(":", "*").replace("^", "**") for term in terms]
        y = sum(rng.normal(0, 1.5) * design.eval(formula) for formula in formulas)
        y = y.to_numpy() + noise(design, seed=seed)
        expected = textbook_claims(design, y, terms)
        assert expected <= set(ha.analyze(ha.Experiment(design, y)).clear)
        n_claims += len(expected)
    assert n_claims >= 8


def test_pure_error_judges_a_term_when_the_model_is_too_small():
    design = factorial(3, 2)
    y = 3 * design.A * design.B + design.C + noise(design, 0.2)
    result = ha.analyze(ha.Experiment(design, y), model="main")
    assert result.clear == ["C"]
    assert remark_on(result, "lack_of_fit").text in result.verdict()


def test_a_small_effect_beside_a_huge_one():
    design = factorial(2, 2)
    y = 1e5 * design.A + design.B + noise(design, 0.01)
    assert ha.analyze(ha.Experiment(design, y)).clear == ["A", "B"]


def test_many_main_effects_on_a_precise_screening_design():
    design = ha.load_design("pb12").iloc[:, :7]
    y = design @ [5, 4, 3, 3, 3, 2, 2] + noise(design, 0.2)
    assert set(ha.analyze(ha.Experiment(design, y)).active) == set("ABCDEFG")


def test_higher_interactions():
    assert set(analysed("replicated_four_factor_interaction").clear) == {
        "A",
        "B",
        "A:B:C:D",
    }
    design = factorial(5)
    y = 2 * design.A + 3 * design.prod(axis=1) + noise(design)
    assert ha.analyze(ha.Experiment(design, y)).clear == ["A:B:C:D:E", "A"]


def test_higher_powers():
    result = analysed("five_levels_cubic")
    assert "Share^3" in result.clear
    assert result.best_settings().Share[0] == pytest.approx(28, abs=0.3)
    # Treatments that are merely numbered need every power.
    design = pd.DataFrame({"A": np.repeat(np.arange(1, 7), 3)})
    result = ha.analyze(ha.Experiment(design, 5 * (design.A == 3) + noise(design, 0.2)))
    assert result.predict({"A": 3})[0] == pytest.approx(5, abs=0.4)


@pytest.mark.parametrize("seed", range(4))
def test_a_latin_square_under_any_labels(seed):
    table = relabelled(
        pd.read_csv(FILES / "latin_square.csv"), np.random.default_rng(seed)
    )
    result = ha.analyze(ha.Experiment(table, block="Block"))
    whole = {f"{name}[{i}]" for name in ("Recipe", "Operator") for i in (1, 2, 3, 4)}
    assert set(result.clear) == set(result.active) == whole
    assert result.findings.tests.f_ratios == pytest.approx([10.58, 6.58], abs=0.006)
    assert result.p_values["Recipe[1]"] == pytest.approx(2 * 0.00066, rel=0.01)


def test_a_qualitative_factor_is_shown_once_with_its_level_means():
    result = analysed("three_level_supplier")
    assert {"Supplier[1]", "Supplier[2]"} <= set(result.clear)
    parts = [part for section in result.sections() for part in section.parts]
    tables = [part for part in parts if isinstance(part, pd.DataFrame)]
    (leads,) = (table for table in tables if "probability" in table)
    assert [name for name in leads.index if "Supplier" in name] == ["Supplier"]
    (levels,) = (table for table in tables if "differs from" in table)
    expected = result.experiment.table.groupby("Supplier").Yield.mean()
    assert np.allclose(levels["mean"], expected[levels.index])


def test_curvature_can_be_the_finding():
    result = analysed("curvature_only")
    assert result.fit.is_curved and not result.clear
    assert "more_runs" in codes_of(result)


def test_a_factor_hidden_by_the_blocks_reaches_the_verdict():
    design = factorial(3, 2).eval("Day = A")
    exp = ha.Experiment(design, 3 * design.A + noise(design), block="Day")
    result = ha.analyze(exp)
    lost = [remark for remark in result.remarks if remark.code == "not_estimable"]
    assert "A" not in result.support and lost[0].text in result.verdict()


def test_an_empty_cell_is_explained():
    design = pd.DataFrame(list(product("abc", "xyz"))[:-1] * 3, columns=["P", "Q"])
    y = 9 * ((design.P == "a") & (design.Q == "x")) + noise(design, 0.3)
    result = ha.analyze(ha.Experiment(design, y))
    assert "P:Q" in result.findings.names(result.findings.active)
    assert result.anova().df["P:Q"] == 3  # of the 4 that a full table would give
    with pytest.warns(ha.ExperimentWarning, match="never run"):
        result.predict({"P": "c", "Q": "z"})


@pytest.mark.skipif(not real.AT_HAND, reason="these experiments are not distributed")
@pytest.mark.simulation
def test_published_experiments():
    scores, n_clear, n_terms = [], 0, 0
    for _, exp, label in real.labelled_experiments():
        result, truth = ha.analyze(exp), set(label["active"])
        scores.append(real.f1(real.as_labelled(result.active, label), truth))
        n_clear += len(truth & real.as_labelled(result.clear, label))
        n_terms += len(truth)
    assert np.mean(scores) >= 0.9 and n_clear >= 0.65 * n_terms


def test_a_signal_that_no_candidate_fits_makes_no_term_active():
    design = factorial(4)
    exp = ha.Experiment(design, 5 * design.A * design.B + noise(design))
    result = ha.analyze(exp, model="main")
    assert result.noise_p < 0.05 and result.active == []
