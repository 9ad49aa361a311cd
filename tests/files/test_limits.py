"""The stated size limits are the real ones, and a wrong file costs little work."""

import sys

import numpy as np
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code
from hieranalysis.data.responses import MAX_RUNS
from hieranalysis.files import limits as sizes
from hieranalysis.files import workbook as xlsx
from hieranalysis.files.cells import read_cells
from hieranalysis.files.table import find_table
from tests.files.samples import only, warned
from tools.bench.refusals import design, headed, measurements, text, words, workbook

SMALL = design(16, 4, 99.5)


@pytest.fixture
def save(tmp_path):
    def save_bytes(content):
        (tmp_path / "runs").write_bytes(content)
        return tmp_path / "runs"

    return save_bytes


def steps_to_refuse(path):
    """How many lines of the package run before `path` is refused."""
    steps = 0

    def count(frame, event, _):
        nonlocal steps
        steps += 1
        return count if "hieranalysis" in frame.f_globals["__name__"] else None

    previous = sys.gettrace()
    sys.settrace(count)
    try:
        with pytest.raises(ha.ExperimentError):
            ha.read_experiment(path)
    finally:
        sys.settrace(previous)
    return steps


@pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")
@pytest.mark.parametrize(
    "make",
    [
        lambda n: words(n, 3),
        lambda n: [["A", "y"], *([f"lot {i // 2}", "bad"] for i in range(n))],
        lambda n: [["A", "y"], *([f"note {i}"] for i in range(n)), [1, 2], [2, 3]],
        lambda n: design(n, 3, "oops"),
    ],
    ids=["all text", "many labels", "many notes", "bad last cell"],
)
def test_the_work_grows_no_faster_than_the_file(save, make):
    short, long = (steps_to_refuse(save(text(make(n)))) for n in (200, 800))
    assert long < 5 * short


def test_too_many_runs_are_refused_before_the_columns_are_read(save):
    rows = [[*row, ""] for row in design(MAX_RUNS + 2, 3, 1)]
    rows[0][-1], rows[5][-1] = "Notes", "foamed"
    with pytest.raises(ha.ExperimentError, match="Too many runs: 2002"):
        find_table(read_cells(save(text(rows))))


def test_lost_and_excluded_runs_do_not_count(save):
    rows = design(MAX_RUNS + 1, 3, "NA")
    exp = warned(ha.read_experiment, save(text(rows)))
    assert exp.n_runs == MAX_RUNS and only(
        exp, "note", Code.MISSING_RESPONSE, "line 2002"
    )
    rows = design(MAX_RUNS + 1, 3, 1)
    assert len(find_table(read_cells(save(text(rows))), n_excluded=1)) == MAX_RUNS + 1
    marks = ["Incl/Excl", "Excl", *["Incl"] * MAX_RUNS]
    marked = [[mark, *row] for mark, row in zip(marks, rows, strict=True)]
    assert len(find_table(read_cells(save(text(marked))))) == MAX_RUNS + 1


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"1," * 2_000_000, "line 1: the limit is 1000 columns"),
        (lambda: b"x" * 4_000_000, "Line 1 cannot be split"),
        (lambda: text(headed([[1] * 1000] * 800)), "line 701: .* 700000 filled cells"),
        (lambda: text(words(300, 500)), "line 201: .* 100000 different values"),
        (lambda: text(headed([[1] * 30] * 9000)), "line 2201: .* over 2200 rows"),
    ],
)
def test_each_limit_stops_the_reading_where_it_is_passed(save, make, cause):
    with pytest.raises(ha.ExperimentError, match=cause):
        ha.read_experiment(save(make()))


def test_a_workbook_may_be_as_large_as_stated(save):
    picture = np.random.default_rng(0).bytes(sizes.MAX_WORKBOOK_BYTES - 20_000)
    content = workbook({"Runs": SMALL}, picture)
    assert ha.read_experiment(save(content)).y[-1] == 99.5
    with pytest.raises(ha.ExperimentError, match="workbook is too large.* 10 MB"):
        ha.read_experiment(save(content + bytes(20_000)))


def test_a_large_sheet_beside_the_table_is_hardly_parsed(save, monkeypatch):
    log = [[i, f"{i} " + "long remark " * 50] for i in range(20_000)]  # 12 MB of text
    numbers = [[1.23456789012345e-100] * 100] * 2500
    path = save(workbook({"Numbers": numbers, "Runs": SMALL, "Log": log}))
    parsed = []
    parse = xlsx.parse

    def counting(xml, whole=True):
        parsed.append(len(xml))
        return parse(xml, whole)

    monkeypatch.setattr(xlsx, "parse", counting)
    exp = warned(ha.read_experiment, path)
    assert only(exp, "doubt", Code.OTHER_TABLE, "'Numbers', 'Log'")
    assert exp.response == "X3" and exp.y[-1] == 99.5
    assert 0 < sum(parsed) < 2 * sizes.MB
    for name in ("Numbers", "Log"):
        with pytest.raises(ha.ExperimentError, match="the sheet.* too large.* 10 MB"):
            ha.read_experiment(path, sheet=name)


def test_a_refusal_names_the_other_tables(save):
    path = save(workbook({"Log": measurements(MAX_RUNS + 1, 2), "Runs": SMALL}))
    with pytest.raises(ha.ExperimentError, match="Too many runs.*a table in 'Runs'"):
        ha.read_experiment(path)
