"""The ways of saving time and memory on rLOF give the answers of the plain ways."""

import numpy as np
import pytest

from hieranalysis.design.rlof import plain_rlof, random_models, sums_for
from hieranalysis.design.workings import rlof


def products(runs, terms):
    W = np.random.default_rng(runs).choice([-1.0, 0, 1], (runs, terms))
    return W.T @ W, np.linalg.matrix_rank(W)


@pytest.mark.parametrize("shape", [(6, 10), (8, 11), (12, 11)])
def test_exact_rlof_in_halved_batches(shape, monkeypatch):
    C, q = products(*shape)
    _, undivided = rlof.exact_rlof(C, q)
    monkeypatch.setattr(rlof, "MOST_NUMBERS", 100)
    value, model = rlof.exact_rlof(C, q)
    assert value == pytest.approx(plain_rlof(C, q), abs=1e-7)
    assert model.tolist() == undivided.tolist()


@pytest.mark.parametrize("shape", [(8, 30), (20, 40), (39, 40), (60, 40)])
def test_the_bound_on_swaps_leaves_the_descent_as_it_is(shape, monkeypatch):
    C, q = products(*shape)
    starts = random_models(np.random.default_rng(0), len(C), q, 4)
    expected, sums = rlof.descend_by_swaps(C, q, starts)
    monkeypatch.setattr(rlof, "WORTH_A_BOUND", 0)
    found, bounded = rlof.descend_by_swaps(C, q, starts)
    assert np.array_equal(found, expected) and np.allclose(bounded, sums)


def test_the_lowest_of_a_large_sample(monkeypatch):
    C, q = products(20, 40)
    sample = random_models(np.random.default_rng(0), 40, q, 200)
    monkeypatch.setattr(rlof, "MOST_NUMBERS", 1000)
    expected = sample[sums_for(C, q, sample).argsort()[:5]]
    assert np.array_equal(rlof.lowest_models(C, q, sample, 5), expected)
