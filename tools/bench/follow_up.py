"""What four more runs gain in the fractions study, chosen or at random."""

import numpy as np
import pandas as pd

import hieranalysis as ha
from hieranalysis.decisions.workings.rivals import make_jury
from hieranalysis.decisions.workings.run_search import best_runs, make_space
from hieranalysis.effects.whole_effects import candidate_effects
from hieranalysis.evidence.claims import choose_leads
from hieranalysis.evidence.posterior import find_posterior
from hieranalysis.models.anova import classical_tests
from tools.bench import real
from tools.bench.common import median_seconds, save

TUNING_SEED, REPORT_SEED = 201, 202  # no other benchmark uses them
VARIANTS = {
    "100 models, trust 1": (100, 1),
    "100 models, trust 0.5": (100, 0.5),
    "100 models, trust 0.2": (100, 0.2),
    "10 models, trust 1": (10, 1),
    "300 models, trust 0.5": (300, 0.5),
}


def posterior_and_leads(exp):
    """What `analyze` finds, without the noise check, which the leads do not need."""
    effects = candidate_effects(exp)
    y = effects.response(exp)
    classical = classical_tests(effects, y)
    posterior = find_posterior(effects, y, classical)
    return posterior, choose_leads(posterior, classical)


def f1_of(case, posterior, leads):
    return real.f1([posterior.effects.names[lead] for lead in leads], case.truth)


def f1_after(case, settings):
    """The F1 of the leads once these runs are looked up in the whole experiment."""
    known = pd.concat([case.seen, case.unseen])
    factors = sorted(case.real_factors)
    new = pd.DataFrame(settings.astype(int), columns=case.seen.columns[:-1])
    new = new.merge(known[[*factors, "y"]], on=factors, how="left")
    table = pd.concat([case.seen.assign(Block=1), new.assign(Block=2)])
    exp = ha.Experiment(table.reset_index(drop=True), block="Block")
    return f1_of(case, *posterior_and_leads(exp))


def study(draws, seed, variants, n_random, **search):
    """One row for each case, with the F1 before and after each way to follow up."""
    rng, rows = np.random.default_rng(seed), []
    for case in real.fraction_cases(draws, seed):
        exp = ha.Experiment(case.seen)
        posterior, leads = posterior_and_leads(exp)
        space = make_space(exp, 4)
        random = [f1_after(case, runs) for runs in space.draw(n_random, rng)]
        row = {"design": case.design, "before": f1_of(case, posterior, leads)}
        row["random"] = np.mean(random)
        for name, constants in variants.items():
            jury = make_jury(exp, posterior, leads, False, *constants)
            row[name] = f1_after(case, best_runs(jury, space, rng, **search))
        rows.append(row)
    return pd.DataFrame(rows)


def paired(table, name, other):
    gain = table[name] - table[other]
    return {f"over {other}": gain.mean(), f"± ({other})": gain.sem()}


def tune():
    table = study(4, TUNING_SEED, VARIANTS, 2, n_starts=3)
    save(
        "follow_up_constants",
        [
            {"jury": name, "cases": len(table), "F1": table[name].mean()}
            | paired(table, name, "random")
            for name in VARIANTS
        ],
    )


def measure():
    table = study(10, REPORT_SEED, {"chosen": ()}, 2)
    save(
        "follow_up",
        [
            {"design": design, "cases": len(part)}
            | part[["before", "random", "chosen"]].mean().to_dict()
            | paired(part, "chosen", "before")
            | paired(part, "chosen", "random")
            for design, part in [*table.groupby("design"), ("all", table)]
        ],
    )


def time_it():
    design, rng = ha.load_design("pb12"), np.random.default_rng(REPORT_SEED)
    a, b, c = design.to_numpy().T[:3]
    times = []
    for _ in range(5):
        y = 2 * a + 1.5 * b + c + 1.5 * a * b + rng.normal(size=12)
        result = ha.analyze(ha.Experiment(design, y))
        times.append(median_seconds(lambda _, r=result: ha.follow_up(r), 1))
    row = {"factors": 11, "new runs": 4, "median, s": np.median(times)}
    save("follow_up_speed", [row | {"slowest, s": max(times)}])


def main():
    time_it()
    if real.AT_HAND:
        tune()
        measure()
