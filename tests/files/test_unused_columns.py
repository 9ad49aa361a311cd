"""Columns that are not used, but could explain the response."""

import numpy as np
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code
from hieranalysis.views.cli.program import main
from tests.files.samples import (
    MISREAD,
    advised,
    before_y,
    cube,
    doubted,
    names,
    noise,
    only,
    shuffled,
    with_y,
)

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")


def test_replicate_numbers_are_doubted_only_if_they_matter(read):
    rep = np.repeat([1, 2], 8)
    quiet = read(before_y(with_y(cube(3, 2)), Rep=rep))
    assert names(quiet) == list("ABC") and not quiet.doubts
    table = before_y(with_y(cube(3, 2), 6 * rep), Rep=rep)
    exp = read(table)
    assert doubted(exp, Code.UNUSED_COLUMN_MATTERS) and advised(exp, "block") == "Rep"
    assert not read(table, block="Rep").doubts


def test_dates_file(capsys):
    exp = ha.read_experiment(MISREAD / "dates_as_blocks.csv")
    assert exp.block.name == "Date" and doubted(
        exp, Code.GUESSED_ROLE, "'Date'", "A:B:C"
    )
    assert advised(exp, "block") is False
    assert main(["analyze", str(MISREAD / "dates_as_blocks.csv")]) == 0
    assert "'Date'" in "".join(capsys.readouterr().out.splitlines()[:12])


@pytest.mark.parametrize(
    "days", [("03.03.2025", "04.03.2025"), ("3/3/2025", "3/9/2025")]
)
@pytest.mark.parametrize("alias", ["ABC", "CD", "ABCDE"])
def test_dates_that_shift_the_response_are_blocks(read, days, alias):
    design = cube(5)
    late = design[list(alias)].prod(axis=1) > 0
    dates = np.where(late, *days)
    assert read(before_y(with_y(design, 8 * late), Jour=dates)).block.name == "Jour"
    steady = read(before_y(with_y(design), Jour=dates))
    assert steady.block is None and not steady.doubts


def test_dates_do_not_swallow_a_factor(read):
    table = with_y(cube(4))
    exp = read(before_y(table, Date=np.where(table.A > 0, "2025-03-03", "2025-03-04")))
    assert exp.block is None and doubted(
        exp, Code.UNUSED_COLUMN_MATTERS, "'Date'", " A."
    )


def test_drift_and_conditions_are_doubted(read):
    design, order = cube(5), shuffled(32)
    exp = read(before_y(with_y(design, order / 3), Folge=order))
    assert doubted(exp, Code.UNUSED_COLUMN_MATTERS)
    assert advised(exp, "covariates") == ["Folge"]
    damp = (50 + 5 * noise(design, 1)).round(1)
    exp = read(before_y(with_y(design, damp / 2), Humidity=damp), response="y")
    assert doubted(exp, Code.UNUSED_COLUMN_MATTERS)
    assert advised(exp, "covariates") == ["Humidity"]


def test_a_comment_on_an_outlier_names_its_line(read):
    spoiled = np.arange(16) == 5
    table = with_y(cube(4), -20 * spoiled).assign(
        Comments=np.where(spoiled, "leak", "")
    )
    exp = read(table)
    assert doubted(exp, Code.UNUSED_COLUMN_MATTERS, "'Comments'", "line 7")
    assert advised(exp, "exclude") == [7]
    assert advised(read(table, exclude=[12]), "exclude") == [7, 12]
    assert only(read(table, exclude=[7]), "doubt", Code.EXCLUDED, "line 7.")
