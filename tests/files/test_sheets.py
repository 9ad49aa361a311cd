"""Sheets that are laid out for people: merged and hidden cells, tiers and legends."""

import datetime
import itertools
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

import hieranalysis as ha
from hieranalysis.files.cells import read_cells
from hieranalysis.files.table import find_table
from tests.support import ROOT

MISREAD = ROOT / "tests" / "misread"
NAMES = ["Catalyst", "Temp", "pH", "Yield"]
YIELDS = [48.1, 49.3, 51.7, 52.6, 55.6, 57.7, 58.8, 60.4]
SETTINGS = itertools.product(["Ni", "Pd"], [160, 180], [5, 7])
RUNS = [[*settings, y] for settings, y in zip(SETTINGS, YIELDS, strict=True)]
LEGEND = [["Factor", "Low", "High"], ["Temp", 160, 180], ["pH", 5, 7]]

pytestmark = pytest.mark.filterwarnings("error::hieranalysis.ExperimentWarning")


def make_page(rows, *merged):
    page = openpyxl.Workbook().active
    for row in rows:
        page.append(row)
    for area in merged:
        page.merge_cells(area)
    return page


@pytest.fixture
def save(tmp_path):
    def save_page(page, kind="xlsx"):
        path = tmp_path / f"runs.{kind}"
        if kind == "xlsx":
            page.parent.save(path)
        else:
            table = pd.DataFrame(page.values, dtype=object)
            table.to_csv(path, index=False, header=False)
        return path

    return save_page


def rewritten(path, old, new):
    """The workbook with a change to its XML, which openpyxl cannot make."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new))
    return path


both_kinds = pytest.mark.parametrize("kind", ["xlsx", "csv"])


def assert_holds(exp, runs=RUNS):
    assert list(exp.table.columns) == NAMES and exp.table.to_numpy().tolist() == runs


def half_effect(exp, name):
    low, high = exp.table.groupby(name)[exp.response].mean()
    return (high - low) / 2


def test_the_merged_factor_sample():
    exp = ha.read_experiment(MISREAD / "merged_factor_cells.xlsx")
    assert half_effect(exp, "Catalyst") == pytest.approx(3.69, abs=0.005)
    assert half_effect(exp, "Temp") == pytest.approx(1.98, abs=0.005)


def test_the_hidden_sample():
    with pytest.warns(ha.ExperimentWarning) as caught:
        exp = ha.read_experiment(MISREAD / "hidden_row_and_column.xlsx")
    assert exp.response == "Yield" and exp.n_runs == 16
    lines, columns = (str(warning.message) for warning in caught)
    assert "line 18" in lines and "column F ('old')" in columns


def test_the_two_tier_sample():
    exp = ha.read_experiment(MISREAD / "merged_two_row_header.xlsx")
    assert list(exp.table.columns) == ["Temp", "Time", "pH", "Stir", "Yield"]
    assert exp.n_runs == 16 and (exp.y[0], exp.y[-1]) == (52.6, 68.1)


@both_kinds
def test_the_legend_sample(save, kind):
    page = openpyxl.load_workbook(MISREAD / "factor_legend_above_table.xlsx").active
    exp = ha.read_experiment(save(page, kind))
    assert list(exp.table.columns) == ["Temp", "Time", "pH", "Yield"]
    assert list(exp.y) == [52.6, 62.3, 57.6, 67.9, 51.9, 62.9, 57.6, 68.6]
    assert "lines 1 to 4 skipped as a legend" in exp.source


def test_nested_merged_factors_between_a_merged_title_and_note(save):
    rows = [["Trial 7"], NAMES, *RUNS, ["The pump was noisy"]]
    areas = ["A1:D1", "A3:A6", "A7:A10", "B3:B4", "B5:B6", "B7:B8", "B9:B10", "A11:D11"]
    with pytest.warns(ha.ExperimentWarning, match="Skipped as a note.* line 11"):
        exp = ha.read_experiment(save(make_page(rows, *areas)))
    assert_holds(exp)
    assert "merged cells filled in 'Catalyst', 'Temp'" in exp.source


def test_merging_that_is_only_layout_adds_no_runs_or_columns(save):
    page = make_page([])
    for i, row in enumerate([NAMES, *RUNS]):
        for j, value in enumerate(row):
            page.cell(2 * i + 1, 2 * j + 1, value)
            page.merge_cells(None, 2 * i + 1, 2 * j + 1, 2 * i + 2, 2 * j + 2)
    assert_holds(ha.read_experiment(save(page)))


def test_a_setting_merged_across_columns(save):
    rows = [["A", "B", "y"], [1, 1, 5], [1, -1, 6], [-1, 1, 7], [-1, -1, 9]]
    table = find_table(read_cells(save(make_page(rows, "A2:B2", "A5:B5"))))
    assert table.to_numpy().tolist() == rows[1:]


@pytest.mark.parametrize("area", ["A2:A5 A6:A9", "A2:A3 A4:A5 A6:A7 A8:A9"])
def test_merged_labels_that_were_saved_as_text_are_doubted(save, area):
    path = save(make_page([NAMES, *RUNS], *area.split()), "csv")
    grid = read_cells(path)
    find_table(grid)
    assert len(grid.doubts) == 1 and "'Catalyst' is filled only at" in grid.doubts[0]


def test_a_merged_result_is_doubted(save):
    page = make_page([NAMES, *RUNS], "D2:D3")
    with pytest.warns(ha.ExperimentWarning, match="'Yield' has numbers merged"):
        ha.read_experiment(save(page))


def test_a_merged_value_outlives_its_hidden_first_row(save):
    page = make_page([NAMES, *RUNS], "A2:A5")
    page.row_dimensions[2].hidden = True
    with pytest.warns(ha.ExperimentWarning, match="line 2"):
        assert_holds(ha.read_experiment(save(page)), RUNS[1:])


@pytest.mark.parametrize("way", ["filter", "group", "no height"])
def test_hidden_rows_are_left_out_and_named(save, way):
    page = make_page([NAMES, *RUNS])
    page["D4"] = "=1/0"  # never computed, but hidden
    if way == "group":
        page.row_dimensions.group(4, 5, hidden=True)
    for line in (4, 5):
        if way == "filter":
            page.auto_filter.ref = "A1:D9"
            page.row_dimensions[line].hidden = True
        elif way == "no height":
            page.row_dimensions[line].height = 77
    grid = read_cells(rewritten(save(page), b'ht="77"', b'ht="0"'))
    assert find_table(grid).to_numpy().tolist() == RUNS[:2] + RUNS[4:]
    assert len(grid.doubts) == 1 and "lines 4, 5" in grid.doubts[0]


def test_a_hidden_range_of_columns(save):
    rows = [[*run[:2], i, -i, 2 * i, *run[2:]] for i, run in enumerate(RUNS)]
    page = make_page([[*NAMES[:2], "p", "q", "r", *NAMES[2:]], *rows])
    page.column_dimensions.group("C", "E", hidden=True)
    page.column_dimensions.group("H", "XFD", hidden=True)
    with pytest.warns(ha.ExperimentWarning, match=r"C \('p'\), D \('q'\), E \('r'\)\."):
        assert_holds(ha.read_experiment(save(page)))


def test_open_groups_and_empty_hidden_parts_go_unremarked(save):
    page = make_page([NAMES, *RUNS])
    page.row_dimensions.group(3, 5, hidden=False)
    page.column_dimensions.group("B", "C", hidden=False)
    page.row_dimensions[20].hidden = page.column_dimensions["F"].hidden = True
    assert_holds(ha.read_experiment(save(page)))


def test_a_refusal_mentions_the_hidden_header(save):
    page = make_page([NAMES, *RUNS])
    page.row_dimensions[1].hidden = True
    with pytest.raises(ha.ExperimentError, match="header row.*hidden.*line 1"):
        ha.read_experiment(save(page))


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
    with pytest.warns(ha.ExperimentWarning, match="skipped another on lines 1 to 3"):
        assert_holds(ha.read_experiment(save(make_page([*levels, NAMES, *RUNS]), kind)))
    halves = [NAMES, *RUNS[:4], [], [*NAMES[:3], "Purity"], *RUNS[4:]]
    with pytest.raises(ha.ExperimentError, match="more than one table"):
        ha.read_experiment(save(make_page(halves), kind))


def test_a_lost_run_of_words_starts_no_new_table(save):
    settings = itertools.product(["Ni", "Pd"], ["hot", "cold"], ["acid", "base"])
    runs = [[*words, y] for words, y in zip(settings, YIELDS, strict=True)]
    runs[4][-1] = "broken"
    with pytest.raises(ha.ExperimentError, match="'broken' is not a number"):
        ha.read_experiment(save(make_page([NAMES, *runs])), "Yield")


@pytest.mark.parametrize("from_1904", [False, True])
def test_every_type_of_cell(save, from_1904):
    values = [datetime.datetime(2024, 3, 1, 9), datetime.timedelta(hours=30), True]
    page = make_page([[*values, "#DIV/0!", 0, 1e-7]])
    if from_1904:
        page.parent.epoch = MAC_EPOCH
    assert read_cells(save(page)).rows == {1: [*map(str, values), "#DIV/0!", 0, 1e-7]}


def test_a_workbook_that_declares_entities_is_refused(save):
    path = save(make_page([NAMES, *RUNS]))
    rewritten(path, b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet')
    with pytest.raises(ha.ExperimentError, match="document type"):
        ha.read_experiment(path)


def test_a_stray_byte_does_not_garble_the_rest(tmp_path):
    text = pd.DataFrame(RUNS, columns=NAMES).replace("Ni", "Süd").to_csv(index=False)
    (tmp_path / "runs.csv").write_bytes(b"M\xe4rz\n" + text.encode())
    with pytest.warns(ha.ExperimentWarning, match="line 1 has a byte"):
        exp = ha.read_experiment(tmp_path / "runs.csv")
    assert exp.factors[0].levels == ("Pd", "Süd") and np.array_equal(exp.y, YIELDS)
