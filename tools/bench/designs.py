"""Our designs beside the paper's and the ADSDs, and the speed of the exchange."""

import time
from functools import partial

import numpy as np
import pandas as pd

import hieranalysis as ha
from hieranalysis.design.criteria import Criterion, eci_of
from hieranalysis.design.exchange import exchange, plain_exchange, random_starts
from tools.bench.common import median_seconds, save

# Factors, runs, model and alpha; the rivals; the smallest effect; and the true
# models as (main, interactions, squares).
CASES = [
    (
        (5, 12, "interactions", 0.10),
        {"paper": "reactor_eci", "EDMA": "reactor_edma"},
        2.5,
        [(2, 1, 0), (3, 2, 0)],
    ),
    (
        (6, 17, "quadratic", 0.10),
        {"paper": "rlof_k6_n17", "ADSD": "adsd_k6_n17"},
        2.5,
        [(3, 2, 2), (4, 4, 3)],
    ),
    (
        (7, 24, "quadratic", 0.05),
        {"paper": "rlof_k7_n24", "ADSD": "adsd_k7_n24"},
        1.5,
        [(3, 2, 2), (5, 4, 3)],
    ),
]


def timed_searches(size):
    """The design for the default seed, and a row about five seeds."""
    found, seconds = [], []
    for seed in range(5):
        began = time.perf_counter()
        found.append(ha.search_design(*size, seed=seed, progress=False))
        seconds.append(time.perf_counter() - began)
    values = [search.rlof for search in found]
    row = {
        "rLOF, seed 0": values[0],
        "lowest": min(values),
        "highest": max(values),
        "largest ECI": max(search.eci for search in found),
    }
    return found[0].design, row | {"slowest, seconds": max(seconds)}


def exchange_speed(k, n, model, alpha):
    rng = np.random.default_rng(0)
    for r, lack in [(2, 0), (0, 1)]:
        criterion = Criterion(np.full(k, model == "quadratic"), alpha, lack_of_fit=lack)
        free, copies = random_starts(rng, criterion, n, r, 200)
        plain = median_seconds(
            lambda i, c=criterion, f=free, r=copies: plain_exchange(c, f[i], r[i]), 9
        )
        began = time.perf_counter()
        designs = exchange(criterion, free, copies)[-1]
        fast = (time.perf_counter() - began) / len(free)
        yield {
            "replicates": r,
            "lack of fit": lack,
            "plain, ms": 1000 * plain,
            "ours, ms": 1000 * fast,
            "ratio": plain / fast,
            "% below 1": 100 * np.mean(eci_of(criterion, designs) < 1),
        }


def main():
    searches, criteria, recovery, speeds = [], [], [], []
    for size, rivals, smallest, truths in CASES:
        label = {"factors, runs": f"{size[0]}, {size[1]}"}
        ours, row = timed_searches(size)
        searches.append(label | row)
        designs = {name: ha.load_design(table) for name, table in rivals.items()} | {
            "ours": ours
        }
        if size[2] == "quadratic":
            rank = ha.evaluate_design(designs["paper"]).second_order_rank
            designs[f"ours, min_rank={rank}"] = ha.search_design(
                *size, min_rank=rank, progress=False
            ).design
        table = ha.compare_designs(designs, *size[2:])[
            ["ECI", "rLOF", "second-order rank", "pure error df", "lack of fit df"]
        ]
        criteria += [label | row for row in table.reset_index().to_dict("records")]
        for counts in truths:
            for name, design in designs.items():
                truth, method = (
                    ha.RandomModel(*counts, smallest=smallest),
                    {"": partial(ha.two_stage, alpha=size[3])},
                )
                study = ha.simulate(
                    design,
                    truth,
                    method,
                    1000,
                    model="quadratic",
                    scale="unit",
                    aliases_equal=False,
                    n_jobs=-1,
                    progress=False,
                )
                rates = (
                    study.rates.iloc[0]
                    .reindex(
                        ["TPR main", "TPR interaction", "TPR quadratic", "exact", "F1"]
                    )
                    .to_dict()
                )
                recovery.append(
                    label
                    | {"truth": ", ".join(map(str, counts)), "design": name}
                    | rates
                )
        speeds += [label | row for row in exchange_speed(*size)]
    for name, rows in [
        ("design_search", searches),
        ("design_criteria", criteria),
        ("design_recovery", recovery),
        ("exchange_speed", speeds),
    ]:
        save(name, pd.DataFrame(rows))
