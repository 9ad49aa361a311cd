"""An experiment's roles and remarks as values, its copies, and pickling."""

import pickle

import numpy as np
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code, Remark
from hieranalysis.data.column_roles import Role, RoleKind
from tests.files.samples import only, warned
from tests.support import factorial

RUNS = factorial(4).assign(y=lambda t: 60 + 5 * t.A + np.sin(np.arange(16)))


def test_each_column_has_a_kind_of_role():
    table = RUNS.assign(
        Day=RUNS.D, Oven=np.arange(16) // 4, RH=np.cos(np.arange(16)), Run=range(16)
    )
    named = {"block": "Day", "whole_plot": "Oven", "run_order": "Run"}
    factors = ["A", "B", "C", "E"]
    exp = warned(
        ha.Experiment, table.assign(E=1), "y", factors, covariates="RH", **named
    )
    assert only(exp, "note", Code.SET_ASIDE, "'E'")
    assert {name: role.kind for name, role in exp.column_roles.items()} == {
        **dict.fromkeys("ABC", RoleKind.FACTOR),
        "D": RoleKind.NOT_NAMED,
        "E": RoleKind.CONSTANT,
        "y": RoleKind.RESPONSE,
        "Day": RoleKind.BLOCK,
        "Oven": RoleKind.WHOLE_PLOT,
        "RH": RoleKind.COVARIATE,
        "Run": RoleKind.RUN_ORDER,
    }
    assert [n for n, role in exp.column_roles.items() if not role.is_used] == ["D", "E"]


def test_a_comma_in_a_name_makes_no_second_response():
    exp = ha.Experiment(RUNS.rename(columns={"y": "Yield, dry"}), ["Yield, dry"])
    assert exp.response_columns == ("Yield, dry",)


def test_a_copy_leaves_the_original_as_it_was():
    exp = ha.Experiment(RUNS)
    before = repr(exp)
    doubt = Remark.doubt(Code.HIDDEN_CELLS, "A line was hidden.")
    twin = warned(exp.with_origin, "runs.xlsx", {"When": Role(RoleKind.DATES)}, [doubt])
    assert twin.remarks == (doubt,) and twin.doubts == twin.notes == (doubt.text,)
    assert twin.column_roles["When"].kind is RoleKind.DATES
    assert repr(exp) == before and twin.source == "runs.xlsx"


@pytest.mark.parametrize("name", ["fractional_2_9_5", "router_bit", "blood_glucose"])
def test_an_experiment_pickles_with_its_store(name):
    exp = ha.load_dataset(name)
    expected = ha.lars(exp).coef
    ha.analyze(exp)
    exp.remember("size", lambda: exp.n_runs)
    loaded = pickle.loads(pickle.dumps(exp))
    assert loaded.remember("size", lambda: 0) == exp.n_runs
    assert repr(loaded) == repr(exp) and ha.lars(loaded).coef.equals(expected)
    with pytest.raises(ValueError, match="read-only"):
        loaded.y[0] = 0
