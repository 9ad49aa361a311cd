"""Why each constant of `analyze` has its value: move one at a time, and score again."""

from dataclasses import asdict, replace

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import hieranalysis as ha
from hieranalysis.core.constants import BELIEFS, HINT
from hieranalysis.effects.whole_effects import candidate_effects
from hieranalysis.evidence.claims import choose_leads
from hieranalysis.evidence.noise_check import (
    either_p,
    gp_statistic,
    search_statistic,
    with_noise_draws,
)
from hieranalysis.evidence.posterior import find_posterior, weigh_models, with_dense
from hieranalysis.evidence.workings.model_search import WIDTH
from hieranalysis.models.anova import classical_tests
from tools.bench import real
from tools.bench.common import save
from tools.bench.variants import SEED, gains, score_variants, simulated

OF_THE_MODELS = {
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
}
OF_THE_DENSE_PRIOR = {
    "log_importance": (-3.5, -0.5),
    "factor_spread": (2, 4),
    "system_spread": (1, 3),
    "hierarchy": (0.15, 0.6),
}
OF_THE_POSTERIOR = {
    **OF_THE_MODELS,
    **OF_THE_DENSE_PRIOR,
    "dense_chance": (0.4, 0.8),
    "notable_share": (0.005, 0.02),
    "notable_t": (2, 5),
    "boldness": (0.35, 0.55),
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


def under_each_variant(exp):
    """Yield the posterior and the leads. One search serves for all the variants."""
    effects = candidate_effects(exp)
    y = effects.response(exp)
    classical = classical_tests(effects, y)
    usual = find_posterior(effects, y, classical)
    for (name, _), beliefs in variants(OF_THE_POSTERIOR).items():
        posterior = replace(usual, beliefs=beliefs)
        if name in OF_THE_MODELS:
            sparse = weigh_models(effects, y, usual.models, beliefs)
            posterior = replace(posterior, evidence=sparse.evidence, joint=sparse.joint)
        elif name in OF_THE_DENSE_PRIOR:
            posterior = with_dense(posterior)
        yield posterior, choose_leads(posterior, classical)


def posterior_constants():
    scores = score_variants(under_each_variant)
    table = pd.DataFrame(
        list(variants(OF_THE_POSTERIOR)), columns=["constant", "value"]
    )
    save("tuning", table.join(gains(scores)))

    held_out = {}
    for measure, name in scores.drop("simulated F1").index:
        others = scores.drop(name, level="name").groupby("measure").mean()
        held_out[measure, name] = scores.loc[(measure, name), others.mean().idxmax()]
    held_out = pd.Series(held_out).groupby(level=0).mean()
    in_use = scores[0].groupby("measure").mean()
    table = pd.DataFrame({"in use": in_use, "chosen without it": held_out}).dropna()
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
