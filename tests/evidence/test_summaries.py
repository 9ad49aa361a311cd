"""A few whole summaries, word for word. The other tests hold values, not phrases.

After a deliberate change, run these with NEW_SNAPSHOTS=1, and read the difference.
"""

import os
import warnings
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from tests.support import ROOT, TABLES, factorial

SNAPSHOTS = Path(__file__).with_name("snapshots")


def misjudged(name, **options):
    path = ROOT / "tests" / "misjudged" / f"{name}.csv"
    return partial(ha.read_experiment, path, **options)


def noise(n):
    return np.random.default_rng(0).normal(0, 0.3, n)


def a_pairing_never_run():
    cells = list(product(["Ni", "Pd", "Pt"], ["dry", "wet"]))[:-1]
    runs = pd.DataFrame(cells * 4, columns=["Metal", "Air"])
    y = 10 + 8 * ((runs.Metal == "Pd") & (runs.Air == "wet")) + noise(20)
    return ha.Experiment(runs, y, transform="reciprocal")


def a_factor_in_the_blocks():
    runs = factorial(4).eval("Day = C")
    y = 50 + 5 * runs.A + 8 * runs.C + 4 * runs.A * runs.C + noise(16)
    return ha.Experiment(runs, y, block="Day")


CASES = {
    "reactor": partial(ha.read_experiment, TABLES / "reactor_demo.csv"),
    "rivals": partial(ha.load_dataset, "blood_glucose"),
    "nothing": partial(ha.load_dataset, "fractional_2_9_5"),
    "split_plot": misjudged("split_plot_wp_column"),
    "faulty_run": misjudged("decimal_slip", transform="auto"),
    "drift": misjudged("time_trend_in_standard_order"),
    "curvature": misjudged("curvature_only"),
    "labels": misjudged("three_level_supplier"),
    "aliases": misjudged("inert_factor_aliased"),
    "never_run": a_pairing_never_run,
    "blocks": a_factor_in_the_blocks,
}


@pytest.mark.parametrize("name", CASES)
def test_the_summary_is_as_recorded(name):
    with warnings.catch_warnings(action="ignore", category=ha.ExperimentWarning):
        result = ha.analyze(CASES[name]())
        summary = f"{result.brief()}\n\n\n{result.summary()}\n"
    path = SNAPSHOTS / f"{name}.txt"
    if os.environ.get("NEW_SNAPSHOTS"):
        path.write_text(summary, encoding="utf-8")
    assert summary == path.read_text(encoding="utf-8")
