"""Text for a terminal: columns line up, lines are filled, and plurals agree."""

import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.core.results import TEXT_WIDTH, Section, summarise
from hieranalysis.effects.terms import candidates

# Each name, and the cells that it fills in a terminal.
CELLS = {"温度": 4, "収率（％）": 10, "Cafe\u0301": 4, "น้ำ": 2, "pH": 2}


def test_wide_and_combining_characters_line_up():
    table = pd.DataFrame({"値": range(len(CELLS))}, index=list(CELLS))
    _, header, *rows = summarise([Section("Terms", [table])]).splitlines()
    assert header == " " * 14 + "値"
    for i, (name, cells) in enumerate(CELLS.items()):
        assert rows[i] == f"  {name}{' ' * (10 - cells)}   {i}"


@pytest.mark.parametrize("word", CELLS)
def test_lines_are_filled_by_cells(word):
    _, first, *_ = summarise([Section("Text", [" ".join([word] * 80)])]).splitlines()
    assert first.split() == [word] * ((TEXT_WIDTH - 1) // (CELLS[word] + 1))


def test_one_candidate_term():
    exp = ha.load_dataset("epoxy_ssd")
    assert repr(candidates(exp, ["X1"])).startswith("1 candidate term:")
    assert repr(candidates(exp, ["X1", "X2"])).startswith("2 candidate terms:")
