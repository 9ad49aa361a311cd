"""The broad simulation: ten designs, with truths sparse or dense, hereditary or not."""

from functools import partial
from itertools import product

import numpy as np
import pandas as pd

import hieranalysis as ha
from hieranalysis.effects.terms import candidates


def factorial(k):
    return np.array(list(product([-1, 1], repeat=k)))


def designs():
    """Each design as an experiment with a placeholder response."""
    a, b, c, d = factorial(4).T
    tables = {
        "PB12, 7 factors": ha.load_design("pb12").iloc[:, :7],
        "PB12, 11 factors": ha.load_design("pb12"),
        "2^(9-5)": ha.load_design("fractional_2_9_5"),
        "2^(7-3)": np.column_stack([a, b, c, d, a * b * c, b * c * d, a * c * d]),
        "2^4": factorial(4),
        "2^5 + centre": np.vstack([factorial(5), np.zeros((3, 5))]),
        "L18": ha.load_design("blood_glucose"),
        "ADSD, 17 runs": ha.load_design("adsd_k6_n17"),
        "CCD, 4 factors": np.vstack(
            [factorial(4), 2 * np.eye(4), -2 * np.eye(4), np.zeros((4, 4))]
        ),
        "supersaturated": ha.load_design("epoxy_ssd"),
    }
    return {
        name: ha.Experiment(pd.DataFrame(table), np.arange(len(table)))
        for name, table in tables.items()
    }


def scenarios():
    """Yield (design name, experiment, truth name, sizes name, truth); σ is 1."""
    for name, exp in designs().items():
        pool = candidates(exp)
        crossed = int(any(len(term.parts) > 1 for term in pool.terms))
        bent = int(any(factor.kind == "quantitative" for factor in exp.factors))
        roomy = exp.n_runs > 20
        truths = {
            "main effects": (2, 0, 0, "strong"),
            "sparse, strong": (2 + (not crossed), crossed, bent, "strong"),
            "sparse, weak": (2, 2 * crossed, 0, "weak"),
            "sparse, no heredity": (1, 2 * crossed, bent, "none"),
            "dense, strong": (
                4,
                (2 + 3 * roomy) * crossed,
                bent * (1 + roomy),
                "strong",
            ),
            "dense, weak": (
                min(5, len(exp.factors) - 1),
                (2 + 3 * roomy) * crossed,
                bent,
                "weak",
            ),
            "dense, no heredity": (3, (3 + 2 * roomy) * crossed, bent, "none"),
            "very dense, strong": (
                min(5 + (not crossed), len(exp.factors)),
                (exp.n_runs // 4 - 1) * crossed,
                2 * bent,
                "strong",
            ),
        }
        unit = 1 / np.sqrt(
            exp.n_runs
        )  # the standard error of a coefficient in an orthogonal design
        for truth, counts in truths.items():
            small, large = (
                ha.RandomModel(*counts, 2.5 * unit, 3 * unit),
                ha.RandomModel(*counts, 1, 4),
            )
            yield name, exp, truth, "small", small
            yield name, exp, truth, "large", large
            yield name, exp, truth, "one dominant", partial(one_dominant, small, pool)


def one_dominant(recipe, pool, rng):
    """A model whose first main effect dwarfs the others, as often in practice."""
    model = recipe.draw(pool, rng)
    model[next(iter(model))] *= 6
    return model


def broad_study(methods_for, n_draws, seed=0):
    """One row for each scenario, draw, and method in `methods_for(exp)`."""
    tables = []
    for i, (design, exp, truth, sizes, model) in enumerate(scenarios()):
        study = ha.simulate(
            exp,
            model,
            methods_for(exp),
            n_draws,
            seed=1000 * seed + i,
            n_jobs=-1,
            progress=False,
        )
        tables.append(
            study.draws.reset_index().assign(design=design, truth=truth, sizes=sizes)
        )
    return pd.concat(tables, ignore_index=True)
