"""The papers' simulation tables at full size, and the speed of the other methods."""

from functools import partial
from itertools import product

import numpy as np
import pandas as pd

import hieranalysis as ha
from hieranalysis.effects.terms import candidates
from tools.bench.common import median_seconds, save

simulate = partial(ha.simulate, aliases_equal=False, n_jobs=-1, progress=False)

PLSVS_CASES = {
    "I": ({"X1": 10}, (61, 100, 1.5)),
    "II": ({"X1": -15, "X5": 8, "X9": -2}, (76.4, 97.7, 3.3)),
    "III": ({"X1": -15, "X5": 12, "X9": -8, "X13": 6, "X18": -2}, (73.6, 95, 5.2)),
}
# Table 3 of Zhang, Zhang and Liu, by number of active effects and then by case.
PLSVS_TRUE = [60, 59, 60, 48, 50, 54, 40, 48, 50, 33, 47, 54, 32, 49, 58]
PLSVS_FOUND = [97, 100, 100, 93, 100, 100, 91, 97, 97, 85, 92, 92, 75, 83, 84]


def higarrote_example():
    methods = {
        f"{start} start": partial(ha.higarrote, start=start)
        for start in ("prior", "ridge")
    }
    truth = {"A": 20, "A:B": 10, "A:C": 5}
    rates = simulate(ha.load_design("pb12"), truth, methods, 100).rates
    measures = ["TPR main", "TPR interaction", "all found", "size"]
    save("higarrote_example", rates[measures].reset_index())


def lars_example():
    methods = {
        "no heredity, 2 steps": partial(ha.lars, heredity="none", step=2),
        "no heredity, 5 steps": partial(ha.lars, heredity="none", step=5),
        "weak heredity, 2 steps": partial(ha.lars, heredity="weak", step=2),
        "weak heredity, stopping rule": ha.lars,
        "weak heredity, cross-validation": partial(ha.lars, step="cv"),
    }
    truth = {"A": 1, "A:B": 2, "A:C": 2}
    rates = simulate(ha.load_design("pb12"), truth, methods, 200, sigma=0.25).rates
    measures = ["TPR main", "TPR interaction", "exact", "size"]
    save("lars_example", rates[measures].reset_index())


def plsvs_table_5():
    methods = {
        "sigma=1, m=1": partial(ha.plsvs, n_components=1, sigma=1),
        "default rule, m=1": partial(ha.plsvs, n_components=1),
        "default rule, m=3": ha.plsvs,
    }
    rows = []
    for case, (truth, printed) in PLSVS_CASES.items():
        rates = simulate(ha.load_design("epoxy_ssd"), truth, methods, 1000).rates
        rows.append((case, "paper", *printed))
        for method, row in rates.iterrows():
            percentages = 100 * row[["exact", "all found"]]
            rows.append((case, method, *percentages, row["size"]))
    columns = ["case", "rule", "true model %", "all found %", "size"]
    save("plsvs_table_5", pd.DataFrame(rows, columns=columns))


def graded_truth(names, count, unit, rng):
    """`count` random terms, of sizes `unit`, twice that, and so on."""
    chosen = rng.choice(names, count, replace=False)
    return {str(name): unit * (i + 1) for i, name in enumerate(chosen)}


def plsvs_table_3():
    exp = ha.Experiment(ha.load_design("ssd18_mixed"), np.arange(18))
    method = {"here": partial(ha.plsvs, sigma=1)}
    cases = product(range(1, 6), range(1, 4))
    rows = []
    for (count, case), true, found in zip(cases, PLSVS_TRUE, PLSVS_FOUND, strict=True):
        truth = partial(graded_truth, candidates(exp).names, count, case)
        rates = simulate(exp, truth, method, 1000, seed=3 * count + case).rates
        rows.append(
            {
                "active": count,
                "case": case,
                "true model %": 100 * rates.loc["here", "exact"],
                "paper": true,
                "all found %": 100 * rates.loc["here", "all found"],
                "paper's": found,
            }
        )
    save("plsvs_table_3", rows)


def hardest_two_stage_seconds():
    """The slowest of 30 fits with six active factors in 21 runs.

    Eight second-order terms are active in half of them, and twelve in the rest.
    """
    exp = ha.Experiment(ha.definitive_screening(8, 2), np.arange(21))
    pool = candidates(exp, scale="unit")
    rng = np.random.default_rng(0)
    times = []
    while len(times) < 30:
        n_interactions = 9 if len(times) % 2 else 5
        truth = ha.RandomModel(6, n_interactions, 3).draw(pool, rng)
        columns = pool.columns[:, [pool.position(name) for name in truth]]
        drawn = exp.with_response(columns @ list(truth.values()) + rng.normal(size=21))
        if len(ha.two_stage(drawn).eligible) == 21:
            times.append(median_seconds(lambda _, drawn=drawn: ha.two_stage(drawn), 1))
    return max(times)


def lars_seconds(rule):
    """One path on blood glucose, with nothing cached."""
    fresh = [ha.load_dataset("blood_glucose") for _ in range(21)]
    return median_seconds(lambda i: ha.lars(fresh[i], rule), 21)


def plsvs_seconds(sigma):
    """A thousand fits of the hardest case of Table 5."""
    epoxy = ha.load_dataset("epoxy_ssd")
    truth = PLSVS_CASES["III"][0]
    signal = epoxy.table[list(truth)].to_numpy() @ list(truth.values())
    responses = signal + np.random.default_rng(0).normal(size=(1000, 14))

    def fit_all(_):
        return [ha.plsvs(epoxy.with_response(y), 1, sigma).coef for y in responses]

    return median_seconds(fit_all, 3)


def method_speed():
    seconds = {}
    for rule in ("none", "weak", "strong"):
        seconds[f"LARS path on blood glucose, heredity={rule}"] = lars_seconds(rule)
    for sigma in (1, None):
        task = f"1,000 PLSVS fits of Table 5, case III, sigma={sigma}"
        seconds[task] = plsvs_seconds(sigma)
    seconds["two-stage with 21 candidates, slowest of 30"] = hardest_two_stage_seconds()
    seconds["Bayesian forward selection on blood glucose"] = median_seconds(
        lambda _: ha.bayes_forward(ha.load_dataset("blood_glucose")), 5
    )
    save("method_speed", {"task": list(seconds), "seconds": list(seconds.values())})


def main():
    method_speed()
    higarrote_example()
    lars_example()
    plsvs_table_5()
    plsvs_table_3()
