"""Real noise: false claims under whole plots, repeats and a chosen scale, and how
often the second opinions are right and wrong."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import hieranalysis as ha
from tools.bench.common import FIELD, save
from tools.bench.real import AT_HAND, DATA, labelled_experiments
from tools.bench.scenarios import designs, factorial

N_DRAWS = 200
CUBE = pd.DataFrame(factorial(4), columns=list("ABCD"))


def quietly(task, seed):
    with warnings.catch_warnings(action="ignore", category=ha.ExperimentWarning):
        return task(np.random.default_rng(seed))


def shares(task, seed, n_draws=N_DRAWS):
    """The mean of each number that `task(rng)` returns."""
    jobs = (delayed(quietly)(task, [seed, draw]) for draw in range(n_draws))
    return pd.DataFrame(Parallel(n_jobs=-1)(jobs)).mean().to_dict()


def claims(exp):
    return {"clear": bool(ha.analyze(exp).clear)}


def null_plots(table, ratio, rng):
    plots = pd.factorize(table.Plot)[0]
    y = ratio * rng.normal(size=len(table))[plots] + rng.normal(size=len(table))
    labels = ["Temp"] if "Temp" in table else []
    return claims(ha.Experiment(table, y, qualitative=labels, whole_plot="Plot"))


def null_repeats(rng):
    readings = rng.normal(50, 2, (16, 1)) + rng.normal(0, 0.3, (16, 3))
    return claims(ha.Experiment(CUBE, readings, repeats=True))


def null_scale(design, skewed, rng):
    noise = rng.normal(size=len(design))
    y = np.exp(noise) if skewed else 10 + 2 * noise.clip(-4.9)
    return claims(ha.Experiment(design, y, transform="auto"))


def null_cases():
    """Each case with no true effect, as a function of a generator."""
    pb12 = ha.load_design("pb12")
    cases = {
        "2^4 read three times, repeats=True": null_repeats,
        "2^4, normal noise, auto scale": partial(null_scale, CUBE, False),
        "2^4, lognormal noise, auto scale": partial(null_scale, CUBE, True),
        "PB12, normal noise, auto scale": partial(null_scale, pb12, False),
    }
    for name in ["plasma", "corrosion"] if AT_HAND else []:
        table = pd.read_csv(DATA / "reference" / f"{name}.csv").iloc[:, :-1]
        for ratio in (0, 1, 3):
            cases[f"{name}, plot noise {ratio}"] = partial(null_plots, table, ratio)
        if name == "plasma":
            short = table.drop([0, 19])
            cases["plasma less two runs, plot noise 3"] = partial(null_plots, short, 3)
    return cases


def clean_experiment(exp, rng):
    """One to four main effects and normal noise, with the least response a tenth to
    the whole of the range."""
    columns = exp.settings / np.abs(exp.settings).max(axis=0)
    count = rng.integers(1, 5)
    sizes = rng.uniform(0.5, 4, count) * rng.choice([-1, 1], count)
    chosen = rng.choice(columns.shape[1], count, replace=False)
    y = columns[:, chosen] @ sizes + rng.normal(size=exp.n_runs)
    result = ha.analyze(
        exp.with_response(y - y.min() + np.ptp(y) * rng.uniform(0.1, 1))
    )
    return {
        "a scale is suggested": result.suggested_transform is not None,
        "a run is named": bool(result.suspect_runs),
    }


def plot_coverage(rng):
    """Whether a 90% forecast holds a new run in a new plot, and real terms found."""
    table = pd.DataFrame(factorial(5), columns=list("ABCDE"))
    table["Plot"] = np.repeat(range(8), 4)
    signal = 4 * table.A + table.D + table.A * table.E
    y = signal + 2 * rng.normal(size=8)[table.Plot] + rng.normal(size=32)
    result = ha.analyze(ha.Experiment(table, y, whole_plot="Plot"))
    bounds = result.forecast(table, 0.9)
    new = signal + rng.normal(0, np.sqrt(5), 32)
    return {
        "90% forecasts cover": new.between(bounds.low, bounds.high).mean(),
        "a false term is clear": bool(set(result.clear) - {"A", "D", "A:E"}),
        "A is clear": "A" in result.clear,
        "D is clear": "D" in result.clear,
    }


def slips():
    """In how many of the 16 positions a slip in the filtration data is named."""
    exp = ha.Experiment(pd.read_csv(FIELD / "filtration.csv"))
    for factor in (0.1, 10):
        named = 0
        for run in range(16):
            y = np.where(np.arange(16) == run, factor * exp.y, exp.y)
            named += ha.analyze(exp.with_response(y)).suspect_runs == [run]
        yield {"response multiplied by": factor, "named, of 16": named}


def real_opinions():
    """The real experiments, as given, that get or deserve a second opinion."""
    for name, exp, label in labelled_experiments():
        given = pd.read_csv(next(DATA.glob(f"[ft][ie]*/{name}.csv"))).y
        result = ha.analyze(exp.with_response(given))
        found = (
            label.get("transform"),
            result.suggested_transform,
            result.suspect_runs,
        )
        if any(found):
            yield {
                "experiment": name,
                "published scale": found[0] or "as given",
                "suggested": found[1] or "none",
                "runs named": len(found[2]),
            }


def main():
    cases = enumerate(null_cases().items())
    save("noise_null", [{"case": name} | shares(task, i) for i, (name, task) in cases])
    rows = [
        {"design": name} | shares(partial(clean_experiment, exp), 100 + i, 30)
        for i, (name, exp) in enumerate(designs().items())
    ]
    save("noise_clean", rows)
    save("noise_plots", [shares(plot_coverage, 200, 100)])
    if AT_HAND:
        save("noise_slips", slips())
        save("noise_real", real_opinions())
