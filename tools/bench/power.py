"""Stated power beside simulation, and how often analyze finds the same effect."""

import warnings
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import hieranalysis as ha
from hieranalysis.design.power import clear_power, main_effect_power
from tools.bench.common import median_seconds, save

DRAWS = 2000
ANALYZE_DRAWS = 100


def factorial(**levels):
    return pd.DataFrame(product(*levels.values()), columns=list(levels))


def two_level(names):
    return factorial(**dict.fromkeys(names, (-1, 1)))


def lettered(table):
    return table.set_axis(list("ABCDEFGHJKL"[: table.shape[1]]), axis=1)


def composite():
    star = 8**0.25 * np.vstack([np.eye(3), -np.eye(3), np.zeros((3, 3))])
    return lettered(pd.DataFrame(np.vstack([two_level("ABC"), star])))


def layouts():
    """By name: the runs, the factors to try, and the options of the experiment."""
    cube, four = two_level("ABC"), two_level("ABCD")
    centred = cube.reindex(range(11), fill_value=0)
    plots = four.assign(Plot=np.repeat(range(4), 4)).drop(columns="B")
    six = factorial(Plot=range(6), B=[-1, 1], C=[-1, 1]).eval("A = Plot % 2")
    split = {"whole_plot": "Plot"}
    return {
        "2^4 factorial": (four, "A", {}),
        "2^(5-2) fraction": (
            cube.assign(D=cube.A * cube.B, E=cube.A * cube.C),
            "A",
            {},
        ),
        "2^3 with 3 centre points": (centred, "A", {}),
        "Plackett-Burman, 11 in 12": (lettered(ha.load_design("pb12")), "A", {}),
        "DSD, 6 in 13": (lettered(ha.definitive_screening(6)), "A", {}),
        "DSD, 6 in 17": (lettered(ha.definitive_screening(6, 2)), "A", {}),
        "Composite, 3 in 17": (composite(), "A", {}),
        "3 labels": (factorial(A=list("xyz"), B=[-1, 1], C=[-1, 1]), "A", {}),
        "2^4 in 4 blocks": (
            four.eval("Day = 2 * A * B * C + B * C * D"),
            "A",
            {"block": "Day"},
        ),
        "Split plot, 4 plots of 4": (plots, "AC", split),
        "Split plot, 6 plots, 3 runs lost": (six.drop([0, 1, 6]), "AB", split),
        "2^4, 5 runs lost": (four.drop([0, 1, 2, 5, 11]), "A", {}),
    }


def planned(table, options):
    with warnings.catch_warnings(action="ignore"):
        return ha.Experiment(table, np.sqrt(np.arange(len(table))), **options)


def responses(exp, name, effect, draws, plot_ratio=1.0):
    """Noise, plus `effect` from the factor's lowest level to its highest. Of three
    labels, which must be equally used, the second lies midway."""
    x = exp.settings[:, [factor.name for factor in exp.factors].index(name)]
    rng = np.random.default_rng(0)
    noise = rng.normal(size=(draws, exp.n_runs))
    if exp.plots is not None:
        noise += plot_ratio * rng.normal(size=noise.shape)[:, exp.plots]
    return effect * (x - x.min()) / np.ptp(x) + noise


def stated_test(power, name):
    """Whether the test that `power` names finds the factor in an experiment."""
    call = compile(power.test[power.test.index("ha.") :], "the stated test", "eval")

    def finds(exp):
        result = eval(call, {"ha": ha, "exp": exp})
        if isinstance(result, pd.DataFrame):
            return result.loc[name, "p"] < power.alpha
        return result.effects.loc[name, "beyond"] != ""

    return finds


def simulated_power(exp, power, name, effect, draws, plot_ratio=1.0):
    finds = stated_test(power, name)
    drawn = responses(exp, name, effect, draws, plot_ratio)
    return np.mean([finds(exp.with_y(y)) for y in drawn])


def is_clear(exp, name):
    return any(term.split("[")[0] == name for term in ha.analyze(exp).clear)


def by_analyze(exp, name):
    """The effect that should be clear 80% of the time, and how often it is."""
    effect = clear_power(exp).detectable()[name]
    drawn = responses(exp, name, effect, ANALYZE_DRAWS)
    found = Parallel(-1)(delayed(is_clear)(exp.with_y(y), name) for y in drawn)
    return {"to be clear": effect, "clear": np.mean(found)}


def power_afresh(table, options, i):
    """The work of one plan. A new level each time keeps the caches out of it."""
    return main_effect_power(planned(table, options), 0.05 + i / 1e6).detectable()


def main():
    stated, analyzed = [], []
    for layout, (table, names, options) in layouts().items():
        exp = planned(table, options)
        seconds = median_seconds(partial(power_afresh, table, options), 5)
        power = main_effect_power(exp)
        for name in names:
            effect = power.detectable()[name]
            row = {"layout": layout, "factor": name, "effect": effect}
            stated.append(
                row
                | {
                    "test": "Lenth" if "lenth" in power.test else "F",
                    "error df": power.error_df[name],
                    "stated": power.chance([effect])[name].item(),
                    "simulated": simulated_power(exp, power, name, effect, DRAWS),
                    "ms": 1000 * seconds,
                }
            )
            analyzed.append(row | by_analyze(exp, name))
    save("power", stated)
    save("power_analyze", analyzed)
