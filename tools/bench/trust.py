"""How far `analyze` can be believed: on noise, a known truth, published experiments and the broad simulation."""

import json
from contextlib import suppress

import pandas as pd

import hieranalysis as ha
from hieranalysis.evidence.catalogue import METHODS
from tools.bench.common import (
    FIELD,
    field_experiment,
    median_seconds,
    paper_experiments,
    save,
)
from tools.bench.scenarios import broad_study


def verdicts(exp):
    result = ha.analyze(exp)
    return {
        "active": result.active,
        "clear": result.clear,
        "higarrote": result.fits["higarrote"],
    }


def on_noise():
    rows = []
    for seed, name in enumerate(
        ["pb12", "fractional_2_9_5", "blood_glucose", "adsd_k6_n17", "epoxy_ssd"]
    ):
        rates = ha.simulate(
            ha.load_design(name),
            {},
            [verdicts],
            500,
            seed=seed,
            n_jobs=-1,
            progress=False,
        ).rates
        rows.append(
            {"design": name} | (100 * rates["any false"]).add_suffix(" %").to_dict()
        )
    save("noise", rows)


def on_a_known_truth():
    study = ha.simulate(
        ha.load_design("pb12"),
        {"A": 20, "A:B": 10, "A:C": 5},
        [verdicts],
        500,
        n_jobs=-1,
    )
    save("known_truth", study.rates[["exact", "all found", "size"]].reset_index())


def f1(found, published):
    same = {
        alias: term
        for term, aliases in published["aliases"].items()
        for alias in aliases
    }
    found, active = {same.get(name, name) for name in found}, set(published["active"])
    return 2 * len(found & active) / (len(found) + len(active))


def on_published_experiments():
    rows = []
    for name, published in json.loads((FIELD / "index.json").read_text()).items():
        result = ha.analyze(field_experiment(name))
        scores = {
            "analyze": f1(result.active, published),
            "higarrote": f1(result.fits["higarrote"].coef.index, published),
        }
        rows.append(
            {
                "experiment": name,
                "labels": published["label"].split(",")[0].split(":")[0],
                **scores,
            }
        )
    save("field", rows)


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
    selections = {"analyze": result.active, "clear": result.clear}
    for name, method in METHODS.items():
        with suppress(ha.ExperimentError):
            selections[name] = result.fits.get(name) or method(exp)
    return selections


def on_the_broad_simulation():
    draws = broad_study(lambda _: [every_method], n_draws=10, seed=1)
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
        table = scores[["analyze", *METHODS]].groupby(grouping, sort=False).mean()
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
    if FIELD.is_dir():
        on_published_experiments()
    on_noise()
    on_a_known_truth()
    on_the_broad_simulation()
