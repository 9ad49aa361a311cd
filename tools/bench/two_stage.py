"""The simulations of Stallrich and McKibben (2024), beside the figures that they print.

`methods/two_stage_studies` describes each study, and runs a small version of it.
"""

from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd

import hieranalysis as ha
from tools.bench.common import save

simulate = partial(
    ha.simulate, scale="unit", aliases_equal=False, n_jobs=-1, progress=False
)

DRAWS = 1000
PAPER_DRAWS = 100
LAST_DIGIT = 0.0005  # the paper rounds its rates to three decimals
MAIN = ["TPR main", "FPR main", "exact main"]
INTERACTION = ["TPR interaction", "FPR interaction"]
QUADRATIC = ["TPR quadratic", "FPR quadratic"]
MEASURES = [*MAIN, *INTERACTION, *QUADRATIC, "exact", "size"]
COUNTS = "main, 2FI, squares"
NAN = np.nan  # the paper prints 0 for the true positive rate of no terms

# By the coefficient of the third interaction. Table 3 has no squares.
TABLE_3 = {
    ("Sim Reactor", 0): [0.817, 0.110, 0.40, 0.675, 0.044, 0.26, 4.37],
    ("Sim Reactor 2", 10): [0.817, 0.110, 0.40, 0.635, 0.091, 0.40, 4.67],
}
# By design, and by the numbers of active main effects, interactions and squares.
TABLE_5 = {
    "adsd_k6_n17": {
        (2, 1, 0): [1, 0.088, 0.77, 1, 0.021, NAN, 0.115, 0.46, 4.33],
        (2, 0, 1): [1, 0.088, 0.77, NAN, 0.020, 0.980, 0.086, 0.58, 5.05],
        (3, 2, 2): [1, 0.082, 0.82, 0.975, 0.035, 0.935, 0.090, 0.53, 7.88],
        (4, 4, 3): [1, 0.055, 0.90, 0.655, 0.093, 0.590, 0.200, 0.11, 10.12],
    },
    "rlof_k6_n17": {
        (2, 1, 0): [1, 0.100, 0.82, 0.980, 0.029, NAN, 0.096, 0.50, 4.37],
        (2, 0, 1): [1, 0.100, 0.82, NAN, 0.023, 0.970, 0.064, 0.69, 5.03],
        (3, 2, 2): [1, 0.093, 0.84, 0.940, 0.045, 0.885, 0.063, 0.51, 7.76],
        (4, 4, 3): [1, 0.115, 0.82, 0.608, 0.102, 0.510, 0.210, 0.01, 9.94],
    },
}
TABLE_7 = {
    "adsd_k7_n24": {
        (3, 1, 1): [1, 0.038, 0.88, 1, 0.026, 0.980, 0.068, 0.45, 6.05],
        (3, 2, 2): [1, 0.038, 0.88, 0.995, 0.019, 0.955, 0.044, 0.57, 7.64],
        (3, 3, 3): [1, 0.038, 0.88, 1, 0.010, 0.953, 0.010, 0.82, 9.23],
        (5, 3, 1): [1, 0.065, 0.89, 0.983, 0.053, 0.890, 0.077, 0.31, 10.39],
        (5, 4, 3): [1, 0.065, 0.89, 0.753, 0.109, 0.537, 0.155, 0.13, 12.23],
    },
    "rlof_k7_n24": {
        (3, 1, 1): [1, 0.033, 0.90, 1, 0.021, 0.990, 0.078, 0.45, 6.01],
        (3, 2, 2): [0.997, 0.028, 0.91, 0.995, 0.011, 0.980, 0.044, 0.67, 7.47],
        (3, 3, 3): [0.987, 0.028, 0.87, 0.947, 0.004, 0.947, 0.005, 0.79, 8.85],
        (5, 3, 1): [0.994, 0.045, 0.91, 0.940, 0.055, 0.920, 0.100, 0.32, 10.39],
        (5, 4, 3): [0.994, 0.050, 0.88, 0.760, 0.102, 0.700, 0.125, 0.21, 12.45],
    },
}
# Table 9: factors, active terms, and our draws. A draw of case 4 takes a second.
TABLE_9 = {
    1: (6, (4, 2, 1), DRAWS),
    2: (6, (4, 4, 3), DRAWS),
    3: (8, (6, 3, 2), 400),
    4: (8, (6, 5, 3), 100),
}
SEARCHES = {
    "guided, half": partial(ha.two_stage, search="guided"),
    "guided, full": partial(ha.two_stage, search="guided", max_size="full"),
    "all subsets": ha.two_stage,
}
# The only rates of Figure 4 that the text gives, all of them for finding squares.
FIGURE_4 = {
    (1, "guided, half"): 0.840,
    (1, "guided, full"): 0.840,
    (1, "all subsets"): 0.928,
    (3, "all subsets"): 0.522,
}


def our_row(draws, printed):
    """Our means, and their largest gap from the paper's, in errors of a difference."""
    draws = draws[printed.index]
    error = draws.std() * np.sqrt(1 / len(draws) + 1 / PAPER_DRAWS) + LAST_DIGIT
    gaps = (draws.mean() - printed).abs() / error
    return {**draws.mean(), "gap": round(gaps.max(), 1), "in": gaps.idxmax()}


def reactor_truth(third, rng):
    """The model of the full reactor experiment, on three factors taken at random."""
    a, b, c = rng.permutation(["X1", "X2", "X3", "X4", "X5"])[:3].tolist()
    interactions = {f"{a}:{b}": 6.625, f"{b}:{c}": -5.5, f"{a}:{c}": third}
    return {a: 9.75, b: 5.375, c: -3.125} | interactions


def table_3():
    reactor = ha.load_dataset("reactor_eci")
    method = {"here": partial(ha.two_stage, alpha=0.10)}
    rows = []
    for (scenario, third), values in TABLE_3.items():
        printed = pd.Series(values, [*MAIN, *INTERACTION, "exact", "size"])
        truth = partial(reactor_truth, third)
        draws = simulate(reactor, truth, method, DRAWS, sigma=3.331).draws
        rows.append({"scenario": scenario, "source": "paper", **printed})
        rows.append({"scenario": scenario, "source": "here"} | our_row(draws, printed))
    save("two_stage_table_3", rows)


def planted_truth(factors, counts, smallest_main, first, rng):
    """Random factors, and either the `first` of their terms or a random choice."""
    n_main, n_pairs, n_squares = counts
    main = sorted(rng.choice(factors, n_main, replace=False).tolist())
    pairs = [f"{a}:{b}" for a, b in combinations(main, 2)]
    squares = [f"{name}^2" for name in main]
    if not first:
        rng.shuffle(pairs)
        rng.shuffle(squares)
    truth = {}
    for name in main + pairs[:n_pairs] + squares[:n_squares]:
        smallest = smallest_main if name in main else 2.5
        truth[name] = (smallest + rng.exponential()) * rng.choice([-1, 1])
    return truth


def design_table(name, table, alpha, smallest_main, n_draws):
    """Table 5 or 7. The densest case is run with the first terms too."""
    method = {"here": partial(ha.two_stage, alpha=alpha)}
    rows = []
    for design_name, cases in table.items():
        design = ha.load_design(design_name)
        for counts, values in cases.items():
            printed = pd.Series(values, MEASURES)
            label = {"design": design_name, COUNTS: ", ".join(map(str, counts))}
            rows.append(label | {"source": "paper", **printed})
            sources = {"here": False}
            if counts == max(cases):
                sources["first terms"] = True
            for source, first in sources.items():
                recipe = (list(design), counts, smallest_main, first)
                truth = partial(planted_truth, *recipe)
                draws = simulate(design, truth, method, n_draws).draws
                rows.append(label | {"source": source} | our_row(draws, printed))
    save(name, rows)


def searches():
    """Section 7.10. All three searches see the same responses."""
    rows = []
    for case, (n_factors, counts, n_draws) in TABLE_9.items():
        design = ha.definitive_screening(n_factors, fake_factors=2)
        result = simulate(design, ha.RandomModel(*counts), SEARCHES, n_draws)
        measures = [*INTERACTION, *QUADRATIC]
        for search in SEARCHES:
            row = {"case": case, "draws": n_draws, "search": search}
            row |= result.rates.loc[search, measures].to_dict()
            row["largest error"] = result.errors.loc[search, measures].max()
            row["paper's TPR quadratic"] = FIGURE_4.get((case, search), NAN)
            rows.append(row)
    save("two_stage_searches", rows)


def main():
    table_3()
    design_table("two_stage_table_5", TABLE_5, 0.10, smallest_main=2.5, n_draws=DRAWS)
    design_table("two_stage_table_7", TABLE_7, 0.05, smallest_main=1.5, n_draws=500)
    searches()
