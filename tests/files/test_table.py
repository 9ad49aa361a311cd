"""Finding the table: headers of several rows, legends, notes and other tables."""

import itertools

import numpy as np
import openpyxl
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code
from hieranalysis.files.cells import read_cells
from hieranalysis.files.table import find_table
from tests.files.samples import (
    CLEAN,
    MESSY,
    MISREAD,
    NAMES,
    RUNS,
    YIELDS,
    assert_holds,
    assert_same_as_clean,
    both_kinds,
    make_page,
    only,
    warned,
)

pytestmark = pytest.mark.filterwarnings("error::hieranalysis.ExperimentWarning")


# The header


def test_the_two_tier_sample():
    exp = ha.read_experiment(MISREAD / "merged_two_row_header.xlsx")
    assert list(exp.table.columns) == ["Temp", "Time", "pH", "Stir", "Yield"]
    assert exp.n_runs == 16 and (exp.y[0], exp.y[-1]) == (52.6, 68.1)


@both_kinds
@pytest.mark.parametrize(
    ("upper", "lower", "merged"),
    [
        (["Factors", None, None, "Yield"], [*NAMES[:3], None], ["A1:C1", "D1:D2"]),
        (["Factors", None, None, "Response"], NAMES, ["A1:C1"]),
        (["Catalyst", "Bath", None, "Yield"], [None, "Temp", "pH"], ["A1:A2", "B1:C1"]),
        (NAMES, [None, "°C", None, "%"], ["A1:A2", "C1:C2"]),
        (["Catalyst", None, None, "Yield"], [None, "Temp", "pH"], ["A1:A2", "D1:D2"]),
        ([None, "Bath", None, None], NAMES, ["B1:C1"]),
    ],
)
def test_headers_of_two_tiers(save, kind, upper, lower, merged):
    page = make_page([upper, lower, *RUNS], *merged)
    assert_holds(ha.read_experiment(save(page, kind)))


@pytest.mark.parametrize(
    ("header", "merged"),
    [
        ([NAMES, [None, None, None, 1, 2]], ["A1:A2", "B1:B2", "C1:C2", "D1:E1"]),
        ([["Factors", None, None, "Yield"], [*NAMES[:3], 1, 2]], ["A1:C1", "D1:E1"]),
        ([NAMES], ["D1:E1"]),
    ],
)
def test_replicates_under_one_name_are_numbered(save, header, merged):
    runs = [[*run, run[-1] + 1] for run in RUNS]
    table = find_table(read_cells(save(make_page(header + runs, *merged))))
    assert list(table.columns) == [*NAMES[:3], "Yield 1", "Yield 2"]
    assert table.to_numpy().tolist() == runs


def test_r_and_design_expert_exports(read):
    assert_same_as_clean(
        read(CLEAN.set_axis(range(1, 17)).to_csv(sep=" ", index_label=False, quoting=2))
    )
    assert_same_as_clean(read(CLEAN.to_string(index=False)))
    body = (
        CLEAN.assign(Run=range(1, 17))[["Run", *CLEAN]].to_csv(index=False).splitlines()
    )
    assert_same_as_clean(
        read(
            "\n".join(
                [
                    ",Factor 1,Factor 2,Factor 3,Factor 4,Response 1",
                    body[0],
                    ",C,min,,rpm,%",
                    *body[1:],
                ]
            )
        )
    )


def test_design_expert_letters_leave_the_names(read):
    assert_same_as_clean(
        read(
            CLEAN.set_axis(
                ["A:Temp", "B:Time", "C:Catalyst", "D:Stir", "Yield"], axis=1
            )
        )
    )


def test_duplicates_are_named(read):
    with pytest.raises(
        ha.ExperimentError, match="'Temp' appears 2 times in the header on line 1"
    ):
        read(CLEAN.rename(columns={"Time": "Temp"}))
    exp = warned(read, CLEAN.assign(Kelvin=CLEAN.Temp + 273)[["Kelvin", *CLEAN]])
    assert only(exp, "doubt", Code.ALIASED, "'Kelvin', 'Temp'")
    exp = warned(read, CLEAN.rename(columns={"Time": "TEMP"}))
    assert only(exp, "note", Code.COLUMN_NAME, "'Temp', 'TEMP'")


def test_odd_names():
    exp = ha.read_experiment(MESSY / "odd_names.csv")
    fit, clean = ha.higarrote(exp), ha.higarrote(ha.Experiment(CLEAN, "Yield"))
    assert np.allclose(fit.coef, clean.coef) and "Temp (°C):Catalyst" in fit.coef
    assert (
        "<b>" not in fit.summary().html
        and "&lt;b&gt;Stir^2&lt;/b&gt; $x_1$" in fit.summary().html
    )
    assert ha.higarrote(
        exp, model=["A:B ratio:Temp (°C)", "Catalyst"]
    ).candidates.names == (
        "Catalyst",
        "Temp (°C):A:B ratio",
    )


# What else the sheet holds


LEGEND = [["Factor", "Low", "High"], ["Temp", 160, 180], ["pH", 5, 7]]


WIDE_LEGEND = [
    ["Code", "Name", "Unit", -1, 1],
    ["A", "Catalyst", None, "Ni", "Pd"],
    ["B", "Temp (°C)", "°C", 160, 180],
    ["C", "PH", None, 5, 7],
]


ANOVA = [["Source", "df", "SS", "MS", "F", "p"]] + [
    [term, 1, 2.5, 2.5, 1.5, 0.25] for term in [*NAMES[:3], "Temp:pH", "Error", "Total"]
]


@both_kinds
def test_the_legend_sample(save, kind):
    page = openpyxl.load_workbook(MISREAD / "factor_legend_above_table.xlsx").active
    exp = ha.read_experiment(save(page, kind))
    assert list(exp.table.columns) == ["Temp", "Time", "pH", "Yield"]
    assert list(exp.y) == [52.6, 62.3, 57.6, 67.9, 51.9, 62.9, 57.6, 68.6]
    assert "lines 1 to 4 skipped as a legend" in exp.source


@both_kinds
@pytest.mark.parametrize(
    "rows",
    [
        [*LEGEND, NAMES, *RUNS],
        [["Trial 7"], *LEGEND, [], ["Results"], NAMES, *RUNS],
        [*LEGEND[1:], [], NAMES, *RUNS],
        [*WIDE_LEGEND, [], NAMES, *RUNS],
        [*LEGEND, [], ["Factors", None, None, "Yield"], NAMES[:3], *RUNS],
        [NAMES, *RUNS, [], *LEGEND],
        [NAMES, *RUNS, [], *ANOVA],
        [
            [*run, None, *legend]
            for run, legend in itertools.zip_longest(
                [NAMES, *RUNS], LEGEND, fillvalue=[]
            )
        ],
    ],
)
def test_legends_in_any_place(save, kind, rows):
    exp = ha.read_experiment(save(make_page(rows), kind))
    assert_holds(exp)
    assert "legend" in exp.source


@both_kinds
def test_remarks_with_numbers_above_the_table(save, kind):
    remarks = [[f"Detail {letter}", 17] for letter in "abcdefghij"]
    assert_holds(ha.read_experiment(save(make_page([*remarks, NAMES, *RUNS]), kind)))


@both_kinds
def test_another_table_is_never_skipped_in_silence(save, kind):
    levels = [["Level", "Temp", "pH"], ["Low", 160, 5], ["High", 180, 7], []]
    exp = warned(ha.read_experiment, save(make_page([*levels, NAMES, *RUNS]), kind))
    assert only(exp, "doubt", Code.OTHER_TABLE, "lines 1 to 3")
    assert_holds(exp)
    halves = [NAMES, *RUNS[:4], [], [*NAMES[:3], "Purity"], *RUNS[4:]]
    with pytest.raises(ha.ExperimentError, match="more than one table"):
        ha.read_experiment(save(make_page(halves), kind))


def test_a_lost_run_of_words_starts_no_new_table(save):
    settings = itertools.product(["Ni", "Pd"], ["hot", "cold"], ["acid", "base"])
    runs = [[*words, y] for words, y in zip(settings, YIELDS, strict=True)]
    runs[4][-1] = "broken"
    with pytest.raises(ha.ExperimentError, match="'broken' is not a number"):
        ha.read_experiment(save(make_page([NAMES, *runs])), "Yield")


@pytest.mark.parametrize(
    ("foot", "severity"), [("Checked by Ann", "note"), ("Mean,2.5,0,300,60", "doubt")]
)
def test_a_skipped_line_is_a_doubt_only_if_it_could_be_a_run(read, foot, severity):
    exp = warned(read, CLEAN.to_csv(index=False) + foot)
    assert only(exp, severity, Code.SKIPPED_LINES, "line 18") and exp.n_runs == 16
