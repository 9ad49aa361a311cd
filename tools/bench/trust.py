"""How far `analyze` can be believed, on noise, on known truths and on real data."""

from contextlib import suppress
from itertools import product

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import hieranalysis as ha
from hieranalysis.methods.workings.catalogue import METHODS
from tools.bench import real
from tools.bench.common import median_seconds, paper_experiments, save
from tools.bench.false_claims import claims, hard_cases
from tools.bench.scenarios import broad_study, factorial


def verdicts(exp):
    result = ha.analyze(exp)
    return {"active": result.active, "clear": result.clear}


def on_noise():
    names = ["pb12", "fractional_2_9_5", "blood_glucose", "adsd_k6_n17", "epoxy_ssd"]
    designs = {name: ha.load_design(name) for name in names}
    edges = [run for run in product([-1, 0, 1], repeat=3) if run.count(0) == 1]
    designs["2^4 twice"] = pd.DataFrame(np.tile(factorial(4), (2, 1)))
    designs["Box-Behnken"] = pd.DataFrame(edges + [(0, 0, 0)] * 3)
    rows = []
    for seed, (name, design) in enumerate(designs.items()):
        study = ha.simulate(
            design, {}, [verdicts], 300, seed=seed, n_jobs=-1, progress=False
        )
        rates = 100 * study.rates["any false"]
        rows.append({"design": name} | rates.add_suffix(" %").to_dict())
    save("noise", rows)


def on_hard_cases():
    rows = []
    for seed, (name, case) in enumerate(hard_cases().items()):
        false, clear = claims(case, 200, seed, n_jobs=-1)
        rows.append(
            {
                "case": name,
                "false claim %": 100 * false,
                "real terms clear %": 100 * clear,
            }
        )
    save("false_claims", rows)


def on_a_known_truth():
    study = ha.simulate(
        ha.load_design("pb12"),
        {"A": 20, "A:B": 10, "A:C": 5},
        [verdicts],
        200,
        n_jobs=-1,
        progress=False,
    )
    save("known_truth", study.rates[["exact", "all found", "size"]].reset_index())


def score_fraction(case):
    exp = ha.Experiment(case.seen)
    result, garrote = ha.analyze(exp), ha.higarrote(exp)
    forecast = result.forecast(case.unseen, level=0.9)
    return {
        "experiment": case.experiment,
        "F1 leads": real.f1(result.leads, case.truth),
        "F1 higarrote": real.f1(garrote.coef.index, case.truth),
        "R2 forecast": real.held_out_r2(case, forecast["mean"]),
        "R2 higarrote": real.held_out_r2(case, garrote.predict(case.unseen)),
        "coverage": case.unseen.y.between(forecast.low, forecast.high).mean(),
    }


def on_fractions():
    cases = real.fraction_cases(60, seed=1)
    scores = pd.DataFrame(Parallel(-1)(map(delayed(score_fraction), cases)))
    groups = scores.groupby("experiment")
    table = groups.mean()
    table.loc["all"] = scores.drop(columns="experiment").mean()
    variances = (groups.var().mul(groups.size(), axis=0)).sum() / len(scores) ** 2
    table.loc["its error"] = np.sqrt(variances)
    save("fractions", table.reset_index())


def on_published_experiments():
    rows = []
    for name, exp, label in real.labelled_experiments():
        result, truth = ha.analyze(exp), set(label["active"])
        garrote = result.fits["higarrote"].coef.index
        rows.append(
            {
                "experiment": name,
                "label": label["label"].split(",")[0].split(":")[0],
                "analyze": real.f1(real.as_labelled(result.active, label), truth),
                "higarrote": real.f1(real.as_labelled(garrote, label), truth),
                "terms": len(truth),
                "clear": len(truth & real.as_labelled(result.clear, label)),
            }
        )
    save("published", rows)


def on_the_papers():
    rows = []
    for name, load in paper_experiments().items():
        result = ha.analyze(load(name))
        seconds = median_seconds(
            lambda _, name=name, load=load: ha.analyze(load(name)).summary(), 3
        )
        row = {
            "experiment": name,
            "seconds": seconds,
            "noise p": result.noise_p,
            "clear": ", ".join(result.clear),
        }
        rows.append(
            row
            | {
                "also active": ", ".join(
                    term for term in result.active if term not in result.clear
                )
            }
        )
    save("analyze_papers", rows)


def every_method(exp):
    """`analyze`, and each single method that accepts the design, with its defaults."""
    result = ha.analyze(exp)
    selections = {
        "analyze": result.active,
        "leads": result.leads,
        "clear": result.clear,
    }
    for name, method in METHODS.items():
        with suppress(ha.ExperimentError):
            selections[name] = result.fits.get(name) or method(exp)
    return selections


def on_the_broad_simulation():
    draws = broad_study(lambda _: [every_method], n_draws=4, seed=1)
    scores = draws.pivot(
        index=["design", "truth", "sizes", "draw"], columns="method", values="F1"
    )
    rows = []
    for name in METHODS:
        both = scores[["analyze", name]].dropna()
        gain = both["analyze"] - both[name]
        rows.append(
            (
                name,
                len(both),
                both[name].mean(),
                both["analyze"].mean(),
                gain.mean(),
                gain.sem(),
            )
        )
    save(
        "broad",
        pd.DataFrame(
            rows,
            columns=["method", "data sets", "its F1", "analyze's F1", "gain", "error"],
        ),
    )

    clear = draws[draws.method == "clear"]
    for grouping in ("design", "truth"):
        table = (
            scores[["analyze", "leads", *METHODS]].groupby(grouping, sort=False).mean()
        )
        table["false clear %"] = 100 * clear.groupby(grouping)["any false"].mean()
        save(f"broad_by_{grouping}", table.reset_index())

    cases = scores[["analyze", *METHODS]].groupby(["design", "truth"]).mean()
    rivals = cases[list(METHODS)]
    losses = pd.DataFrame(
        {
            "analyze": cases["analyze"],
            "best rival": rivals.idxmax(axis=1),
            "its F1": rivals.max(axis=1),
        }
    )
    losses["loss"] = losses["its F1"] - losses["analyze"]
    save("broad_cases", losses.sort_values("loss", ascending=False).reset_index())


def main():
    on_the_papers()
    if real.AT_HAND:
        on_published_experiments()
        on_fractions()
    on_hard_cases()
    on_noise()
    on_a_known_truth()
    on_the_broad_simulation()
