"""Seeded properties that every method must have, on every kind of design."""

from functools import partial

import numpy as np
import pytest

import hieranalysis as ha
from tests.support import DESIGNS, disguised, random_table, same_columns

METHODS = {
    "higarrote": (ha.higarrote, list(DESIGNS)),
    "higarrote-strong": (partial(ha.higarrote, heredity="strong"), list(DESIGNS)),
    "lars": (ha.lars, list(DESIGNS)),
    "lars-strong": (partial(ha.lars, heredity="strong"), list(DESIGNS)),
    "lars-cv": (partial(ha.lars, heredity="none", step="cv"), ["adsd", "mixed"]),
    "bayes_forward": (ha.bayes_forward, ["pb12", "regular", "l18", "adsd", "mixed"]),
    "bayes_forward-diagonal": (
        partial(ha.bayes_forward, covariance="diagonal"),
        ["l18"],
    ),
    "plsvs": (ha.plsvs, list(DESIGNS)),
    "two_stage": (ha.two_stage, ["adsd", "mixed"]),
    "two_stage-guided": (
        partial(ha.two_stage, heredity="weak", search="guided"),
        ["adsd"],
    ),
    "lenth": (ha.lenth, ["regular", "pb12", "l18"]),
}
CASES = [
    (method, design) for method, (_, designs) in METHODS.items() for design in designs
]
HEREDITARY = [
    (method, design)
    for method, design in CASES
    if method in ("higarrote", "lars", "two_stage")
]


@pytest.mark.parametrize(("method", "design"), CASES)
def test_order_and_units_do_not_matter(method, design):
    run, rng = METHODS[method][0], np.random.default_rng(1)
    for _ in range(6):
        table = random_table(DESIGNS[design], rng)
        fit, again = (
            run(ha.Experiment(table)),
            run(ha.Experiment(disguised(table, rng))),
        )
        assert same_columns(fit, fit.coef.index, again.coef.index), (fit, again)
        assert again.r2 == pytest.approx(fit.r2, abs=1e-8)


@pytest.mark.parametrize("method", METHODS)
def test_block_shifts_do_not_matter(method):
    run, designs = METHODS[method]
    rng = np.random.default_rng(2)
    table = random_table(DESIGNS[designs[0]], rng)
    # Blocks on a factor's column keep an orthogonal design orthogonal.
    block = table.columns[-2]
    fit = run(ha.Experiment(table, block=block))
    shifted = run(
        ha.Experiment(
            table.assign(y=table.y + 500 * (table[block] == table[block].max())),
            block=block,
        )
    )
    assert list(shifted.coef.index) == list(fit.coef.index)
    assert np.allclose(shifted.coef, fit.coef, atol=1e-4)


def parents(name, by_degree):
    """The parents of a term, worked out from its name alone."""
    parts = name.split(":")
    found = []
    for i, part in enumerate(parts):
        lowered = (
            [part.removesuffix("^2")]
            if part.endswith("^2") and (by_degree or len(parts) == 1)
            else []
        )
        found.append(":".join(parts[:i] + lowered + parts[i + 1 :]))
    return [parent for parent in found if parent]


@pytest.mark.parametrize("heredity", ["weak", "strong"])
@pytest.mark.parametrize(("method", "design"), HEREDITARY)
def test_heredity_holds(method, design, heredity):
    rng = np.random.default_rng(3)
    for draw in range(6):
        table = random_table(DESIGNS[design], rng)
        exp = ha.Experiment(
            table if draw else table.assign(y=rng.normal(size=len(table)))
        )
        fit = METHODS[method][0](exp, heredity=heredity)
        for name in fit.coef.index:
            present = [
                parent in fit.coef
                for parent in parents(name, by_degree=method == "lars")
            ]
            assert not present or (all if heredity == "strong" else any)(present), (
                name,
                fit,
            )


@pytest.mark.parametrize("method", METHODS)
def test_predictions_agree_with_the_coefficients(method):
    run, designs = METHODS[method]
    table = random_table(DESIGNS[designs[0]], np.random.default_rng(4))
    table["y"] += 50 * (table.iloc[:, 0] - table.iloc[:, 0].mean())
    fit = run(ha.Experiment(table))
    columns = fit.candidates.columns[
        :, [fit.candidates.position(name) for name in fit.coef.index]
    ]
    assert len(fit.coef) and np.allclose(
        fit.predict(table), table.y.mean() + columns @ fit.coef
    )
    assert fit.coef.abs().round(9).is_monotonic_decreasing
    assert all(name in fit.summary() for name in fit.coef.index)
