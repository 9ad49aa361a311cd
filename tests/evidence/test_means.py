"""The summary's means, on designs where they could mislead."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.evidence.workings.findings import with_lower_terms
from hieranalysis.evidence.workings.means_wording import (
    factor_groups,
    means_in_words,
    means_table,
    unused_factors,
)
from tests.support import factorial, names_of


def means(result, names):
    """The table of means for these factors, as numbers."""
    factors = [factor.name for factor in result.experiment.factors]
    group = tuple(map(factors.index, names))
    assert group in factor_groups(result.findings)
    return means_table(with_lower_terms(result.fit), group)


def as_shown(exp, names):
    """The same, rounded as the summary rounds them."""
    table = means_in_words(exp, means(ha.analyze(exp), names))
    return table.to_numpy(dtype=float).ravel()


def unused(result):
    """The names of the unused factors that may yet matter, and of the inactive ones."""
    factors = result.experiment.factors
    groups = unused_factors(result.findings, result.fit)
    return tuple([factors[j].name for j in group] for group in groups)


def means_section(result):
    (section,) = (each for each in result.sections() if each.key == "means")
    return section.parts


def noise(n, size=0.05):
    return np.random.default_rng(0).normal(0, size, n)


@pytest.mark.parametrize(("offset", "unit"), [(0, 1), (1e6, 1), (0, 1e-9), (0, 1e5)])
def test_the_means_keep_their_difference_in_any_units(offset, unit):
    runs = factorial(4)
    y = offset + unit * (10 + 3 * runs.A + noise(16))
    shown = as_shown(ha.Experiment(runs, y), "A")
    assert np.allclose(shown, y.groupby(runs.A).mean(), 0, unit / 50)


def test_after_a_logarithm_they_are_geometric_means_in_the_users_units():
    runs = factorial(4)
    y = np.exp(3 * runs.A + noise(16))
    shown = as_shown(ha.Experiment(runs, y, transform="log"), "A")
    expected = np.exp(np.log(y).groupby(runs.A).mean())
    assert np.allclose(shown, expected, rtol=0.01)


def test_an_aliased_interaction_is_not_stated_as_a_fact():
    runs = factorial(4).eval("E = A * B * C")
    y = 4 * runs.A + 3 * runs.B + 3 * runs.A * runs.B + noise(16)
    result = ha.analyze(ha.Experiment(runs, y))
    assert names_of(result, "A:B") == ["A:B", "C:E"]
    assert "C:E" in means_section(result)[0]


def test_uncertain_terms_only_may_matter_and_noise_gets_no_means():
    epoxy = ha.analyze(ha.load_dataset("epoxy_ssd"))
    lines = {line.split()[0]: line for line in means_section(epoxy)}
    assert "may" not in lines["X15"] and "may" in lines["X20"]
    nothing = ha.analyze(ha.load_dataset("fractional_2_9_5"))
    assert means_section(nothing) == []


def test_a_pairing_that_was_never_run_gets_no_mean():
    cells = [
        c for c in product(["Ni", "Pd", "Pt"], ["dry", "wet"]) if c != ("Pt", "wet")
    ]
    runs = pd.DataFrame(cells * 4, columns=["Metal", "Air"])
    y = 10 + 8 * ((runs.Metal == "Pd") & (runs.Air == "wet")) + noise(20, 0.01)
    table = means(ha.analyze(ha.Experiment(runs, y)), ["Metal", "Air"])
    assert np.allclose(table, [[10, 10], [10, 18], [10, np.nan]], 0, 0.02, True)


def test_a_composite_design_is_shown_at_its_corners_and_centre():
    far = np.sqrt(2)
    axial = [(-far, 0), (far, 0), (0, -far), (0, far)]
    points = [*product([-1, 1], repeat=2), *axial, *[(0, 0)] * 5]
    runs = pd.DataFrame(points, columns=["A", "B"])
    y = 50 + 4 * runs.A - 6 * runs.A**2 + noise(13, 0.01)
    assert list(as_shown(ha.Experiment(runs, y), "A")) == [40, 50, 48]


def test_a_small_effect_is_not_rounded_away_beside_a_large_one():
    runs = factorial(4)
    y = 600 + 500 * runs.A + 2 * runs.B + noise(16, 0.01)
    assert list(as_shown(ha.Experiment(runs, y), "B")) == [598, 602]


def test_a_whole_plot_factor_too_noisy_to_claim_still_counts_in_the_means():
    runs = pd.DataFrame(product(range(4), [-1, 1], [-1, 1]), columns=["Lot", "A", "B"])
    runs["Oven"] = np.where(runs.Lot < 2, -1, 1)
    lots = np.array([-9, 9, -9, 9])[runs.Lot]
    runs["y"] = 50 + 2 * runs.A + 6 * runs.Oven + runs.A * runs.Oven + lots
    runs["y"] += noise(16, 0.01)
    exp = ha.Experiment(runs, "y", whole_plot="Lot")
    assert "Oven" not in ha.analyze(exp).active
    assert list(as_shown(exp, ["A", "Oven"])) == [43, 53, 45, 59]


def test_a_factor_that_changed_with_the_day_gets_no_means_and_is_not_called_inactive():
    runs = factorial(4).eval("Day = C")
    y = 50 + 5 * runs.A + 8 * runs.C + noise(16)
    assert unused(ha.analyze(ha.Experiment(runs, y, block="Day"))) == ([], ["B", "D"])
    joint = ha.analyze(ha.Experiment(runs, y + 4 * runs.A * runs.C, block="Day"))
    assert "A:C" in joint.clear
    assert not any(isinstance(part, pd.DataFrame) for part in means_section(joint))


def test_curved_centre_points_are_given_and_no_factor_is_called_inactive():
    runs = pd.concat([factorial(3), 0 * factorial(3).head(4)], ignore_index=True)
    y = 50 + 5 * runs.A - 10 * runs.C**2 + noise(12, 0.01)
    result = ha.analyze(ha.Experiment(runs, y))
    assert unused(result) == ([], []) and "50.0" in means_section(result)[-1]


def test_a_doubt_about_the_verdict_is_a_doubt_about_the_means():
    runs = factorial(4)
    y = np.exp(3 + 0.8 * runs.A + 0.9 * runs.B + noise(16))
    assert "doubts" in means_section(ha.analyze(ha.Experiment(runs, y)))[0]
    settled = ha.analyze(ha.Experiment(runs, y, transform="log"))
    assert "doubts" not in means_section(settled)[0]


def test_a_term_that_is_one_contrast_of_a_wider_effect_is_not_stated_as_a_fact():
    x = factorial(4)
    machine = (x.A + 2 * x.B).map({-3: "p", -1: "q", 1: "r", 3: "s"})
    runs = pd.DataFrame({"M": machine, "C": x.C, "D": x.D, "E": x.A * x.C})
    exp = ha.Experiment(runs, 4 * x.A + 4 * x.C + 5 * x.A * x.C + noise(16, 0.5))
    result = ha.analyze(exp)
    assert names_of(result, "E") == ["E", "part of M:C"]
    assert names_of(result, "C:E") == ["part of M", "C:E"]
    assert "M" in unused(result)[1] and "Aliases apart" in means_section(result)[-1]


def test_a_factor_of_the_main_rival_is_not_called_inactive():
    """Chipman, Hamada and Wu (1997) explain these data by B and H instead."""
    result = ha.analyze(ha.load_dataset("blood_glucose"))
    assert unused(result) == (["H"], ["G", "D"])


def test_a_factor_that_is_left_out_is_not_called_inactive():
    plant = ha.SimulatedProcess(410)
    plant.run(ha.plan_design(plant.factors, 17, "quadratic").run_sheet())
    exp = ha.Experiment(plant.log, "Yield", factors=list(plant.factors))
    result = ha.analyze(exp)
    assert result.support["Feed"] > 1 / 2 and "Feed" not in result.active
    assert "Feed" in unused(result)[0]


def test_an_inactive_parent_is_not_said_to_be_left_out():
    runs = factorial(4)
    result = ha.analyze(
        ha.Experiment(runs, 4 * runs.A + 3 * runs.A * runs.B + noise(16, 1))
    )
    assert result.support["B"] > 0.5 and "B" not in result.active
    assert result.findings.left_out == []
