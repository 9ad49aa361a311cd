"""How the plans of the last lesson fare on the simulated process, over many seeds."""

import warnings
from functools import cache

import numpy as np
import pandas as pd

import hieranalysis as ha
from tools.bench.common import save

SEEDS = range(100)
RANGES = ha.SimulatedProcess().factors


@cache
def sheet(names, n_runs, model):
    levels = {name: RANGES[name] for name in names}
    return ha.plan_design(levels, n_runs, model).run_sheet()


def screened(process):
    """The analysis after 12 screening runs and 4 chosen ones."""
    process.run(sheet(tuple(RANGES), 12, "interactions"))
    result = ha.analyze(ha.Experiment(process.log, "Yield", factors=list(RANGES)))
    process.run(ha.follow_up(result, n_runs=4).runs)
    return ha.analyze(ha.Experiment(process.log, "Yield", block="Day"))


def mapped(process):
    """The analysis after 17 more runs, at three levels of the factors in the leads."""
    in_leads = {name for term in screened(process).leads for name in term.split(":")}
    kept = tuple(name for name in RANGES if name in in_leads)
    process.run(sheet(kept, 17, "quadratic"))
    exp = ha.Experiment(process.log, "Yield", factors=list(kept), block="Day")
    return ha.analyze(exp, model="quadratic")


def optimised(study, process):
    result = study(process)
    return process.reveal(ha.optimise(result, "maximise").settings, result.clear)


def one_at_a_time(process):
    chosen = {}
    for name, (low, high) in RANGES.items():
        tries = pd.DataFrame({name: [low, (low + high) / 2, high]}).assign(**chosen)
        day = process.run(tries)
        chosen[name] = day[name][day.Yield.idxmax()]
    return process.reveal(chosen)


PLANS = {
    "screen, follow up and map": lambda process: optimised(mapped, process),
    "screen and follow up": lambda process: optimised(screened, process),
    "one factor at a time": one_at_a_time,
}


def is_wrong(ending):
    if ending.claimed is None:
        return np.nan
    return not set(ending.claimed) <= set(ending.truth.index)


def main():
    rows = []
    for name, plan in PLANS.items():
        with warnings.catch_warnings(action="ignore", category=ha.ExperimentWarning):
            endings = [plan(ha.SimulatedProcess(seed)) for seed in SEEDS]
        shares = np.array([ending.share for ending in endings])
        rows.append(
            {
                "plan": name,
                "runs": endings[0].n_runs,
                "median share": np.median(shares),
                "lowest tenth": np.quantile(shares, 0.1),
                "worst": shares.min(),
                "seeds above 0.9": np.mean(shares > 0.9),
                "a false clear term": np.mean([is_wrong(end) for end in endings]),
            }
        )
    save("course", rows)
