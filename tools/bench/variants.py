"""Score several versions of `analyze` on the same real and simulated experiments."""

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import hieranalysis as ha
from hieranalysis.effects.terms import candidates
from hieranalysis.evidence.forecast import forecast
from hieranalysis.models.workings.new_runs import read_runs
from tools.bench import real
from tools.bench.scenarios import scenarios

SEED = 101  # for these comparisons alone


def simulated(draws):
    """Yield experiments of the broad simulation, each with its true terms."""
    rng = np.random.default_rng(SEED)
    cases = [(exp, recipe) for _, exp, _, _, recipe in scenarios()]
    # A saturated design with many main effects and nothing else is a case of its own.
    pb12 = ha.Experiment(ha.load_design("pb12"), np.arange(12))
    cases += [(pb12, ha.RandomModel(k, smallest=3, spread=0.5)) for k in (5, 6, 7)] * 8
    for exp, recipe in cases:
        pool = candidates(exp)
        for _ in range(draws):
            truth = recipe(rng) if callable(recipe) else recipe.draw(pool, rng)
            columns = pool.columns[:, [pool.position(name) for name in truth]]
            y = columns @ list(truth.values()) + rng.normal(size=exp.n_runs)
            yield exp.with_response(y), set(truth)


def names_of(posterior, model):
    return [posterior.effects.names[effect] for effect in model]


def terms_and_forecasts(versions, case):
    exp = ha.Experiment(case.seen)
    runs = read_runs(exp, case.unseen, set())
    for posterior, terms in versions(exp):
        yield names_of(posterior, terms), forecast(exp, posterior, runs, 0.9)["mean"]


def score_grid(versions, case):
    terms, forecasts = zip(*terms_and_forecasts(versions, case), strict=True)
    return [
        ("grids F1", case.study, *map(case.f1, terms)),
        ("grids R2", case.study, *map(case.r2, forecasts)),
    ]


def score_fraction(versions, case):
    terms, forecasts = zip(*terms_and_forecasts(versions, case), strict=True)
    name = case.experiment
    return [
        ("fractions F1", name, *(real.f1(each, case.truth) for each in terms)),
        ("fractions R2", name, *(real.held_out_r2(case, each) for each in forecasts)),
    ]


def score_labelled(versions, name, exp, label):
    f1 = [
        real.f1(real.as_labelled(names_of(*result), label), label["active"])
        for result in versions(exp)
    ]
    return [("published F1", name, *f1)]


def score_simulated(versions, number, exp, truth):
    f1 = []
    for posterior, terms in versions(exp):
        alias_set, names = posterior.effects.alias_set, posterior.effects.names
        true_sets = {alias_set[names.index(name)] for name in truth}
        f1.append(real.f1(alias_set[terms], true_sets))
    return [("simulated F1", str(number), *f1)]


def score_variants(versions):
    """A row for each measure and study, and a column for each version.

    `versions(exp)` yields a posterior and the chosen effects, the usual ones first.
    """
    labelled = [each for each in real.labelled_experiments() if each[2]["active"]]
    work = [(score_grid, case) for case in real.grid_cases(2, SEED)]
    work += [(score_fraction, case) for case in real.fraction_cases(4, SEED)]
    work += [(score_labelled, *each) for each in labelled]
    every_fourth = list(enumerate(simulated(1)))[::4]
    work += [(score_simulated, i, *each) for i, each in every_fourth]
    results = Parallel(-1)(delayed(score)(versions, *rest) for score, *rest in work)
    rows = [row for result in results for row in result]
    scores = pd.DataFrame(rows).groupby([0, 1]).mean().rename_axis(["measure", "name"])
    return scores.set_axis(range(scores.shape[1]), axis=1)


def gains(scores):
    """Each version's mean scores, and their mean change with its standard error."""
    table = scores.groupby("measure").mean().T
    changes = scores.sub(scores[0], axis=0).groupby("measure")
    error = np.sqrt((changes.sem() ** 2).sum()) / len(changes)
    return table.assign(gain=changes.mean().mean(), error=error)
