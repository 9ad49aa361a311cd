"""What each hand-made rule of `analyze` earns: switch it off, and score again."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import hieranalysis as ha
from hieranalysis.effects.terms import candidates
from hieranalysis.evidence import claims, model_prior, posterior
from hieranalysis.evidence.workings import model_search
from hieranalysis.evidence.workings.findings import Findings, Options, examine_as_given
from hieranalysis.models.anova import Classical
from tools.bench import real
from tools.bench.common import save
from tools.bench.false_claims import hard_cases, strong_heredity
from tools.bench.variants import SEED, gains, score_variants


def chosen_again(found):
    return replace(found, leads=claims.choose_leads(found.posterior, found.classical))


def searched_again(found):
    """`found` after a new search. The dense account does not depend on that."""
    old = found.posterior
    with patch.object(posterior, "with_dense", lambda new: new):
        new = posterior.find_posterior(old.effects, old.y, found.classical)
    return chosen_again(replace(found, posterior=replace(new, dense=old.dense)))


def one_pattern(*given):
    return model_prior.size_patterns(*given)[:1]


def one_lane(scores, _, count):
    return model_search.best_of(scores, count)


# For each rule: what stands in for it, and the step that must then be done again.
RULES = {
    "proven effects are in every model": (
        patch.object(posterior, "proven_effects", lambda *_: []),
        searched_again,
    ),
    "a factor may be dominant": (
        patch.object(posterior, "size_patterns", one_pattern),
        searched_again,
    ),
    "the search has a second lane": (
        patch.object(model_search, "best_in_two_lanes", one_lane),
        searched_again,
    ),
    "significant effects are leads": (
        patch.object(Classical, "significant", Classical.proven),
        chosen_again,
    ),
    "leads are pruned": (
        patch.object(claims, "without_inactive", lambda *given: given[-1]),
        chosen_again,
    ),
    "the data must show something": (
        patch.object(Findings, "shows_something", True),
        replace,
    ),
    "the leads must explain it": (
        patch.object(Findings, "leads_explain_it", True),
        replace,
    ),
}


def without_each_rule(exp):
    """Yield the posterior, the active effects and the clear ones."""
    usual = examine_as_given(exp, Options())
    yield usual.posterior, usual.active, usual.clear
    for switch, step in RULES.values():
        with switch:
            found = step(usual)
            verdict = found.posterior, found.active, found.clear
        yield verdict


def active_without_each_rule(exp):
    return [verdict[:2] for verdict in without_each_rule(exp)]


def mistakes(exp, truth):
    """Whether each version calls a false term active, and whether clear."""
    rows = []
    for found, *verdicts in without_each_rule(exp):
        effects, alias_set = found.effects, found.effects.alias_set
        true_sets = {alias_set[effects.owner[effects.pool.position(t)]] for t in truth}
        rows.append([not true_sets.issuperset(alias_set[each]) for each in verdicts])
    return rows


def mistake_rates(draws):
    """The percentages on pure noise and on the hard cases of at most 24 runs."""
    rng = np.random.default_rng(SEED)
    noise, hard = [], []
    for case in [case for case in hard_cases().values() if len(case[0]) <= 24] * draws:
        design = case[0]
        exp = ha.Experiment(design, rng.normal(size=len(design)))
        truth = strong_heredity(*case, rng)
        pool = candidates(exp, scale="unit")
        columns = pool.columns[:, [pool.position(name) for name in truth]]
        noise.append((exp, []))
        hard.append((exp.with_response(exp.y + columns @ [*truth.values()]), truth))
    on_noise, on_hard = (
        100 * np.mean(Parallel(-1)(delayed(mistakes)(*each) for each in work), axis=0)
        for work in (noise, hard)
    )
    return {"active on noise %": on_noise[:, 0], "false claim %": on_hard[:, 1]}


def main():
    if real.AT_HAND:
        table = pd.DataFrame({"without the rule that": ["(all in use)", *RULES]})
        table = table.join(gains(score_variants(active_without_each_rule)))
        save("rules", table.assign(**mistake_rates(12)))
