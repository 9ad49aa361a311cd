"""Record what the package answers, or check that it still answers the same.

    python -m tools.pin_answers record FOLDER [WORD ...]   # before a reorganisation
    python -m tools.pin_answers check FOLDER [WORD ...]    # after it

Words keep only the cases whose names hold one of them. Text must match exactly, and
numbers in JSON to seven figures. JSON may gain keys. Other people's experiments are
among the cases when they are at hand, so keep FOLDER outside the repository.
"""

import contextlib
import difflib
import io
import json
import math
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import hieranalysis as ha
from hieranalysis.views.cli.program import main

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared" / "data"

METHODS = ["higarrote", "lars", "bayes_forward", "plsvs", "two_stage", "lenth", "fit"]
ANALYSED = {
    "reference/plasma.csv": {"whole_plot": "Plot"},
    "reference/corrosion.csv": {"whole_plot": "Plot", "qualitative": ["Temp"]},
    "reference/etch_split.csv": {"whole_plot": "Plot"},
    "misjudged/split_plot_wp_column.csv": {},
    "misjudged/decimal_slip.csv": {},
    "misjudged/time_trend_in_standard_order.csv": {},
    "misjudged/repeat_measurements_pure_noise.csv": {"response": ["y1", "y2", "y3"]},
    "misjudged/three_level_supplier.csv": {},
    "misjudged/curvature_only.csv": {},
    "misjudged/latin_square.csv": {},
    "misadvised/uneven_levels.csv": {},
    "misadvised/two_stages_empty_corner.csv": {},
    "misadvised/excluded_corner.csv": {},
    "messy/centre_points.csv": {},
    "messy/lost_run.csv": {"exclude": [4]},
    "textbook/poisons.csv": {"transform": "auto"},
    "textbook/worsted_yarn.csv": {},
    "textbook/box_meyer_outlier.csv": {},
    "textbook/npk.csv": {},
    "textbook/battery_life.csv": {},
    "field/ccd_chemreact.csv": {},
    "field/ccd_helicopter.csv": {},
    "field/dsd_smeso.csv": {},
    "field/cast_fatigue.csv": {},
    "field/l18_starting_motor.csv": {},
}
FACTORS = {"Temp": (160, 180), "Time": (2, 3), "pH": (5, 7), "Catalyst": ["Ni", "Pd"]}


def outcome(function, *args, **options):
    """What a call returns or refuses, as plain values, with its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = plain(function(*args, **options))
        except ha.ExperimentError as error:
            found = {"refused": str(error)}
    return {"value": found, "warned": sorted({str(w.message) for w in caught})}


def plain(value):
    if hasattr(value, "to_numpy"):
        return json.loads(value.to_json(orient="split", double_precision=12))
    if not hasattr(value, "summary"):
        return repr(value) if isinstance(value, ha.Experiment) else value
    summary = value.summary()
    found = {"summary": str(summary), "html": summary.html, "repr": repr(value)}
    if hasattr(value, "to_dict"):
        found["json"] = value.to_dict()
    return found


def drawn(result):
    """The numbers behind the contour plot."""
    from matplotlib.figure import Figure

    axes = Figure().subplots()
    ha.plot(result, "contour", ax=axes)
    paths = [p for each in axes.collections for p in each.get_paths()]
    sums = [float(np.sum(path.vertices)) for path in paths]
    return {"sums": sums, "texts": [text.get_text() for text in axes.texts]}


def whole_study(make):
    """Everything that one might ask of one experiment."""
    with warnings.catch_warnings(action="ignore"):
        try:
            exp = make()
        except ha.ExperimentError as error:
            return {"refused": str(error)}
        result = ha.analyze(exp)
    runs = exp.table.iloc[:4, :-1]
    found = {name: outcome(getattr(ha, name), exp) for name in METHODS}
    return found | {
        "experiment": outcome(make),
        "analyze": outcome(lambda: result),
        "anova": outcome(lambda: repr(ha.anova(exp))),
        "box_cox": outcome(ha.box_cox, exp),
        "predict": outcome(result.predict, runs),
        "forecast": outcome(result.forecast, runs),
        "fit forecast": outcome(lambda: ha.fit(exp).forecast(runs)),
        "best_settings": outcome(result.best_settings),
        "optimise": outcome(ha.optimise, result, "maximise"),
        "optimise fit": outcome(lambda: ha.optimise(ha.fit(exp), "minimise")),
        "canonical": outcome(lambda: ha.canonical(ha.fit(exp))),
        "follow_up": outcome(ha.follow_up, result, n_runs=2),
        "contour": outcome(drawn, result),
    }


def command(*words):
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(out):
        status = main([str(word) for word in words])
    return {"status": status, "printed": out.getvalue()}


def cases():
    """Each case's name, and the function that answers it."""
    for name in ha.list_datasets().index:
        yield f"study {name}", partial(whole_study, partial(ha.load_dataset, name))
    for name, options in ANALYSED.items():
        if (SHARED / name).exists():
            read = partial(ha.read_experiment, SHARED / name, **options)
            yield f"study {name}", partial(whole_study, read)
            yield f"command {name}", partial(command, "analyze", SHARED / name)
    for path in sorted(SHARED.glob("*/*.*s[vx]")):
        name = f"reading {path.relative_to(SHARED)}"
        yield name, partial(outcome, ha.read_experiment, path)
    for n_runs, model in [(8, "main"), (14, "interactions"), (20, "quadratic")]:
        yield f"plan {model}", partial(outcome, ha.plan_design, FACTORS, n_runs, model)
    yield "plan blocks", partial(outcome, ha.plan_design, FACTORS, 16, blocks=2)
    design = ha.definitive_screening(4, 2)
    yield "plan evaluate", partial(outcome, ha.evaluate_design, design)
    yield "plan search", partial(outcome, ha.search_design, 3, 11, effort=0.1)
    yield "simulate", partial(outcome, ha.simulate, design, {}, "lars", 5)
    fit = ha.higarrote(ha.load_dataset("reactor_eci"))
    yield "stability", partial(outcome, ha.stability, fit, 5)


def differences(old, new, place=""):
    """Each way in which `new` departs from `old`."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from differences(old[key], new.get(key, "(absent)"), f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for i, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place}/{i}")
    elif isinstance(old, float) and isinstance(new, float | int):
        if not math.isclose(old, new, rel_tol=1e-7, abs_tol=1e-9):
            yield f"{place}: {old} became {new}"
    elif old != new and not place.endswith("/html"):
        lines = [str(value).splitlines() for value in (old, new)]
        yield "\n".join([place, *difflib.unified_diff(*lines, n=0, lineterm="")])
    elif old != new:
        yield f"{place} differs"


if __name__ == "__main__":
    verb, folder, *words = sys.argv[1:]
    count, changed = 0, []
    for name, answer in cases():
        if words and not any(word in name for word in words):
            continue
        count += 1
        path = Path(folder, name.replace("/", " ") + ".json")
        text = json.dumps(answer(), indent=1, ensure_ascii=False)
        if verb == "record":
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
            continue
        pinned = json.loads(path.read_text(encoding="utf-8"))
        if found := list(differences(pinned, json.loads(text), name)):
            changed.append(name)
            print(*found, sep="\n", flush=True)
    print(f"{count} cases; {len(changed)} changed.")
    sys.exit(bool(changed) or not count)
