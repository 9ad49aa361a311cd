"""Blocks, whole plots and searched designs, against brute force and known optima."""

from itertools import combinations, combinations_with_replacement, product

import numpy as np
import pytest
from scipy.linalg import circulant

from hieranalysis.design.constructions import definitive_screening
from hieranalysis.design.optimal import optimal_layout
from hieranalysis.design.workings.blocking import arranged, random_order
from hieranalysis.design.workings.request import (
    Layout,
    Request,
    as_planned,
    read_variables,
)


def asking(factors, squares=False, **structure):
    return Request(read_variables(factors), squares, **structure)


def factorial(k, levels=(-1, 1)):
    return np.array(list(product(levels, repeat=k)), dtype=float)


def interactions(runs):
    return np.column_stack([a * b for a, b in combinations(runs.T, 2)])


def lost(columns, groups):
    "The R² of each column on the groups, added up."
    centred = columns - columns.mean(axis=0)
    marks = np.eye(groups.max() + 1)[groups]
    fitted = marks @ np.linalg.lstsq(marks, centred, rcond=None)[0]
    return round(float(np.sum((fitted**2).sum(0) / (centred**2).sum(0))), 8)


def arrange(request, runs):
    "The arrangement, once it has passed the checks that every one must."
    layout = arranged(request, Layout("given", runs))
    assert sorted(map(tuple, layout.runs)) == sorted(map(tuple, runs))
    check_structure(request, layout)
    return layout


def check_structure(request, layout):
    assert (layout.blocks is None) == (request.n_blocks == 1)
    assert (layout.plots is None) == (not request.hard)
    if layout.blocks is not None:
        assert layout.blocks[0] == 0 and layout.blocks[-1] == request.n_blocks - 1
        assert set(np.diff(layout.blocks)) <= {0, 1}
    if layout.plots is not None:
        assert layout.plots[0] == 0 and set(np.diff(layout.plots)) <= {0, 1}
        within = np.diff(layout.plots) == 0
        assert not np.diff(layout.runs[:, list(request.hard)], axis=0)[within].any()
        assert layout.blocks is None or not np.diff(layout.blocks)[within].any()
    assert as_planned(request, layout).n_runs == len(layout)


PLACKETT_BURMAN = np.vstack(
    [circulant([1, 1, -1, 1, 1, 1, -1, -1, -1, 1, -1]), -np.ones(11)]
)


def test_nothing_asked_changes_nothing_and_given_blocks_are_kept():
    runs = factorial(3)
    plain = Layout("2^3", runs)
    assert arranged(asking(3), plain) is plain
    by_ab = (runs[:, 0] == runs[:, 1]).astype(int)
    given = Layout("2^3", runs, blocks=by_ab, block_generators=(("X1", "X2"),))
    kept = arranged(asking(3, n_blocks=2), given)
    assert np.array_equal(kept.blocks, kept.runs[:, 0] == kept.runs[:, 1])
    assert kept.all_generators() == ["Block = X1:X2"] and not kept.blocks[:4].any()


@pytest.mark.parametrize(
    "runs",
    [
        PLACKETT_BURMAN[:, :5],
        PLACKETT_BURMAN[:11, :4],
        np.random.default_rng(1).choice([-1.0, 1], (10, 4)),
    ],
)
def test_two_blocks_are_the_best_of_all_splits(runs):
    n = len(runs)
    splits = [np.isin(range(n), c).astype(int) for c in combinations(range(n), n // 2)]
    best = min((lost(runs, s), lost(interactions(runs), s)) for s in splits)
    layout = arrange(asking(runs.shape[1], n_blocks=2), runs)
    terms = [layout.runs, interactions(layout.runs)]
    assert [lost(columns, layout.blocks) for columns in terms] == pytest.approx(best)


# In blocks of s runs, the factors can follow only s - 1 different patterns. Each
# pair that shares a pattern is a confounded interaction.
@pytest.mark.parametrize(
    ("k", "n_blocks", "confounded"), [(4, 2, 0), (4, 4, 1), (5, 4, 0), (5, 8, 2)]
)
def test_blocked_factorials_confound_as_little_as_is_possible(k, n_blocks, confounded):
    layout = arrange(asking(k, n_blocks=n_blocks), factorial(k))
    assert lost(layout.runs, layout.blocks) == 0
    assert lost(interactions(layout.runs), layout.blocks) == confounded


def test_each_block_gets_a_replicate_and_its_share_of_the_centre_runs():
    runs = np.vstack([*[factorial(3)] * 3, np.zeros((4, 3))])
    layout = arrange(asking(3, n_blocks=3), runs)
    assert sorted(np.bincount(layout.blocks)) == [9, 9, 10]
    for block in range(3):
        assert len(np.unique(layout.runs[layout.blocks == block], axis=0)) == 9


@pytest.mark.parametrize(("k", "n_blocks"), [(6, 2), (6, 4), (8, 3), (10, 2)])
def test_a_dsd_keeps_its_mirror_pairs_together(k, n_blocks):
    runs = definitive_screening(k).to_numpy(dtype=float)
    layout = arrange(asking(k, True, n_blocks=n_blocks), runs)
    assert np.ptp(np.bincount(layout.blocks)) <= 2
    for block in range(n_blocks):
        own = layout.runs[layout.blocks == block]
        assert set(map(tuple, own)) == set(map(tuple, -own))


def test_three_labels_are_blocked_as_a_latin_square():
    request = asking({"A": "p,q,r", "B": "s,t,u"}, n_blocks=3)
    layout = arrange(request, factorial(2, (-1, 0, 1)))
    assert np.all(np.sort(layout.runs.reshape(3, 3, 2), axis=1) == [[-1], [0], [1]])


@pytest.mark.parametrize(
    ("k", "n_hard", "n_blocks", "asked", "n_plots"),
    [
        (3, 1, 1, None, 4),
        (4, 1, 1, None, 4),
        (4, 1, 1, 2, 2),
        (4, 1, 1, 8, 8),
        (4, 2, 2, None, 8),
        (4, 3, 2, None, 8),
        (5, 2, 4, None, 8),
    ],
)
def test_plots_are_equal_and_balance_the_easy_factors(
    k, n_hard, n_blocks, asked, n_plots
):
    request = asking(k, n_blocks=n_blocks, hard=tuple(range(n_hard)), n_plots=asked)
    layout = arrange(request, factorial(k))
    assert np.bincount(layout.plots).tolist() == [2**k // n_plots] * n_plots
    assert lost(layout.runs[:, n_hard:], layout.plots) == 0
    assert n_blocks == 1 or lost(layout.runs, layout.blocks) == 0


def test_an_easy_factor_that_cannot_vary_in_a_plot_is_paid_for():
    runs = factorial(4)
    runs = np.column_stack([runs, runs[:, 0] * runs[:, 1]])
    layout = arrange(asking(5, hard=(0, 1)), np.vstack([runs, runs]))
    assert layout.plots.max() + 1 - 4 >= 2
    few = arranged(asking(5, hard=(0, 1), n_blocks=2, n_plots=4), Layout("", runs))
    assert few is None


@pytest.mark.parametrize(
    ("structure", "runs"),
    [
        ({"n_blocks": 5}, factorial(3)),
        ({"n_blocks": 2}, PLACKETT_BURMAN),
        ({"hard": (0, 1, 2)}, factorial(3)),
        ({"hard": (0, 1), "n_plots": 3}, factorial(4)),
        ({"hard": (0,), "n_plots": 12}, factorial(4)),
        ({"hard": (0,), "n_plots": 40}, factorial(4)),
        ({"hard": (0,), "n_plots": 2, "n_blocks": 2}, factorial(4)),
    ],
)
def test_what_cannot_be_arranged_is_refused(structure, runs):
    assert arranged(asking(runs.shape[1], **structure), Layout("", runs)) is None


def test_every_order_that_the_structure_allows_is_equally_likely():
    layout = Layout(
        "", np.zeros((6, 1)), np.array([0, 0, 0, 0, 1, 1]), np.repeat([0, 1, 2], 2)
    )
    rng = np.random.default_rng(0)
    drawn = [random_order(layout, rng) for _ in range(1600)]
    orders, counts = np.unique(drawn, axis=0, return_counts=True)
    assert len(orders) == 2 * 2**3 and np.all(np.abs(counts - 100) < 40)
    assert np.all(orders[:, ::2] // 2 == orders[:, 1::2] // 2)
    assert np.all(orders[:, 4:] >= 4)
    free = Layout("", np.zeros((3, 1)))
    assert len({tuple(random_order(free, rng)) for _ in range(100)}) == 6


def criterion(runs, squares=False, plots=None):
    "The logarithm of the determinant, as the papers write it."
    n = len(runs)
    primary = np.column_stack([np.ones(n), runs, *([runs**2] if squares else [])])
    potential = interactions(runs)
    X = np.hstack([primary, potential])
    V = np.eye(n) if plots is None else np.eye(n) + (plots[:, None] == plots)
    K = np.diag([0] * primary.shape[1] + [4] * potential.shape[1])
    return np.linalg.slogdet(X.T @ np.linalg.solve(V, X) + K)[1]


@pytest.mark.parametrize(("k", "squares", "n"), [(3, False, 6), (2, True, 7)])
def test_the_search_matches_brute_force(k, squares, n):
    points = factorial(k, (-1, 0, 1) if squares else (-1, 1))
    designs = combinations_with_replacement(points, n)
    best = max(criterion(np.array(runs), squares) for runs in designs)
    found = optimal_layout(asking(k, squares), n, effort=0.3)
    assert criterion(found.runs, squares) == pytest.approx(best)


def test_the_split_plot_search_matches_brute_force():
    pairs = list(combinations_with_replacement(product([-1, 1], repeat=2), 2))
    kinds = [[(a, *run) for run in pair] for a in (-1, 1) for pair in pairs]
    plots = np.repeat(range(3), 2)
    designs = combinations_with_replacement(kinds, 3)
    best = max(criterion(np.vstack(design), plots=plots) for design in designs)
    found = optimal_layout(asking(3, hard=(0,), n_plots=3), 6)
    assert criterion(found.runs, plots=found.plots) == pytest.approx(best)


@pytest.mark.parametrize(("k", "n"), [(3, 8), (5, 16)])
def test_the_search_finds_orthogonal_interactions(k, n):
    runs = optimal_layout(asking(k), n).runs
    X = np.column_stack([np.ones(n), runs, interactions(runs)])
    assert np.allclose(X.T @ X, n * np.eye(X.shape[1]))


# The largest determinants of matrices of ±1, by order.
@pytest.mark.parametrize(("n", "largest"), [(5, 48), (6, 160), (7, 576), (12, 12**6)])
def test_saturated_designs_reach_the_largest_determinant(n, largest):
    runs = optimal_layout(asking(n - 1), n, effort=0.5).runs
    X = np.column_stack([np.ones(n), runs])
    assert abs(np.linalg.det(X)) == pytest.approx(largest)


def test_the_search_finds_l9():
    runs = optimal_layout(asking(dict.fromkeys("ABCD", "p,q,r")), 9).runs
    for pair in combinations(range(4), 2):
        assert len(np.unique(runs[:, pair], axis=0)) == 9


def test_the_criterion_prefers_its_own_seven_in_twelve_to_plackett_burman():
    subsets = combinations(range(11), 7)
    orthogonal = max(criterion(PLACKETT_BURMAN[:, subset]) for subset in subsets)
    assert criterion(optimal_layout(asking(7), 12).runs) > orthogonal + 0.01


MIXED = {"M": "a,b,c,d", "Mesh": "1,2,5,10,20", "T": "0:1", "N": "1:2:int", "S": "x,y"}


@pytest.mark.parametrize(
    ("n", "structure"),
    [
        (10, {}),
        (13, {"n_blocks": 3}),
        (21, {"hard": (0,)}),
        (36, {"hard": (1, 4), "n_blocks": 2}),
        (200, {}),
    ],
)
def test_a_mixed_request_uses_every_level_and_repeats_for_a_seed(n, structure):
    request = asking(MIXED, True, **structure)
    layout, again = (optimal_layout(request, n, 3, effort=0.1) for _ in range(2))
    assert np.array_equal(layout.runs, again.runs)
    assert len(layout) == n and layout.searched
    check_structure(request, layout)
    for x, levels in zip(layout.runs.T, request.levels, strict=True):
        assert np.array_equal(np.unique(x), levels)
    x = layout.runs
    labels = x[:, :1] == request.levels[0]
    X = np.column_stack([labels, x[:, 1:], x[:, 1:3] ** 2])
    assert np.linalg.matrix_rank(X) == 10


def test_the_search_refuses_too_few_runs_or_plots():
    assert optimal_layout(asking(MIXED, True), 9) is None
    assert optimal_layout(asking(3, n_blocks=2), 4) is None
    assert optimal_layout(asking({"A": "1,2,3,4,5"}), 4) is None
    assert optimal_layout(asking(MIXED, hard=(0,), n_plots=3), 24) is None
