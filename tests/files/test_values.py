"""From cells to values: numbers, gaps, units and the spelling of levels."""

import numpy as np
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Advice, Code
from tests.files.samples import (
    CLEAN,
    MESSY,
    assert_same_as_clean,
    assert_true_effects_lead,
    only,
    warned,
    with_cell,
)

pytestmark = pytest.mark.filterwarnings("error::hieranalysis.ExperimentWarning")


# Numbers and gaps


@pytest.mark.parametrize("gap", ["", "NA", "*", ".", "n/a", "#N/A", "NaN", "-", " "])
def test_lost_runs(read, gap):
    exp = warned(read, with_cell("Yield", 11, gap))
    given = warned(ha.read_experiment, MESSY / "lost_run.csv")
    for each in (exp, given):
        assert only(each, "note", Code.MISSING_RESPONSE, "line 11")
    assert exp.n_runs == 15 and np.array_equal(exp.y, given.y)
    assert_true_effects_lead(exp)


@pytest.mark.parametrize(
    ("column", "gap"),
    [("Temp", ""), ("Temp", "NA"), ("Catalyst", "NA"), ("Catalyst", "*")],
)
def test_missing_settings(read, column, gap):
    with pytest.raises(
        ha.ExperimentError, match=f"'{column}' has a missing setting in line 5"
    ):
        read(with_cell(column, 5, gap))


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("Yield", "5l.2"),
        ("Yield", "<0.1"),
        ("Yield", "47.3 g"),
        ("Yield", "#DIV/0!"),
        ("Temp", "16O"),
        ("Time", "3..0"),
    ],
)
def test_bad_numbers(read, column, value):
    with pytest.raises(ha.ExperimentError) as error:
        read(with_cell(column, 8, value))
    assert all(
        part in str(error.value) for part in [repr(column), "line 8", repr(value)]
    )


def test_marks_that_could_change_a_number_are_doubted(read):
    table = CLEAN.assign(Time=CLEAN.Time.astype(int), Yield=(CLEAN.Yield * 100).round())
    grouped = table.assign(Yield=table.Yield.map("{:,.0f}".format))
    exp = warned(read, grouped)
    assert only(exp, "doubt", Code.NUMBER_FORMAT).advice == Advice("decimal", ",")
    assert np.array_equal(exp.y, table.Yield)
    assert read(grouped, decimal=",").y == pytest.approx(table.Yield / 1000)


def test_two_decimal_marks_in_a_column_are_only_noted(read):
    exp = warned(read, with_cell("Yield", 8, "47,3"))
    assert only(exp, "note", Code.NUMBER_FORMAT, "line 8")
    assert np.array_equal(exp.y, CLEAN.Yield)


def test_units_are_removed_openly(read):
    exp = read(CLEAN.assign(Yield=CLEAN.Yield.map("{}%".format)))
    assert_same_as_clean(exp)
    assert "'%' removed from 'Yield'" in exp.source


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (
            with_cell(
                "Yield",
                5,
                "66,701",
                CLEAN.assign(Yield=CLEAN.Yield.map("{:.3f}".format)),
            ),
            "line 5: '66,701' reads as 66701",
        ),
        (
            with_cell(
                "Yield", 5, "0.61", CLEAN.assign(Yield=CLEAN.Yield.map("{}%".format))
            ),
            "line 5: '0.61 .without its unit",
        ),
        (
            CLEAN.assign(Yield=[f"1:{100 + i}" for i in range(16)]),
            "'Yield', line 2: '1:100' is not a number",
        ),
        (
            CLEAN.assign(Temp=np.linspace(160, 181, 16))[["Temp", "Yield"]],
            "No column is left to be a factor.*'Temp'",
        ),
    ],
)
def test_the_error_points_at_the_real_trouble(read, table, cause):
    with pytest.raises(ha.ExperimentError, match=cause):
        read(table)


# Levels


@pytest.mark.parametrize(
    ("low", "high"),
    [
        ("-", "+"),
        ("−", "+"),
        ("No", "YES"),
        ("off", "On"),
        ("L", "H"),
        ("None", "Pd"),
        ("NA", "SA"),
        ("FALSE", "TRUE"),
    ],
)
def test_level_spellings(read, low, high):
    assert_same_as_clean(read(CLEAN.replace({"low": low, "high": high})))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Residual moisture", CLEAN.Stir),
        ("Blend", CLEAN.Stir.map({200: "60/30/10", 400: "70/20/10"})),
        ("Stir", CLEAN.Stir.map({200: "(-)", 400: "(+)"})),
        ("Stir", CLEAN.Stir.map({200: "(-1)", 400: "(1)"})),
        ("Stir", CLEAN.Stir.map({200: "Slow", 400: "Fast"})),
    ],
)
def test_unusual_factors_are_kept_the_right_way_round(read, name, values):
    exp = read(CLEAN.assign(Stir=values).rename(columns={"Stir": name}))
    assert exp.factors[3].name == name and np.corrcoef(exp.settings[:, 3], CLEAN.Stir)[
        0, 1
    ] == pytest.approx(1)


@pytest.mark.parametrize("value", ["high.", "high,", "hi gh"])
def test_a_level_with_stray_punctuation_is_refused(read, value):
    with pytest.raises(ha.ExperimentError, match=f"line 7: {value!r} .* 'high'"):
        read(with_cell("Catalyst", 7, value))


@pytest.mark.parametrize("value", ["hgih", "highh"])
def test_a_misspelt_level_is_doubted(read, value):
    exp = warned(read, with_cell("Catalyst", 7, value))
    assert only(exp, "doubt", Code.SUSPECT_LEVEL, "line 7", repr(value), "'high'")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("bad_response", "'Yield', line 8: '5l.2'"),
        ("stray_level", "line 7: 'high.' .* 'high'"),
    ],
)
def test_the_faulty_files(name, cause):
    with pytest.raises(ha.ExperimentError, match=cause):
        ha.read_experiment(MESSY / f"{name}.csv")
