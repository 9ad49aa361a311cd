"""Bookkeeping columns in any language, and factors that only have such a name."""

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code
from hieranalysis.data.column_roles import RoleKind
from hieranalysis.files.column_names import find_run_order
from tests.files.samples import (
    CLEAN,
    MISREAD,
    assert_same_as_clean,
    assert_true_effects_lead,
    composite,
    cube,
    doubted,
    grid,
    names,
    only,
    shuffled,
    slopes,
    warned,
    with_y,
)

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")


SCATTERED = [1, 2, 2, 1, 1, 1, 2, 1, 2, 2, 1, 2, 1, 2, 1, 2]  # follows no effect


@pytest.mark.usefixtures("no_warning")
@pytest.mark.parametrize(
    ("name", "values", "kind"),
    [
        *[
            (name, range(16, 0, -1), RoleKind.RUN_NUMBERS)
            for name in [
                "StdOrder",
                "RunOrder",
                "Run",
                "Std",
                "run.order",
                "Run No.",
                "ID",
                "Unnamed: 0",
            ]
        ],
        ("run.no.std.rp", np.arange(1, 17) + 0.1, RoleKind.RUN_NUMBERS),
        ("Run", [1, 2, 3, 4] * 4, RoleKind.RUN_NUMBERS),
        ("PtType", [1] * 15 + [-1], RoleKind.POINT_TYPE),
        (
            "Pattern",
            [f"{i:04b}".replace("0", "-").replace("1", "+") for i in range(16)],
            RoleKind.DESIGN_PATTERN,
        ),
        ("Made on", [f"2024-03-0{day}" for day in SCATTERED], RoleKind.DATES),
        ("When", [f"3/{day}/2024 10:15" for day in range(1, 17)], RoleKind.DATES),
        (
            "Comments",
            ["ok" if day == 1 else "foamed, a little" for day in SCATTERED],
            RoleKind.COMMENTS,
        ),
        ("Observed", ["leak"] + [""] * 15, RoleKind.COMMENTS),
        ("RESI1", np.linspace(-1, 1, 16), RoleKind.FITS),
    ],
)
@pytest.mark.parametrize("place", [0, 5])
def test_bookkeeping_is_listed_and_not_used(read, name, values, kind, place):
    table = CLEAN.copy()
    table.insert(place, name, list(values))
    exp = read(table)
    assert_same_as_clean(exp)
    assert exp.column_roles[name].kind is kind and not exp.column_roles[name].is_used
    assert f"{name}: {exp.roles[name]}" in ha.higarrote(exp).summary()


@pytest.mark.usefixtures("no_warning")
def test_saved_statistics_and_counters(read):
    saved = dict.fromkeys(
        ["Predicted Yield", "Residual Yield", "HI1", "COOK1", "TRES1", "StDev"],
        np.linspace(0, 1, 16),
    )
    assert_same_as_clean(
        read(CLEAN.assign(Versuch=range(1, 17), **saved)[["Versuch", *CLEAN, *saved]])
    )
    assert (
        read(CLEAN.rename(columns={"Yield": "Residual stress"})).response
        == "Residual stress"
    )


@pytest.mark.usefixtures("no_warning")
@pytest.mark.parametrize("name", ["Block", "Blocks", "BLOCK"])
def test_block_columns(read, name):
    day = [1, 2, 2, 1, 2, 1, 1, 2, 2, 1, 1, 2, 1, 2, 2, 1]
    table = CLEAN.assign(**{name: day, "Yield": CLEAN.Yield + 30 * np.array(day)})
    assert read(table).block.name == name
    assert_true_effects_lead(read(table))
    unblocked = warned(read, table, block=False)
    assert only(unblocked, "doubt", Code.UNUSED_COLUMN_MATTERS, repr(name))
    assert unblocked.block is None and len(unblocked.factors) == 4
    assert read(table, factors=["Temp", name]).block is None


@pytest.mark.usefixtures("no_warning")
@pytest.mark.parametrize("name", ["Pattern", "Order", "Std", "Sample"])
def test_a_factor_may_have_a_bookkeeping_name(read, name):
    assert len(read(CLEAN.rename(columns={"Stir": name})).factors) == 4


def test_bookkeeping_names_file():
    exp = ha.read_experiment(MISREAD / "factors_named_like_bookkeeping.csv")
    found = slopes(exp, ["Build type", "Replicates", "Threads"])
    assert found == pytest.approx([4.975, 3.062, 2.10], abs=1e-3) and not exp.doubts


@pytest.mark.parametrize(
    ("name", "levels"),
    [
        ("Rep", (5, 10)),
        ("Notes", ("printed", "spoken")),
        ("Date", ("Medjool", "Deglet")),
        ("Residual", (0.1, 0.5)),
        ("Point type", ("chisel", "bullet")),
        ("Predicted demand", (100, 200)),
        ("SD", (1.5, 3)),
    ],
)
def test_a_balanced_column_is_a_factor_by_any_name(read, name, levels):
    table = with_y(cube(3, 2))
    table["A"] = table.A.map({-1: levels[0], 1: levels[1]})
    exp = read(table.rename(columns={"A": name}))
    assert names(exp) == [name, "B", "C"] and not exp.doubts


def test_german_minitab_file():
    exp = ha.read_experiment(MISREAD / "minitab_german_headers.csv")
    assert names(exp) == ["Temp", "pH", "Zeit", "Druck"] and not exp.doubts
    assert exp.block.name == "Blöcke" and exp.centre_runs.sum() == 4


@pytest.mark.parametrize(
    "header",
    [
        ["OrdreStd", "OrdEssai", "TypePt", "Blocs"],
        ["标准序", "运行序", "点类型", "区组"],
        ["Vakio", "Ajo", "Piste", "Lohkot"],
    ],
)
def test_minitab_in_any_language(read, header):
    design = composite(3, 1.68, 6)
    columns = [range(1, 21), shuffled(20), [1] * 8 + [-1] * 6 + [0] * 6]
    columns.append([1] * 8 + [2] * 6 + [1] * 4 + [2] * 2)
    table = pd.DataFrame(dict(zip(header, columns, strict=True))).join(with_y(design))
    exp = read(table)
    assert names(exp) == list("ABC") and exp.block.name == header[3]
    assert find_run_order(table) == header[1]


def test_a_rank_is_not_taken_for_run_numbers_in_silence(read):
    table = with_y(cube(4))
    assert doubted(read(table.assign(Rang=table.y.rank())), Code.GUESSED_ROLE, "'Rang'")
    assert read(cube(4).assign(Rang=table.y.rank())).response == "Rang"


@pytest.mark.parametrize(
    "design", [cube(3), cube(3, 2), composite(4, 2, 6), grid(*[(-1, 0, 1)] * 3)]
)
def test_run_order_is_not_standard_order(design):
    n = len(design)
    table = with_y(design).assign(Run=range(1, n + 1))
    assert find_run_order(table) is None
    assert find_run_order(table.rename(columns={"Run": "RunOrder"})) == "RunOrder"
    assert find_run_order(table.assign(StdOrder=shuffled(n))) is None
    assert find_run_order(table.assign(Rang=shuffled(n)), ["Rang"]) is None
    mixed = table.iloc[shuffled(n) - 1].rename(columns={"Run": "Norm"})
    assert find_run_order(mixed.assign(Run=range(1, n + 1))) == "Run"
