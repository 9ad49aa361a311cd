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
# Table 5 of Stallrich and McKibben, for the rows that agree with themselves.
TWO_STAGE_MEASURES = [
    f"{rate} {kind}"
    for kind in ("main", "interaction", "quadratic")
    for rate in ("TPR", "FPR")
]
TWO_STAGE = {
    ("adsd_k6_n17", 3, 2, 2): [1, 0.082, 0.975, 0.035, 0.935, 0.090, 0.53, 7.88],
    ("rlof_k6_n17", 3, 2, 2): [1, 0.093, 0.940, 0.045, 0.885, 0.063, 0.51, 7.76],
    ("adsd_k6_n17", 4, 4, 3): [1, 0.055, 0.655, 0.093, 0.590, 0.200, 0.11, 10.12],
    ("rlof_k6_n17", 4, 4, 3): [1, 0.115, 0.608, 0.102, 0.510, 0.210, 0.01, 9.94],
}


def higarrote_example():
    methods = {
        f"{start} start": partial(ha.higarrote, start=start)
        for start in ("prior", "ridge")
    }
    rates = simulate(
        ha.load_design("pb12"), {"A": 20, "A:B": 10, "A:C": 5}, methods, 100
    ).rates
    save(
        "higarrote_example",
        rates[["TPR main", "TPR interaction", "all found", "size"]].reset_index(),
    )


def lars_example():
    methods = {
        f"{rule} heredity, {step} steps".replace("none", "no"): partial(
            ha.lars, heredity=rule, step=step
        )
        for rule, step in [("none", 2), ("none", 5), ("weak", 2)]
    }
    methods |= {
        "weak heredity, stopping rule": ha.lars,
        "weak heredity, cross-validation": partial(ha.lars, step="cv"),
    }
    rates = simulate(
        ha.load_design("pb12"), {"A": 1, "A:B": 2, "A:C": 2}, methods, 200, sigma=0.25
    ).rates
    save(
        "lars_example",
        rates[["TPR main", "TPR interaction", "exact", "size"]].reset_index(),
    )


def plsvs_table_5():
    methods = {
        "sigma=1, m=1": partial(ha.plsvs, n_components=1, sigma=1),
        "default rule, m=1": partial(ha.plsvs, n_components=1),
        "default rule, m=3": ha.plsvs,
    }
    rows = []
    for case, (truth, printed) in PLSVS_CASES.items():
        rates = simulate(ha.load_design("epoxy_ssd"), truth, methods, 1000).rates
        rows += [(case, "paper", *printed)]
        rows += [
            (case, method, *row)
            for method, row in (
                rates[["exact", "all found", "size"]] * [100, 100, 1]
            ).iterrows()
        ]
    save(
        "plsvs_table_5",
        pd.DataFrame(
            rows, columns=["case", "rule", "true model %", "all found %", "size"]
        ),
    )


def graded_truth(names, count, unit, rng):
    return {
        str(name): unit * (i + 1)
        for i, name in enumerate(rng.choice(names, count, replace=False))
    }


def plsvs_table_3():
    exp, rows = ha.Experiment(ha.load_design("ssd18_mixed"), np.arange(18)), []
    for (count, case), true, found in zip(
        product(range(1, 6), range(1, 4)), PLSVS_TRUE, PLSVS_FOUND, strict=True
    ):
        truth = partial(graded_truth, candidates(exp).names, count, case)
        rates = (
            100
            * simulate(
                exp,
                truth,
                {"": partial(ha.plsvs, sigma=1)},
                1000,
                seed=3 * count + case,
            ).rates.iloc[0]
        )
        rows.append(
            {
                "active": count,
                "case": case,
                "true model %": rates["exact"],
                "paper": true,
            }
            | {"all found %": rates["all found"], "paper's": found}
        )
    save("plsvs_table_3", rows)


def two_stage_table_5():
    rows, measures = [], [*TWO_STAGE_MEASURES, "exact", "size"]
    for (design, *counts), printed in TWO_STAGE.items():
        method = {"here": partial(ha.two_stage, alpha=0.10)}
        rates = simulate(
            ha.load_design(design), ha.RandomModel(*counts), method, 1000, scale="unit"
        ).rates
        for source, values in [
            ("paper", printed),
            ("here", rates.loc["here", measures]),
        ]:
            rows.append([design, ", ".join(map(str, counts)), source, *values])
    save(
        "two_stage_table_5",
        pd.DataFrame(
            rows, columns=["design", "main, interactions, squares", "source", *measures]
        ),
    )


def hardest_two_stage_seconds():
    """The slowest of 30 fits with six active factors and eight or twelve second-order terms in 21 runs."""
    exp, rng, times = (
        ha.Experiment(ha.definitive_screening(8, 2), np.arange(21)),
        np.random.default_rng(0),
        [],
    )
    pool = candidates(exp, scale="unit")
    while len(times) < 30:
        truth = ha.RandomModel(6, 5 + 4 * (len(times) % 2), 3).draw(pool, rng)
        drawn = exp.with_response(
            pool.columns[:, list(map(pool.position, truth))] @ list(truth.values())
            + rng.normal(size=21)
        )
        if len(ha.two_stage(drawn).eligible) == 21:
            times.append(median_seconds(lambda _, drawn=drawn: ha.two_stage(drawn), 1))
    return max(times)


def method_speed():
    epoxy, rng = ha.load_dataset("epoxy_ssd"), np.random.default_rng(0)
    truth = PLSVS_CASES["III"][0]
    responses = epoxy.table[list(truth)].to_numpy() @ list(truth.values()) + rng.normal(
        size=(1000, 14)
    )
    seconds = {}
    for rule in ("none", "weak", "strong"):
        fresh = [ha.load_dataset("blood_glucose") for _ in range(21)]
        seconds[f"LARS path on blood glucose, heredity={rule}"] = median_seconds(
            lambda i, rule=rule, fresh=fresh: ha.lars(fresh[i], rule), 21
        )
    for sigma in (1, None):
        seconds[f"1,000 PLSVS fits of Table 5, case III, sigma={sigma}"] = (
            median_seconds(
                lambda _, sigma=sigma: [
                    ha.plsvs(epoxy.with_response(y), 1, sigma).coef for y in responses
                ],
                3,
            )
        )
    seconds["two-stage with 21 candidates, slowest of 30"] = hardest_two_stage_seconds()
    seconds["Bayesian forward selection on blood glucose"] = median_seconds(
        lambda _: ha.bayes_forward(ha.load_dataset("blood_glucose")), 5
    )
    save("method_speed", {"task": list(seconds), "seconds": list(seconds.values())})


def main():
    for study in (
        method_speed,
        higarrote_example,
        lars_example,
        plsvs_table_5,
        plsvs_table_3,
        two_stage_table_5,
    ):
        study()
