"""Hard cases for `.clear`: several real effects on a design that can confuse them."""

from functools import partial
from itertools import combinations

import pandas as pd

import hieranalysis as ha
from tools.bench.scenarios import factorial


def strong_heredity(design, n_mains, n_interactions, n_squares, sizes, rng):
    """Random main effects, with interactions and squares among them."""
    mains = sorted(rng.choice(design.columns, n_mains, replace=False))
    pairs = [":".join(pair) for pair in combinations(mains, 2)]
    terms = [
        *mains,
        *rng.permutation(pairs)[:n_interactions],
        *(f"{name}^2" for name in rng.permutation(mains)[:n_squares]),
    ]
    return {str(term): rng.uniform(*sizes) * rng.choice([-1, 1]) for term in terms}


def hard_cases():
    """Each case's design, its counts of mains, interactions and squares, and sizes."""
    pb12, adsd = ha.load_design("pb12"), ha.load_design("adsd_k6_n17")
    large = pd.DataFrame(factorial(6), columns=list("ABCDEF"))
    large = large.assign(G=large.eval("A * B * C * D"), H=large.eval("A * B * E * F"))
    twice = pd.concat([pb12, pb12], ignore_index=True)
    return {
        "PB12, 2 + 1": (pb12, 2, 1, 0, (2.5, 4.5)),
        "PB12, 6": (pb12, 6, 0, 0, (3, 4)),
        "PB12 twice, 6": (twice, 6, 0, 0, (3, 4)),
        "ADSD, 3 + 2 + 2": (adsd, 3, 2, 2, (2.5, 4.5)),
        "ADSD, 4 + 4 + 3": (adsd, 4, 4, 3, (2.5, 4.5)),
        "L18, 4 + 2": (ha.load_design("blood_glucose"), 4, 2, 0, (2.5, 4.5)),
        "2^(9-5), 4 + 2": (ha.load_design("fractional_2_9_5"), 4, 2, 0, (1, 4)),
        "2^(8-2), 8 + 20": (large, 8, 20, 0, (1, 3)),
    }


def clear_terms(exp):
    return ha.analyze(exp).clear


def claims(case, n_draws, seed, n_jobs=None):
    """The share of draws with a false clear term, and the share of real terms clear."""
    design, n_mains, n_interactions, n_squares, _ = case
    truth = partial(strong_heredity, *case)
    options = {"seed": seed, "scale": "unit", "n_jobs": n_jobs, "progress": False}
    draws = ha.simulate(design, truth, [clear_terms], n_draws, **options).draws
    n_real = n_mains + n_interactions + n_squares
    hits = draws["F1"] * (draws["size"] + n_real) / 2
    return draws["any false"].mean(), hits.mean() / n_real
