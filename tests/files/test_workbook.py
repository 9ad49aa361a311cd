"""Workbooks as they look on the screen: sheets, merged cells and hidden ones."""

import datetime
import zipfile

import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

import hieranalysis as ha
from hieranalysis.core.remarks import Advice, Code, doubts_among
from hieranalysis.files.cells import read_cells
from hieranalysis.files.table import find_table
from tests.files.samples import (
    CLEAN,
    MISREAD,
    NAMES,
    RUNS,
    assert_holds,
    assert_same_as_clean,
    make_page,
    only,
    warned,
)

pytestmark = pytest.mark.filterwarnings("error::hieranalysis.ExperimentWarning")


def rewritten(path, old, new):
    """The workbook with a change to its XML, which openpyxl cannot make."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new))
    return path


def half_effect(exp, name):
    low, high = exp.table.groupby(name)[exp.response].mean()
    return (high - low) / 2


def test_the_choice_of_a_sheet(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as writer:
        pd.DataFrame({"Read me": ["The data are on the next sheet."]}).to_excel(
            writer, sheet_name="Notes"
        )
        CLEAN.to_excel(writer, sheet_name="First", startrow=3, startcol=2)
        CLEAN.assign(Yield=CLEAN.Yield + 1).to_excel(
            writer, sheet_name="Second", index=False
        )
    exp = warned(ha.read_experiment, path)
    assert_same_as_clean(exp)
    assert only(exp, "doubt", Code.OTHER_TABLE).advice == Advice("sheet", "Second")
    assert (
        ha.read_experiment(path, sheet="second").y[0]
        == ha.read_experiment(path, sheet=3).y[0]
        == 62
    )
    with pytest.raises(ha.ExperimentError, match="Unknown sheet 'Third'"):
        ha.read_experiment(path, sheet="Third")
    book = openpyxl.load_workbook(path)
    book["Second"]["E5"] = "=E4+1"
    book.save(path)
    with pytest.raises(
        ha.ExperimentError, match="E5 holds a formula with no saved value"
    ):
        ha.read_experiment(path, sheet="Second")


def test_a_small_workbook_that_unpacks_to_a_huge_one(tmp_path):
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(30_000_000))
    with pytest.raises(ha.ExperimentError, match="too large"):
        ha.read_experiment(tmp_path / "big.xlsx")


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


# Merged cells


def test_the_merged_factor_sample():
    exp = ha.read_experiment(MISREAD / "merged_factor_cells.xlsx")
    assert half_effect(exp, "Catalyst") == pytest.approx(3.69, abs=0.005)
    assert half_effect(exp, "Temp") == pytest.approx(1.98, abs=0.005)


def test_nested_merged_factors_between_a_merged_title_and_note(save):
    rows = [["Trial 7"], NAMES, *RUNS, ["The pump was noisy"]]
    areas = ["A1:D1", "A3:A6", "A7:A10", "B3:B4", "B5:B6", "B7:B8", "B9:B10", "A11:D11"]
    exp = warned(ha.read_experiment, save(make_page(rows, *areas)))
    assert only(exp, "note", Code.SKIPPED_LINES, "line 11")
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
    assert only(grid, "doubt", Code.MERGED_CELLS, "'Catalyst'")


def test_a_merged_result_is_doubted(save):
    page = make_page([NAMES, *RUNS], "D2:D3")
    exp = warned(ha.read_experiment, save(page))
    assert only(exp, "doubt", Code.MERGED_CELLS, "'Yield'")


def test_a_merged_value_outlives_its_hidden_first_row(save):
    page = make_page([NAMES, *RUNS], "A2:A5")
    page.row_dimensions[2].hidden = True
    exp = warned(ha.read_experiment, save(page))
    assert only(exp, "doubt", Code.HIDDEN_CELLS, "line 2")
    assert_holds(exp, RUNS[1:])


# Hidden cells


def test_the_hidden_sample():
    exp = warned(ha.read_experiment, MISREAD / "hidden_row_and_column.xlsx")
    assert exp.response == "Yield" and exp.n_runs == 16
    lines, columns = doubts_among(exp.remarks)
    assert lines.code == columns.code == Code.HIDDEN_CELLS
    assert "line 18" in lines.text and "F ('old')" in columns.text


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
    assert only(grid, "doubt", Code.HIDDEN_CELLS, "lines 4, 5")


def test_a_hidden_range_of_columns(save):
    rows = [[*run[:2], i, -i, 2 * i, *run[2:]] for i, run in enumerate(RUNS)]
    page = make_page([[*NAMES[:2], "p", "q", "r", *NAMES[2:]], *rows])
    page.column_dimensions.group("C", "E", hidden=True)
    page.column_dimensions.group("H", "XFD", hidden=True)
    exp = warned(ha.read_experiment, save(page))
    assert only(exp, "doubt", Code.HIDDEN_CELLS, "C ('p'), D ('q'), E ('r').")
    assert_holds(exp)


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
