"""Tables that come from Python, names as they are typed, and runs left out."""

from datetime import timedelta
from decimal import Decimal
from itertools import product

import numpy as np
import pandas as pd
import polars as pl
import pytest

import hieranalysis as ha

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
    assert "30, 60, 120 minutes" in fit.summary()


@pytest.mark.parametrize(
    ("levels", "reading"), [("30 60 120", "amounts"), ("1 2 3", "labels")]
)
def test_numbers_as_text_are_never_read_in_silence(levels, reading):
    table = RUNS.assign(T=np.repeat(levels.split(), 4))
    with pytest.warns(ha.ExperimentWarning, match=f"'T' .* taken for {reading}"):
        exp = ha.Experiment(table)
    assert ha.analyze(exp).verdict().startswith("Column 'T'")
    assert not ha.Experiment(table, qualitative=["T"]).notes


def test_a_masked_response_is_a_lost_run():
    y = np.ma.masked_equal(RUNS.y.mask(RUNS.index == 3, -999).to_numpy(), -999)
    design = RUNS.drop(columns="y")
    for arguments in [(design, y), (design.to_dict("list") | {"y": y},)]:
        with pytest.warns(ha.ExperimentWarning, match="missing in row 3"):
            assert np.array_equal(ha.Experiment(*arguments).y, RUNS.y.drop(3))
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
    with pytest.warns(ha.ExperimentWarning, match="Left out as requested: rows 2, 5"):
        exp = ha.Experiment(spoilt, exclude=[5, 2])
    assert np.array_equal(exp.y, RUNS.y.drop([2, 5]))
    assert "rows 2, 5" in ha.analyze(exp).verdict()


@pytest.mark.parametrize("exclude", [12, "3", [True, False]])
def test_only_a_row_can_be_excluded(exclude):
    with pytest.raises(ha.ExperimentError, match="Cannot exclude"):
        ha.Experiment(RUNS, exclude=exclude)
