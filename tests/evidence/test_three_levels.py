"""Response-surface designs and orthogonal arrays, where a verdict easily goes wrong."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code
from tests.support import ROOT, box_behnken, codes_of, remark_on

FILES = ROOT / "tests" / "misjudged"


def analysed(name):
    return ha.analyze(ha.read_experiment(FILES / f"{name}.csv"))


def with_centre_points(count, centre_noise, rng):
    """A Box-Behnken design in which only A and its square are real."""
    edges = box_behnken().iloc[:12]
    centre = pd.DataFrame(0, range(count), edges.columns)
    design = pd.concat([edges, centre], ignore_index=True)
    sigma = np.where(design.index < 12, 1, centre_noise)
    signal = 50 + 4 * design.A - 5 * design.A**2
    return ha.Experiment(design, signal + rng.normal(0, sigma))


def orthogonal_array(k):
    """The saturated three-level array in 3^k runs: the L9 or the L27."""
    runs = np.array(list(product(range(3), repeat=k)))
    words = [w for w in runs if w.any() and w[np.flatnonzero(w)[0]] == 1]
    columns = runs @ np.transpose(words) % 3
    return pd.DataFrame(columns, columns=list("ABCDEFGHJKLMN"[: len(words)]))


def additive(design, rng):
    """Each factor gets three level means at least 2σ apart, in a random order."""
    means = {name: rng.permutation([0, 1, 2]) * rng.uniform(2, 6) for name in design}
    signal = sum(means[name][design[name]] for name in design)
    return ha.Experiment(design, 100 + signal + rng.normal(size=len(design)))


def factors_in(terms):
    return {term.split("^")[0] for term in terms}


def test_tight_centre_points_prove_nothing():
    result = analysed("tight_centre_points")
    assert set(result.clear) == {"Temp", "Temp^2"}
    assert "centre points" in remark_on(result, Code.REPEATS).text


@pytest.mark.parametrize(
    ("count", "draws"),
    [(5, 10), *(pytest.param(n, 100, marks=pytest.mark.simulation) for n in (3, 5))],
)
def test_false_terms_are_rare_with_tight_centre_points(count, draws):
    rng = np.random.default_rng(count)
    clear = [
        ha.analyze(with_centre_points(count, 0.1, rng)).clear for _ in range(draws)
    ]
    assert np.mean([not set(terms) <= {"A", "A^2"} for terms in clear]) <= 0.1
    assert np.mean(["A" in terms for terms in clear]) >= 0.9


def test_honest_centre_points_raise_no_doubt():
    result = ha.analyze(with_centre_points(5, 1, np.random.default_rng(0)))
    assert set(result.clear) == {"A", "A^2"}
    assert Code.REPEATS not in codes_of(result)


def test_a_replicated_l9_keeps_its_four_factors():
    result = analysed("l9_four_factors_replicated")
    table, response = result.experiment.table, result.experiment.response
    factors = ["Speed", "Feed", "Depth", "Nose"]
    assert factors_in(result.clear) == factors_in(result.active) == set(factors)
    best = {name: table.groupby(name)[response].mean().idxmin() for name in factors}
    assert dict(ha.optimise(result, "minimise").settings) == pytest.approx(best)
    assert "no room" in remark_on(result, Code.ALIASED).text


@pytest.mark.parametrize("draws", [4, pytest.param(100, marks=pytest.mark.simulation)])
def test_additive_l9s_keep_their_four_factors(draws):
    rng = np.random.default_rng(0)
    design = pd.concat([orthogonal_array(2)] * 3, ignore_index=True)
    found = [ha.analyze(additive(design, rng)).active for _ in range(draws)]
    assert np.mean([factors_in(terms) == set("ABCD") for terms in found]) >= 0.95


def test_a_saturated_l27_keeps_its_thirteen_factors():
    design = pd.concat([orthogonal_array(3)] * 2, ignore_index=True)
    result = ha.analyze(additive(design, np.random.default_rng(0)))
    assert factors_in(result.active) == set(design)


def test_a_doehlert_design_gets_a_quadratic():
    result = analysed("doehlert_two_factors")
    assert set(result.clear) == {"pH", "Buffer", "pH^2", "Buffer^2"}


def test_so_does_a_design_with_no_name():
    rng = np.random.default_rng(0)
    runs = rng.permutation(list(product([-1, 0, 1], repeat=3)))[:14]
    design = pd.DataFrame(runs, columns=list("ABC"))
    signal = 3 * design.A - 6 * design.A**2 + 3 * design.B - 6 * design.B**2
    result = ha.analyze(ha.Experiment(design, signal + rng.normal(0, 0.2, 14)))
    assert set(result.clear) == {"A", "B", "A^2", "B^2"}
