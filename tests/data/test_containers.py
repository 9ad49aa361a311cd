"""Tables that come from Python, names as they are typed, and runs left out."""

from datetime import timedelta
from decimal import Decimal
from itertools import product

import numpy as np
import pandas as pd
import polars as pl
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Advice, Code
from tests.files.samples import only, warned

RUNS = pd.DataFrame(product([30, 60, 120], [0.25, 0.5], "ab"), columns=list("TDC"))
RUNS["y"] = 0.1 * RUNS["T"] + 20 * RUNS.D + np.random.default_rng(0).normal(size=12)
PLAIN = ha.Experiment(RUNS)
FORMS = {
    "dict": RUNS.to_dict("list"),
    "rows": RUNS.to_dict("records"),
    "polars": pl.DataFrame(RUNS.to_dict("list")),
    "decimal": RUNS.assign(**{c: [Decimal(str(x)) for x in RUNS[c]] for c in "TDy"}),
    "text": RUNS.astype(str),
    "timedelta": RUNS.assign(T=pd.to_timedelta(RUNS["T"], unit="min")),
    "timedelta objects": RUNS.assign(
        T=pd.Series([timedelta(minutes=t) for t in RUNS["T"]], dtype=object)
    ),
}


@pytest.mark.filterwarnings("ignore:Column 'T' holds numbers as text")
@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_table_is_the_same_experiment(form):
    exp = ha.Experiment(FORMS[form])
    assert [f.levels for f in exp.factors] == [f.levels for f in PLAIN.factors]
    assert exp.factors[0].kind == "quantitative" and np.allclose(exp.y, PLAIN.y)
    expected = ha.lars(PLAIN).predict(RUNS)
    assert np.allclose(ha.lars(exp).predict(FORMS[form]), expected)


def test_a_duration_is_predicted_in_the_experiments_unit():
    fit = ha.lars(ha.Experiment(FORMS["timedelta"]))
    at = {"D": 0.5, "C": "a"}
    expected = ha.lars(PLAIN).predict(at | {"T": 90})[0]
    assert fit.predict(at | {"T": timedelta(hours=1.5)})[0] == pytest.approx(expected)
    assert fit.experiment.factors[0].unit == "minutes"
    assert "30, 60, 120 minutes" in fit.experiment.roles["T"]


@pytest.mark.parametrize(
    ("levels", "kind"), [("30 60 120", "quantitative"), ("1 2 3", "qualitative")]
)
def test_numbers_as_text_are_never_read_in_silence(levels, kind):
    table = RUNS.assign(T=np.repeat(levels.split(), 4))
    exp = warned(ha.Experiment, table)
    doubt = only(exp, "doubt", Code.NUMBERS_AS_TEXT, "'T'")
    assert exp.factors[0].kind == kind and doubt.advice == Advice("qualitative", ["T"])
    assert ha.analyze(exp).verdict().startswith(doubt.text)
    assert not ha.Experiment(table, qualitative=["T"]).notes


def test_a_masked_response_is_a_lost_run():
    y = np.ma.masked_equal(RUNS.y.mask(RUNS.index == 3, -999).to_numpy(), -999)
    design = RUNS.drop(columns="y")
    for arguments in [(design, y), (design.to_dict("list") | {"y": y},)]:
        exp = warned(ha.Experiment, *arguments)
        assert only(exp, "note", Code.MISSING_RESPONSE, "row 3")
        assert np.array_equal(exp.y, RUNS.y.drop(3))
    with pytest.raises(ha.ExperimentError, match="finite"):
        PLAIN.with_response(y)


@pytest.mark.parametrize("spelling", ["{}（％）", "{}\n(g)", " {}\u200b"])
def test_names_copied_from_a_file_are_found(spelling, tmp_path):
    table = RUNS.rename(columns=spelling.format)
    table.to_csv(tmp_path / "runs.csv", index=False)
    time, dose, _, response = table.columns
    exp = ha.read_experiment(tmp_path / "runs.csv", response, factors=[time, dose])
    fit = ha.lars(exp, model=[time, dose, f"{time}:{dose}"])
    plain = ha.lars(ha.Experiment(RUNS, factors=["T", "D"]), model=["T", "D", "T:D"])
    assert np.allclose(fit.predict(table), plain.predict(RUNS))


def test_a_misspelt_setting_is_not_ignored_in_silence():
    fit = ha.lars(ha.Experiment(RUNS.rename(columns={"C": "Catalyst"})), model=["T"])
    with pytest.warns(ha.ExperimentWarning, match="Did you mean 'Catalyst'"):
        fit.predict({"T": 60, "Catalist": "a"})


def test_excluded_runs_are_left_out_and_named():
    spoilt = RUNS.astype({"y": object})
    spoilt.loc[5, "y"] = "foamed"
    exp = warned(ha.Experiment, spoilt, exclude=[5, 2])
    doubt = only(exp, "doubt", Code.EXCLUDED, "rows 2, 5")
    assert np.array_equal(exp.y, RUNS.y.drop([2, 5]))
    assert doubt.text in ha.analyze(exp).verdict()


@pytest.mark.parametrize("exclude", [12, "3", [True, False]])
def test_only_a_row_can_be_excluded(exclude):
    with pytest.raises(ha.ExperimentError, match="Cannot exclude"):
        ha.Experiment(RUNS, exclude=exclude)


def test_a_design_may_come_in_any_form_too():
    design = ha.definitive_screening(4, 2)
    for other in [design.to_dict("list"), pl.DataFrame(design.to_dict("list"))]:
        assert ha.evaluate_design(other).eci == ha.evaluate_design(design).eci
        assert ha.foldover(other).equals(ha.foldover(design))
        assert ha.simulate(other, {"X1": 9}, "lars", 2).rates["all found"].item() == 1


def spoil(value):
    "Overwrite in place whatever allows it, and return how many things did."
    if isinstance(value, pd.DataFrame | pd.Series):
        value.index = [f"spoilt {i}" for i in range(len(value))]
        return 1
    if isinstance(value, np.ndarray) and value.flags.writeable:
        value[...] = 0
        return 1
    if isinstance(value, list | dict | tuple):
        count = sum(map(spoil, value.values() if isinstance(value, dict) else value))
        if not isinstance(value, tuple):
            value.clear()
        return count + 1
    return 0


def attributes(result):
    values = {n: getattr(result, n) for n in dir(result) if not n.startswith("_")}
    return {name: value for name, value in values.items() if not callable(value)}


def screening():
    return ha.load_dataset("fractional_2_9_5")


RESULTS = {
    "experiment": screening,
    "analyze": lambda: ha.analyze(screening()),
    "higarrote": lambda: ha.higarrote(screening()),
    "refit": lambda: ha.lars(screening()).refit,
    "lars": lambda: ha.lars(screening()),
    "plsvs": lambda: ha.plsvs(screening()),
    "bayes_forward": lambda: ha.bayes_forward(screening()),
    "two_stage": lambda: ha.two_stage(PLAIN),
    "lenth": lambda: ha.lenth(screening()),
    "noise_check": lambda: ha.noise_check(screening(), 19),
    "stability": lambda: ha.stability(ha.lars(screening()), 3),
    "simulate": lambda: ha.simulate(screening(), {"A": 2}, "lars", 2),
    "evaluate_design": lambda: ha.evaluate_design(ha.definitive_screening(4, 2)),
    "search_design": lambda: ha.search_design(3, 12, threshold=9, effort=0.05),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_editing_what_a_result_hands_out_changes_nothing(kind):
    result = RESULTS[kind]()
    before = {name: repr(value) for name, value in attributes(result).items()}
    assert sum(map(spoil, attributes(result).values())) > 0
    assert {name: repr(value) for name, value in attributes(result).items()} == before
