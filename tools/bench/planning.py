"""Does `analyze` recover as much on the recommended design as on the standard one?"""

import subprocess
import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from joblib import Parallel, delayed

import hieranalysis as ha
from hieranalysis.design.recovery import (
    effect_keys,
    f1_score,
    plausible_truth,
    simulated_responses,
)
from tools.bench import power
from tools.bench.common import median_seconds, save

N_DRAWS = 60
SEED = 1  # the plans rehearse with seed 0
KINDS = {"r": "-1:1", "t": "a,b", "3": "a,b,c", "4": "a,b,c,d", "n": "10,20,50"}
# One letter a factor, the runs, the model, and what a textbook would take for them.
REQUESTS = [
    ("rrr", 8, "interactions", "2^3"),
    ("rrr", 12, "interactions", "2^3"),
    ("ttt", 12, "interactions", "2^3"),
    ("rrrr", 8, "interactions", "2^(4-1)"),
    ("tttt", 12, "interactions", "Plackett"),
    ("rrrrr", 16, "interactions", "2^(5-1)"),
    ("rrrtt", 20, "interactions", "2^(5-1)"),
    ("rrrrrr", 16, "interactions", "2^(6-2)"),
    ("rrrrrr", 24, "interactions", "Plackett"),
    ("t" * 7, 12, "interactions", "Plackett"),
    ("r" * 7, 16, "interactions", "2^(7-3)"),
    ("t" * 7, 14, "interactions", "Plackett"),
    ("r" * 8, 20, "interactions", "Plackett"),
    ("r" * 9, 16, "interactions", "2^(9-5)"),
    ("r" * 11, 24, "interactions", "Plackett"),
    ("r" * 15, 32, "interactions", "2^(15-10)"),
    ("rrr", 15, "quadratic", "Box-Behnken"),
    ("rrr", 17, "quadratic", "composite"),
    ("rrrr", 13, "quadratic", "definitive"),
    ("rrrr", 17, "quadratic", "definitive"),
    ("rrrr", 27, "quadratic", "Box-Behnken"),
    ("rrrrr", 21, "quadratic", "definitive"),
    ("r" * 6, 17, "quadratic", "definitive"),
    ("r" * 8, 21, "quadratic", "definitive"),
    ("r" * 10, 25, "quadratic", "definitive"),
    ("r" * 15, 37, "quadratic", "definitive"),
    ("rtt", 12, "quadratic", "full factorial"),
    ("rrrt", 14, "quadratic", "definitive"),
    ("rrrrtt", 18, "quadratic", "definitive"),
    ("3rrt", 18, "quadratic", "L18"),
    ("3ttt", 12, "interactions", "L12"),
    ("33nt", 18, "interactions", "L18"),
    ("4tttt", 16, "interactions", "L16"),
    ("333rr", 27, "quadratic", "L27"),
    ("t" * 6, 22, "interactions", "Plackett"),
    ("34t", 20, "interactions", "L16"),
    ("3tttt", 18, "interactions", "L"),
    ("rrrtt", 22, "quadratic", "definitive"),
]


def analyze_scores(merit, truths):
    """The F1 of the leads of `analyze` on each truth."""
    scores = []
    for y, truth in zip(
        simulated_responses(merit.layout, truths, SEED).T, truths, strict=True
    ):
        found = ha.analyze(merit.experiment.with_response(y)).findings
        keys = effect_keys(found.effects)
        scores.append(f1_score({keys[effect] for effect in found.leads}, truth))
    return np.array(scores)


def compare(kinds, n_runs, model, usual):
    """One request. There is nothing to simulate if the two designs are the same."""
    factors = {f"X{j + 1}": KINDS[kind] for j, kind in enumerate(kinds)}
    with warnings.catch_warnings(action="ignore", category=ha.ExperimentWarning):
        plan = ha.plan_design(factors, n_runs, model)
    same_size = [m for m in plan.considered if len(m.layout) == n_runs]
    standard = next(m for m in same_size if usual in m.layout.name)
    row = {
        "factors": ", ".join(f"{kinds.count(k)}×{k}" for k in dict.fromkeys(kinds)),
        "runs": n_runs,
        "model": model,
        "standard": standard.layout.name,
        "recommended": "the same" if standard is plan.merit else plan.name,
    }
    if standard is plan.merit:
        return row
    rng = np.random.default_rng(SEED)
    truths = [plausible_truth(plan.merit.request, rng) for _ in range(N_DRAWS)]
    theirs, ours = analyze_scores(standard, truths), analyze_scores(plan.merit, truths)
    error = np.std(ours - theirs, ddof=1) / np.sqrt(N_DRAWS)
    return row | {
        "standard F1": theirs.mean(),
        "gain": (ours - theirs).mean(),
        "error": error,
    }


def command_seconds(words):
    """The time from starting the command to its written sheet."""
    program = Path(sys.executable).with_name("hieranalysis")
    with TemporaryDirectory() as folder:
        command = [program, "design", *words.split(), "-o"]

        def work(i):
            target = Path(folder) / f"{i}.csv"
            subprocess.run([*command, target], check=True, capture_output=True)

        return median_seconds(work, 3)


def speed():
    sizes = [(3, 8), (4, 8), (5, 16), (7, 8), (7, 12), (7, 16), (11, 12), (15, 32)]
    requests = [f"--factors {k} --runs {n} --model interactions" for k, n in sizes]
    requests += [
        "--factors 3 --runs 15",
        "--factors 6 --runs 17",
        "--factors 6",
        "--factors 15",
    ]
    save(
        "planning_speed",
        [{"request": r, "seconds": command_seconds(r)} for r in requests],
    )


def recovery():
    jobs = (delayed(compare)(*request) for request in REQUESTS)
    save("planning", Parallel(n_jobs=-1)(jobs))


def main():
    speed()
    recovery()
    power.main()
