"""Why each constant of `analyze` has its value: move one at a time, and score again."""

from dataclasses import asdict, replace

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import hieranalysis as ha
from hieranalysis.effects.terms import candidates
from hieranalysis.effects.whole_effects import candidate_effects
from hieranalysis.evidence.claims import choose_leads
from hieranalysis.evidence.forecast import forecast
from hieranalysis.evidence.model_prior import BELIEFS
from hieranalysis.evidence.noise_check import (
    HINT,
    either_p,
    gp_statistic,
    search_statistic,
    with_noise_draws,
)
from hieranalysis.evidence.posterior import find_posterior, weigh_models
from hieranalysis.evidence.workings.model_search import WIDTH
from hieranalysis.models.anova import classical_tests
from hieranalysis.models.workings.new_runs import read_runs
from tools.bench import real
from tools.bench.common import save
from tools.bench.scenarios import scenarios

SEED = 101  # no other benchmark uses it
OF_THE_POSTERIOR = {
    "main_chance": (0.35, 0.55),
    "main_firmness": (8, 120),
    "additive": (0.001, 0.3),
    "orphan": (0.01, 0.15),
    "higher": (0.05, 0.8),
    "firmness": (2, 16),
    "typical_size": (1, 4),
    "tail": (1, 6),
    "shrinkage": (0.35, 1),
    "dominance": (1, 8),
    "trust": (0.4, 1),
}
OF_THE_NOISE_CHECK = {
    "lawless": (0.001, 1),
    "correlation": (0.01, 0.6),
    "nugget": (0.005, 0.5),
}
assert {*OF_THE_POSTERIOR, *OF_THE_NOISE_CHECK} == set(asdict(BELIEFS))


def variants(grid):
    """The beliefs in use, and then each with one constant moved."""
    moved = {
        (name, value): replace(BELIEFS, **{name: value})
        for name, values in grid.items()
        for value in values
    }
    return {("in use", np.nan): BELIEFS, **moved}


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


def under_each_variant(exp):
    """Yield the posterior and the leads. One search serves for all the variants."""
    effects = candidate_effects(exp)
    y = effects.response(exp)
    classical = classical_tests(effects, y)
    models = find_posterior(effects, y, classical).models
    for beliefs in variants(OF_THE_POSTERIOR).values():
        posterior = weigh_models(effects, y, models, beliefs)
        yield posterior, choose_leads(posterior, classical)


def names_of(posterior, model):
    return [posterior.effects.names[effect] for effect in model]


def score_fraction(case):
    exp = ha.Experiment(case.seen)
    runs = read_runs(exp, case.unseen, set())
    f1, r2 = [], []
    for posterior, leads in under_each_variant(exp):
        f1.append(real.f1(names_of(posterior, leads), case.truth))
        predicted = forecast(exp, posterior, runs, 0.9)["mean"]
        r2.append(real.held_out_r2(case, predicted))
    return [
        ("fractions F1", case.experiment, *f1),
        ("fractions R2", case.experiment, *r2),
    ]


def score_labelled(name, exp, label):
    f1 = [
        real.f1(real.as_labelled(names_of(*result), label), label["active"])
        for result in under_each_variant(exp)
    ]
    return [("published F1", name, *f1)]


def score_simulated(number, exp, truth):
    f1 = []
    for posterior, leads in under_each_variant(exp):
        alias_set, names = posterior.effects.alias_set, posterior.effects.names
        true_sets = {alias_set[names.index(name)] for name in truth}
        f1.append(real.f1(alias_set[leads], true_sets))
    return [("simulated F1", str(number), *f1)]


def posterior_constants():
    labelled = [each for each in real.labelled_experiments() if each[2]["active"]]
    jobs = [delayed(score_fraction)(case) for case in real.fraction_cases(20, SEED)]
    jobs += [delayed(score_labelled)(*each) for each in labelled]
    jobs += [delayed(score_simulated)(i, *each) for i, each in enumerate(simulated(2))]
    rows = [row for result in Parallel(-1)(jobs) for row in result]
    # One row for each measure and experiment, and one column for each variant.
    scores = pd.DataFrame(rows).groupby([0, 1]).mean().rename_axis(["measure", "name"])
    scores.columns = range(scores.shape[1])

    means = scores.groupby("measure").mean()
    changes = scores.sub(scores[0], axis=0).groupby("measure")
    table = pd.DataFrame(
        list(variants(OF_THE_POSTERIOR)), columns=["constant", "value"]
    )
    table = table.join(means.T)
    table["gain"] = changes.mean().mean()
    table["error"] = np.sqrt((changes.sem() ** 2).sum()) / len(means)
    save("tuning", table)

    held_out = {}
    for measure, name in scores.drop("simulated F1").index:
        others = scores.drop(name, level="name").groupby("measure").mean()
        held_out[measure, name] = scores.loc[(measure, name), others.mean().idxmax()]
    held_out = pd.Series(held_out).groupby(level=0).mean()
    table = pd.DataFrame({"in use": means[0], "chosen without it": held_out}).dropna()
    save("tuning_held_out", table.rename_axis("measure").reset_index())


def detected(exp):
    effects = candidate_effects(exp)
    Y = with_noise_draws(exp, effects, 99, SEED)
    searches, found = {}, []
    for beliefs in variants(OF_THE_NOISE_CHECK).values():
        if beliefs.lawless not in searches:
            searches[beliefs.lawless] = search_statistic(effects, Y, beliefs)
        gp = gp_statistic(exp, effects, Y, beliefs)
        found.append(either_p(searches[beliefs.lawless], gp)[0] <= HINT)
    return found


def noise_check_constants():
    experiments = [exp for exp, _ in simulated(2)]
    experiments += [ha.Experiment(case.seen) for case in real.fraction_cases(20, SEED)]
    found = pd.DataFrame(Parallel(-1)(map(delayed(detected), experiments)), dtype=float)
    table = pd.DataFrame(
        list(variants(OF_THE_NOISE_CHECK)), columns=["constant", "value"]
    )
    changes = found.sub(found[0], axis=0)
    table = table.assign(
        detected=found.mean(), gain=changes.mean(), error=changes.sem()
    )
    save("tuning_noise_check", table)


def against_a_wide_search(exp, widths):
    effects = candidate_effects(exp)
    y = effects.response(exp)
    classical = classical_tests(effects, y)
    *narrower, widest = [find_posterior(effects, y, classical, width=w) for w in widths]
    return [np.abs(each.support - widest.support).max() for each in narrower]


def search_width():
    widths = [WIDTH // 10, WIDTH // 3, WIDTH, 5 * WIDTH]
    jobs = [delayed(against_a_wide_search)(exp, widths) for exp, _ in simulated(1)]
    errors = pd.DataFrame(Parallel(-1)(jobs))
    table = {"width": widths[:-1], "mean": errors.mean(), "95%": errors.quantile(0.95)}
    save("tuning_width", table)


def main():
    if real.AT_HAND:
        posterior_constants()
        noise_check_constants()
    search_width()
