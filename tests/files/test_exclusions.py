"""Runs that are left out, on request or by a mark in the file."""

import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code
from hieranalysis.data.column_roles import RoleKind
from hieranalysis.views.cli.program import main
from tests.files.samples import (
    MISREAD,
    advised,
    before_y,
    cube,
    doubted,
    names,
    slopes,
    with_y,
)

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")


def test_modde_file():
    exp = ha.read_experiment(MISREAD / "modde_excluded_run.csv")
    assert names(exp) == ["Temp", "pH", "Time"] and doubted(
        exp, Code.MARKED_AS_EXCLUDED, "line 5", "Incl/Excl"
    )
    assert slopes(exp, ["Temp", "pH"]) == pytest.approx([6.243, -4.232], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "keep", "drop"),
    [("Status", "inclus", "exclu"), ("Exclude", "", "x"), ("Valid", "TRUE", "FALSE")],
)
def test_flagged_runs_are_left_out(read, name, keep, drop):
    flags = [drop if i in (2, 9) else keep for i in range(16)]
    exp = read(before_y(with_y(cube(4)), **{name: flags}))
    assert exp.n_runs == 14 and doubted(
        exp, Code.MARKED_AS_EXCLUDED, "lines 4, 11", repr(name)
    )
    assert exp.column_roles[name].kind is RoleKind.EXCLUSION_MARKS


def test_a_flag_in_unknown_words_is_doubted(read):
    table = before_y(with_y(cube(4)), Stan=["tak"] * 15 + ["nie"])
    exp = read(table)
    assert doubted(exp, Code.GUESSED_ROLE, "'Stan'") and advised(exp, "exclude") == [17]


def test_an_ingredient_may_be_included_or_excluded(read):
    table = with_y(cube(4))
    exp = read(table.assign(C=table.C.map({-1: "excluded", 1: "included"})))
    assert exp.n_runs == 16 and names(exp) == list("ABCD") and not exp.doubts


def test_exclude_counts_the_lines_of_the_file(tmp_path, capsys):
    table = with_y(cube(4))
    lines = ["A title", "", *table.to_csv(index=False).splitlines()]
    lines[4] += ",one,cell too many"
    lines[8] = "1,-1,1,-1,spilled"
    path = tmp_path / "runs.csv"
    path.write_text("\n".join(lines))
    kept = table.y.drop([1, 5]).tolist()
    exp = ha.read_experiment(path, exclude=[9, 5])
    assert exp.y.tolist() == kept and doubted(exp, Code.EXCLUDED, "lines 5, 9")
    by_value = ha.read_experiment(path, table.y.to_numpy(), "A,B", exclude=[5, 9])
    assert by_value.y.tolist() == kept
    assert main(["analyze", str(path), "--exclude", "5,9"]) == 0
    assert "lines 5, 9" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("exclude", "message"),
    [
        ([1], "line 1: it is not a run"),
        ([18], "lines 2 to 17"),
        ("5", "line numbers"),
        ([2.5], "line numbers"),
        ([True], "line numbers"),
        (range(2, 18), "Every run"),
    ],
)
def test_bad_exclude(read, exclude, message):
    with pytest.raises(ha.ExperimentError, match=message):
        read(with_y(cube(4)), exclude=exclude)
