"""Whether the intervals hold at settings picked for looking best, and what is lost."""

import warnings
from itertools import combinations, product

import numpy as np
import pandas as pd

import hieranalysis as ha
from hieranalysis.effects.region import design_ball
from tools.bench.common import save

DRAWS = 40
LEVEL = 0.95
# The standard deviation of each active coefficient, as a multiple of the noise.
STRENGTHS = {"flat": 0, "weak": 0.5, "strong": 3}


def designs():
    """By name: the runs, and a model that can be stated for them."""
    cube = np.array(list(product([-1, 1], repeat=3)))
    star = 8**0.25 * np.vstack([np.eye(3), -np.eye(3), np.zeros((3, 3))])
    edges = [run for run in product([-1, 0, 1], repeat=3) if run.count(0) == 1]
    four = np.array(list(product([-1, 1], repeat=4)))
    fraction = np.column_stack([four, four[:, :3].prod(1), four[:, 1:].prod(1)])
    return {
        "Composite, 3 in 17": (np.vstack([cube, star]), "quadratic"),
        "Box-Behnken, 3 in 15": (np.array(edges + [(0, 0, 0)] * 3), "quadratic"),
        "DSD, 6 in 17": (ha.definitive_screening(6, 2).to_numpy(), "main"),
        "Fraction, 6 in 16": (fraction, "main"),
    }


def random_surface(runs, strength, rng):
    """Three active factors, with each of their second-order terms there by a coin's
    toss. A two-level design gets no squares."""
    active = rng.choice(runs.shape[1], 3, replace=False)
    pairs = list(combinations(active, 2))
    if len(np.unique(runs)) > 2:
        pairs += [(j, j) for j in active]
    slopes = strength * rng.normal(size=3)
    bends = strength * rng.normal(size=len(pairs)) * rng.integers(2, size=len(pairs))
    first, second = np.transpose(pairs)
    return lambda x: x[:, active] @ slopes + (x[:, first] * x[:, second]) @ bends


def region_points(exp, rng):
    """Points that fill the region, many of them on its edge."""
    edge = exp.settings.max()
    points = rng.uniform(-1.5, 1.5, (20_000, len(exp.factors))).clip(-1, 1)
    ball = design_ball(exp)
    if ball.factors:
        length = np.linalg.norm(points, axis=1, keepdims=True)
        points *= np.minimum(1, ball.radius / length)
    return edge * points


def outcome(result, surface, points, noise):
    """One recommendation against the truth. Free factors go to their middles."""
    best = ha.optimise(result, "maximise", level=LEVEL)
    names = [factor.name for factor in result.experiment.factors]
    x = best.settings.reindex(names).fillna(0).to_numpy(float)
    true, row = surface(x[None])[0], best.responses.iloc[0]
    unwidened = result.forecast(best.settings, LEVEL).iloc[0] if x.any() else row
    return {
        "advised": len(best.settings) > 0,
        "mean covered": row.low <= true <= row.high,
        "run covered": row.low <= true + noise <= row.high,
        "run, unwidened": unwidened.low <= true + noise <= unwidened.high,
        "width": row.high - row.low,
        "regret": max(surface(points).max() - true, 0),
        "to gain": surface(points).max(),
    }


def study(draws=DRAWS):
    rng = np.random.default_rng(0)
    rows = []
    for design, (runs, model) in designs().items():
        table = pd.DataFrame(runs, columns=list("ABCDEF"[: runs.shape[1]]))
        blank = ha.Experiment(table, rng.normal(size=len(runs)))
        points = region_points(blank, rng)
        for (surface, strength), _ in product(STRENGTHS.items(), range(draws)):
            truth = random_surface(runs, strength, rng)
            exp = blank.with_y(truth(runs) + rng.normal(size=len(runs)))
            results = {"analyze": ha.analyze(exp), "stated": ha.fit(exp, model)}
            noise = rng.normal()
            for name, result in results.items():
                labels = {"result": name, "design": design, "surface": surface}
                rows.append(labels | outcome(result, truth, points, noise))
    return pd.DataFrame(rows)


def main():
    with warnings.catch_warnings(action="ignore"):
        draws = study()
    cells = draws.groupby(["result", "design", "surface"], sort=False).mean()
    save("optimise", cells.reset_index().sort_values("result", kind="stable"))
    advised = draws[draws["advised"]].groupby(["result", "surface"], sort=False)
    pooled = advised[["mean covered", "run covered", "run, unwidened"]].mean()
    pooled.insert(0, "draws", advised.size())
    save("optimise_advised", pooled.reset_index().sort_values("result", kind="stable"))
