"""One screen, in a textbook's words, whose numbers agree with every other output."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code
from hieranalysis.evidence.workings.changes import find_changes, find_extremes
from hieranalysis.views.cli.program import main
from tests.support import (
    DESIGNS,
    ROOT,
    box_behnken,
    codes_of,
    factorial,
    misadvised,
    random_table,
)

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")
PUZZLING = re.compile(
    r"\b(leads|support|rivals?|working model|mean square 1|budget|MD|recovery"
    r"|predicted)\b",
    re.IGNORECASE,
)
FILES = sorted((ROOT / "tests" / "misjudged").glob("*.csv"))


@pytest.mark.parametrize("path", FILES[::2], ids=lambda path: path.stem)
def test_the_brief_is_one_screen_of_plain_words(path):
    result = ha.analyze(ha.read_experiment(path))
    brief = result.brief()
    assert len(brief.splitlines()) <= 30 and not PUZZLING.search(brief)
    checks, *rest = result.brief_sections()
    assert [section.key for section in rest] == ["matters", "extremes", "next"]
    assert all(doubt in checks.parts[-1] for doubt in result.doubt_remarks)


def test_so_is_that_of_a_crowded_experiment_with_many_doubts():
    design = factorial(6).add_prefix("A rather long name for factor ")
    rng = np.random.default_rng(0)
    x = design.to_numpy()
    y = (
        100
        + x @ rng.uniform(2, 4, 6)
        + np.sum((x @ np.triu(rng.normal(size=(6, 6)))) * x, 1)
    )
    table = design.assign(
        y=y + rng.normal(0, 0.1, 64), **{f"Same {i}": 1 for i in range(25)}
    )
    result = ha.analyze(ha.Experiment(table, exclude=[3]))
    assert len(result.clear) > 15 and len(result.brief().splitlines()) <= 30
    assert "more to check" in result.brief()


def test_the_other_summaries_use_plain_words_too():
    result = ha.analyze(ha.load_dataset("blood_glucose"))
    plan = ha.plan_design(3, 8, "interactions")
    for each in (result, ha.follow_up(result, 2), ha.optimise(result, 95), plan):
        assert not PUZZLING.search(each.summary())


def test_the_command_line_and_the_notebook_open_with_the_brief(capsys, tmp_path):
    path = str(ROOT / "tests" / "messy" / "clean.csv")
    result = ha.analyze(ha.read_experiment(path))
    outputs = []
    for flags in ([], ["--full"], ["--json"]):
        assert main(["analyze", path, *flags]) == 0
        outputs.append(capsys.readouterr().out.strip())
    assert outputs[:2] == [result.brief(), result.summary()]
    assert json.loads(outputs[2])["brief"] == result.brief()
    shown, folded = result._repr_html_().split("<details>")
    assert shown.count("<img") == 1 and result.summary().html in folded
    assert shown in ha.report(result, tmp_path / "r.html").read_text("utf-8")


def test_one_factor_gets_its_means_and_groups_even_if_nothing_is_significant():
    field = ha.analyze(misadvised("field_book_row_col"))
    assert field.anova().F["variety"] == pytest.approx(4.82, abs=0.005)
    assert field.brief_sections()[1].parts[1].group.tolist() == [
        "a",
        "ab",
        "ab",
        "ab",
        "b",
    ]

    runs = pd.DataFrame({"Diet": ["Control", "Oats", "Rye"] * 4})
    runs["y"] = np.random.default_rng(0).normal(size=12)
    nothing = ha.analyze(ha.Experiment(runs))
    table = nothing.brief_sections()[1].parts[1]
    assert not nothing.active and set(table.group) == {"a"} and table.p.count() == 2
    assert np.allclose(table["mean"], runs.groupby("Diet").y.mean()[table.index])


def test_a_control_is_not_averaged_with_doses_that_it_never_had():
    result = ha.analyze(misadvised("factorial_plus_control"))
    assert Code.NOT_CROSSED in codes_of(result)
    (means,) = (
        part for part in result.sections()[1].parts if isinstance(part, pd.DataFrame)
    )
    assert float(means.loc["Source Untreated", "Rate 0"]) == pytest.approx(
        4.44, abs=0.05
    )
    assert means.loc["Source Urea", "Rate 0"] == "?"


def test_digits_follow_the_spread():
    design = factorial(3, 2)
    y = np.random.default_rng(0).normal(design.eval("125.4 + 0.01 * A"), 0.002)
    result = ha.analyze(ha.Experiment(design, y))
    for each in (result.brief(), result.coded(), ha.optimise(result).summary()):
        assert not re.search(r"125\.4\b", str(each)) and re.search(
            r"125\.\d{3}", str(each)
        )
    exact = ha.fit(ha.Experiment(design, design.eval("0.1 + 0.7 * A")), "main")
    assert exact.coded().estimate["B"] == 0


def test_one_p_value_with_uneven_levels():
    model = ha.fit(misadvised("uneven_levels"), "quadratic")
    assert model.anova().p["P"] == pytest.approx(0.0122, abs=5e-5)  # R's car::Anova
    assert model.coded().p["P"] == pytest.approx(model.anova().p["P"])
    orphan = ha.fit(model.experiment, ["T", "P:T"]).coded()
    assert orphan.loc["P"].drop("estimate").isna().all()


PLANS = DESIGNS | {"Box-Behnken": box_behnken(), "factorial": factorial(3, 2)}
del PLANS["supersaturated"]


@pytest.mark.parametrize("seed", range(14))
def test_every_number_that_is_shown_twice_agrees(seed):
    rng = np.random.default_rng(seed)
    design = list(PLANS.values())[seed % len(PLANS)].copy()
    for name in design.select_dtypes("number"):  # uneven levels, in any units
        design[name] = rng.uniform(1, 50) * (design[name] - design[name].min() + 1) ** 2
    table = random_table(design, rng)
    transform = "log" if seed % 3 == 0 else None
    table["y"] = np.exp(table.y / 20) if transform else table.y
    result = ha.analyze(ha.Experiment(table, transform=transform))
    exp = result.experiment

    if result.active:
        coded, anova = result.coded().p.dropna(), result.anova().p
        shared = coded.index.intersection(anova.index)
        assert np.allclose(coded[shared], anova[shared])
        fitted = {re.sub(r"\[\d+\]", "", name) for name in result.active}
        assert {re.sub("=[^:]+", "", name) for name in coded.index[1:]} <= fitted

    extremes = find_extremes(result.findings, result.fit)
    for extreme, goal in zip(extremes, ["maximise", "minimise"], strict=False):
        best = ha.optimise(result, goal)
        row, said = best.responses.iloc[0], [extreme.mean, extreme.low, extreme.high]
        assert dict(best.settings) == extreme.settings
        assert np.allclose(row[["forecast", "low", "high"]].astype(float), said)
        assert np.allclose(result.forecast(best.settings), said)
        assert np.isclose(result.predict(best.settings).item(), row.predicted)
        check = ha.confirm(result, dict(best.settings) | {"y": extreme.mean}).table
        assert np.allclose(check[["forecast", "low", "high"]], said)

    # Centre points that may be readings of one batch count as one run.
    design = result.findings.forecaster.experiment.table[list(design)]
    for change in find_changes(result.findings, result.fit) if result.active else []:
        means = []
        for place in (change.start, change.end):
            pairs = zip(change.group, place, strict=True)
            held = {exp.factors[j].name: exp.factors[j].levels[i] for j, i in pairs}
            each = result.forecast(design.assign(**held))["mean"].to_numpy()
            means.append(exp.scale.undo(exp.scale.apply(each).mean()))
        assert np.isclose(change.size, means[1] - means[0])
