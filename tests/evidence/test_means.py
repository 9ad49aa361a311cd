"""The summary's means, on designs where they could mislead."""

import re
from itertools import product

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha


def plain_terms(exp):
    section = ha.analyze(exp).summary().split("In plain terms\n")[1].split("\n\n")[0]
    return " ".join(section.split())


def factorial(k):
    return pd.DataFrame(product([-1, 1], repeat=k), columns=list("ABCDE"[:k]))


def noise(n, size=0.05):
    return np.random.default_rng(0).normal(0, size, n)


@pytest.mark.parametrize(("offset", "unit"), [(0, 1), (1e6, 1), (0, 1e-9), (0, 1e5)])
def test_the_means_keep_their_difference_in_any_units(offset, unit):
    runs = factorial(4)
    y = offset + unit * (10 + 3 * runs.A + noise(16))
    words = plain_terms(ha.Experiment(runs, y))
    shown = re.search(r"A matters: (\S+) at A -1, (\S+) at A 1", words).groups()
    assert np.allclose(np.array(shown, float), y.groupby(runs.A).mean(), 0, unit / 50)


def test_after_a_logarithm_they_are_geometric_means_in_the_users_units():
    runs = factorial(4)
    y = np.exp(3 * runs.A + noise(16))
    words = plain_terms(ha.Experiment(runs, y, transform="log"))
    shown = re.search(r"(\S+) at A -1, (\S+) at A 1", words).groups()
    expected = np.exp(np.log(y).groupby(runs.A).mean())
    assert np.allclose(np.array(shown, float), expected, rtol=0.01)
    assert "fitted log(y)" in words and "turned back into y" in words


def test_an_aliased_interaction_is_not_stated_as_a_fact():
    runs = factorial(4).eval("E = A * B * C")
    y = 4 * runs.A + 3 * runs.B + 3 * runs.A * runs.B + noise(16)
    assert "act together (unless the cause is C:E" in plain_terms(
        ha.Experiment(runs, y)
    )


def test_uncertain_terms_only_may_matter_and_noise_gets_no_means():
    words = plain_terms(ha.load_dataset("epoxy_ssd"))
    assert "X15 matters" in words and "X20 may matter" in words
    nothing = ha.analyze(ha.load_dataset("fractional_2_9_5"))
    assert "In plain terms" not in nothing.summary()


def test_a_pairing_that_was_never_run_gets_no_mean():
    cells = [
        c for c in product(["Ni", "Pd", "Pt"], ["dry", "wet"]) if c != ("Pt", "wet")
    ]
    runs = pd.DataFrame(cells * 4, columns=["Metal", "Air"])
    y = 10 + 8 * ((runs.Metal == "Pd") & (runs.Air == "wet")) + noise(20, 0.01)
    words = plain_terms(ha.Experiment(runs, y))
    assert re.search(r"Metal Pt \S+ \?", words) and "question mark" in words


def test_a_composite_design_is_shown_at_its_corners_and_centre():
    far = np.sqrt(2)
    axial = [(-far, 0), (far, 0), (0, -far), (0, far)]
    points = [*product([-1, 1], repeat=2), *axial, *[(0, 0)] * 5]
    runs = pd.DataFrame(points, columns=["A", "B"])
    y = 50 + 4 * runs.A - 6 * runs.A**2 + noise(13, 0.01)
    assert "40.0 at A -1, 50.0 at A 0, 48.0 at A 1" in plain_terms(
        ha.Experiment(runs, y)
    )


def test_a_small_effect_is_not_rounded_away_beside_a_large_one():
    runs = factorial(4)
    y = 600 + 500 * runs.A + 2 * runs.B + noise(16, 0.01)
    assert "598.0 at B -1, 602.0 at B 1" in plain_terms(ha.Experiment(runs, y))


def test_a_whole_plot_factor_too_noisy_to_claim_still_counts_in_the_means():
    runs = pd.DataFrame(product(range(4), [-1, 1], [-1, 1]), columns=["Lot", "A", "B"])
    runs["Oven"] = np.where(runs.Lot < 2, -1, 1)
    lots = np.array([-9, 9, -9, 9])[runs.Lot]
    runs["y"] = 50 + 2 * runs.A + 6 * runs.Oven + runs.A * runs.Oven + lots
    runs["y"] += noise(16, 0.01)
    exp = ha.Experiment(runs, "y", whole_plot="Lot")
    assert "Oven" not in ha.analyze(exp).active
    assert "A -1 43.0 53.0 A 1 45.0 59.0" in plain_terms(exp)


def test_a_factor_that_changed_with_the_day_gets_no_means_and_is_not_called_idle():
    runs = factorial(4).eval("Day = C")
    y = 50 + 5 * runs.A + 8 * runs.C + noise(16)
    alone = plain_terms(ha.Experiment(runs, y, block="Day"))
    assert "No effect was found for B, D." in alone
    joint = plain_terms(ha.Experiment(runs, y + 4 * runs.A * runs.C, block="Day"))
    assert "A and C act together, but their means are mixed up" in joint


def test_curved_centre_points_are_given_and_no_factor_is_called_idle():
    runs = pd.concat([factorial(3), 0 * factorial(3).head(4)], ignore_index=True)
    y = 50 + 5 * runs.A - 10 * runs.C**2 + noise(12, 0.01)
    words = plain_terms(ha.Experiment(runs, y))
    assert "centre points average 50.0" in words and "effect was found" not in words


def test_a_doubt_about_the_verdict_is_a_doubt_about_the_means():
    runs = factorial(4)
    y = np.exp(3 + 0.8 * runs.A + 0.9 * runs.B + noise(16))
    assert plain_terms(ha.Experiment(runs, y)).startswith("Settle the doubts")
    assert "Settle" not in plain_terms(ha.Experiment(runs, y, transform="log"))


def test_a_term_that_is_one_contrast_of_a_wider_effect_is_not_stated_as_a_fact():
    x = factorial(4)
    machine = (x.A + 2 * x.B).map({-3: "p", -1: "q", 1: "r", 3: "s"})
    runs = pd.DataFrame({"M": machine, "C": x.C, "D": x.D, "E": x.A * x.C})
    exp = ha.Experiment(runs, 4 * x.A + 4 * x.C + 5 * x.A * x.C + noise(16, 0.5))
    verdict = ha.analyze(exp).verdict()
    assert "E or part of M:C" in verdict and "part of M or C:E" in verdict
    assert "Aliases apart, no effect was found for M" in plain_terms(exp)


def test_a_factor_of_the_main_rival_is_not_called_idle():
    """Hamada and Wu (1992) explain these data by E and F alone."""
    words = plain_terms(ha.load_dataset("blood_glucose"))
    assert "A rival model uses E, F," in words
    assert words.endswith("No effect was found for A, G, C, D.")


def test_a_factor_that_is_left_out_is_not_called_idle():
    plant = ha.SimulatedProcess(417)
    plant.run(ha.plan_design(plant.factors, 17, "quadratic").run_sheet())
    exp = ha.Experiment(plant.log, "Yield", factors=list(plant.factors))
    assert "Catalyst" in plant.reveal({}).truth
    assert "A rival model uses Catalyst, which may yet matter." in plain_terms(exp)


def test_an_idle_parent_is_not_said_to_be_left_out():
    runs = factorial(4)
    result = ha.analyze(
        ha.Experiment(runs, 4 * runs.A + 3 * runs.A * runs.B + noise(16, 1))
    )
    assert result.support["B"] > 0.5 and "B" not in result.active
    assert "Left out" not in result.verdict()
