"""Paths and random experiments that several test files use."""

import warnings
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.data.factors import order_levels
from hieranalysis.effects.terms import candidates

ROOT = Path(__file__).resolve().parents[1]
TABLES = ROOT / "hieranalysis" / "data" / "tables"
FIELD = ROOT.parent / "shared" / "data" / "field"

needs_field = pytest.mark.skipif(
    not FIELD.is_dir(), reason="the field experiments are not distributed"
)


def field_experiment(name):
    table = pd.read_csv(FIELD / f"{name}.csv")
    return ha.Experiment(table, block="block" if "block" in table else None)


def factorial(k, replicates=1):
    runs = list(product([-1, 1], repeat=k)) * replicates
    return pd.DataFrame(runs, columns=list("ABCDEFGH"[:k]))


def box_behnken():
    edges = [run for run in product([-1, 0, 1], repeat=3) if run.count(0) == 1]
    return pd.DataFrame(edges + [(0, 0, 0)] * 3, columns=list("ABC"))


def mixed_design():
    """Uneven quantitative levels, a qualitative factor and some replicates."""
    full = pd.DataFrame(
        product([10, 12, 20], ["x", "y", "z"], ["low", "high"], [1.5, 2.5]),
        columns=list("TQCD"),
    )
    return pd.concat(
        [full.sample(22, random_state=0), full.sample(3, random_state=0)],
        ignore_index=True,
    )


DESIGNS = {
    "pb12": ha.load_design("pb12").iloc[:, :7],
    "regular": ha.load_design("fractional_2_9_5"),
    "l18": ha.load_design("blood_glucose"),
    "adsd": ha.load_design("adsd_k6_n17"),
    "supersaturated": ha.load_design("epoxy_ssd"),
    "mixed": mixed_design(),
}


def random_table(design, rng):
    """The design with a response of two main effects, two other terms and noise."""
    pool = candidates(ha.Experiment(design, np.arange(len(design))))
    chosen = [
        *rng.choice(design.shape[1], 2, replace=False),
        *rng.choice(len(pool.terms), 2),
    ]
    signal = pool.columns[:, chosen] @ (rng.uniform(1, 4, 4) * [2, -2, 1, -1])
    return design.assign(y=signal + rng.normal(size=len(design)))


def disguised(table, rng):
    """The same experiment with its rows and columns shuffled, other units and
    spellings, and the response upside down."""
    changed = table.sample(frac=1, random_state=rng).sample(
        frac=1, axis=1, random_state=rng
    )
    for name in changed:
        if changed[name].dtype.kind in "if":
            changed[name] = (changed[name] + rng.normal(0, 50)) * 10 ** rng.uniform(
                -4, 4
            )
        else:
            changed[name] = changed[name].str.upper()
    changed["y"] *= -1
    return changed


def relabelled(table, rng):
    """The same experiment with each text column's labels in another order."""
    changed = table.copy()
    for name in table.select_dtypes(exclude="number"):
        labels = order_levels(table[name])
        shift = rng.integers(1, len(labels))
        changed[name] = table[name].map(
            dict(zip(labels, np.roll(labels, shift), strict=True))
        )
    return changed


def same_columns(fit, names, other_names):
    """Whether two lists of terms are one model, if exact aliases count as equal."""
    pool = fit.candidates
    unit = pool.columns / np.linalg.norm(pool.columns, axis=0)
    a, b = (
        unit[:, [pool.position(name) for name in terms]]
        for terms in (names, other_names)
    )
    equal = np.abs(a.T @ b) > 1 - 1e-9
    return equal.any(axis=0).all() and equal.any(axis=1).all()


def codes_of(result):
    """The code of each remark of a result or an experiment."""
    return [remark.code for remark in result.remarks]


def remark_on(result, code):
    """The one remark that has this code."""
    (remark,) = (remark for remark in result.remarks if remark.code == code)
    return remark


def names_of(result, term):
    """Every name that a lead of an analysis may go by."""
    found = result.findings
    return found.alias_sets[found.effects.names.index(term)]


def misadvised(name, **options):
    """One of the experiments in tests/misadvised, read without its warnings."""
    (path,) = (ROOT / "tests" / "misadvised").glob(f"{name}.*")
    with warnings.catch_warnings(action="ignore", category=ha.ExperimentWarning):
        return ha.read_experiment(path, **options)
