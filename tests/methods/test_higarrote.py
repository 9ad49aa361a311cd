"""HiGarrote beyond its notebook: seeds, other experiments, failures and bad input."""

import json

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code
from hieranalysis.methods.workings import garrote
from tests.support import DESIGNS, FIELD, field_experiment, needs_field, random_table

PAPER = ["fractional_2_9_5", "router_bit", "blood_glucose", "epoxy_ssd"]


@needs_field
def test_cast_fatigue_matches_the_authors_package():
    fit = ha.higarrote(field_experiment("cast_fatigue"))
    assert fit.gp.objective == pytest.approx(-1.2592, abs=1e-4)
    assert fit.coef.to_dict() == pytest.approx(
        {"F": 0.44, "F:G": -0.42, "D": -0.07, "G": 0.05, "D:G": 0.01}, abs=0.02
    )


@pytest.mark.parametrize(
    "name", [*PAPER, pytest.param("cast_fatigue", marks=needs_field)]
)
@pytest.mark.simulation
def test_fifty_seeds_give_one_model(name):
    exp = ha.load_dataset(name) if name in PAPER else field_experiment(name)
    assert (
        len({tuple(ha.higarrote(exp, seed=seed).coef.index) for seed in range(50)}) == 1
    )


@needs_field
@pytest.mark.parametrize("name", sorted(path.stem for path in FIELD.glob("*.csv")))
def test_field_experiments_run_with_defaults(name):
    fit = ha.higarrote(field_experiment(name))
    assert fit.r2 > 0.8 and "nan" not in fit.summary().split()
    if published := json.loads((FIELD / "index.json").read_text()).get(name):
        assert fit.coef.index[0] in published["active"]


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("heredity", ["none", "weak", "strong"])
def test_fast_solver_agrees_with_cvxpy(design, heredity, monkeypatch):
    exp = ha.Experiment(random_table(DESIGNS[design], np.random.default_rng(5)))
    slow = ha.higarrote(exp, heredity, solver="cvxpy")
    monkeypatch.setattr(
        garrote,
        "solve_with_cvxpy",
        lambda *_: pytest.fail("the fast solver fell back"),
    )
    fast = ha.higarrote(exp, heredity)
    fitted = [
        (fit.theta * fit.initial.to_numpy()) @ fit.candidates.columns.T
        for fit in (fast, slow)
    ]
    assert np.allclose(*fitted, atol=1e-3)
    assert np.allclose(fast.predict(exp.table), slow.predict(exp.table), atol=1e-3)


class LyingSolver:
    """Reports success with an answer that is not optimal."""

    def setup(self, H, f, A, upper, lower):
        self.answer = np.zeros(len(f)), 0.0, 1, {"lam": np.zeros(len(upper))}
        return 1, 0.0

    def update(self, **_):
        pass

    def solve(self):
        return self.answer


def test_a_wrong_answer_from_the_fast_solver_falls_back_to_cvxpy(monkeypatch):
    exp = ha.load_dataset("epoxy_ssd")
    expected = ha.higarrote(exp).coef.to_dict()
    monkeypatch.setattr(garrote.daqp, "Model", LyingSolver)
    assert ha.higarrote(exp).coef.to_dict() == pytest.approx(expected, abs=1e-3)


def test_failure_of_both_solvers_is_an_error(monkeypatch):
    monkeypatch.setattr(garrote.daqp, "Model", LyingSolver)
    monkeypatch.setattr("cvxpy.Problem.solve", lambda *_, **__: None)
    with pytest.raises(ha.SolverError, match="could not be solved"):
        ha.higarrote(ha.load_dataset("epoxy_ssd"))


def test_replicates_as_columns_or_rows_give_one_fit():
    design, rng = DESIGNS["pb12"], np.random.default_rng(6)
    first, second = (
        20 * design.A + 10 * design.A * design.B + rng.normal(size=12) for _ in range(2)
    )
    wide = ha.higarrote(ha.Experiment(design.assign(y1=first, y2=second), ["y1", "y2"]))
    long = ha.higarrote(
        ha.Experiment(pd.concat([design.assign(y=second), design.assign(y=first)]))
    )
    assert wide.tuning == "replicates" and list(wide.coef.index[:2]) == ["A", "A:B"]
    assert wide.coef.to_dict() == pytest.approx(long.coef.to_dict(), abs=1e-5)


def test_a_response_without_noise_is_recovered():
    design = DESIGNS["pb12"]
    fit = ha.higarrote(
        ha.Experiment(
            design, 20 * design.A + 10 * design.A * design.B + 5 * design.A * design.C
        )
    )
    assert fit.coef.head(3).to_dict() == pytest.approx(
        {"A": 20, "A:B": 10, "A:C": 5}, abs=0.1
    )


def test_heredity_by_factor():
    design = DESIGNS["pb12"]
    y = (
        9 * design.A
        + 6 * design.A * design.B
        + 5 * design.A * design.C
        + np.random.default_rng(7).normal(size=12)
    )
    fit = ha.higarrote(ha.Experiment(design, y), heredity={"B": "strong"})
    theta = pd.DataFrame(fit.theta, columns=fit.initial.index)
    assert (theta["A:B"] <= theta["B"] + 1e-6).all() and (
        theta["A:C"] > theta["C"] + 0.1
    ).any()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"heredity": "mild"}, "heredity must be one of"),
        ({"heredity": {"Z": "weak"}}, "Unknown column 'Z'"),
        ({"model": "cubic"}, "model must be one of"),
        ({"model": ["A", "A:Z"]}, "Unknown term 'A:Z'"),
        ({"model": []}, "empty"),
        ({"seed": -1}, "seed"),
        ({"solver": "simplex"}, "solver must be one of"),
        ({"start": "least_squares"}, "cannot estimate 113 terms"),
        ({"tuning": "replicates"}, "needs repeated runs"),
        ({"max_budget": float("nan")}, "max_budget"),
        ({"power": 3}, "power"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ha.ExperimentError, match=cause):
        ha.higarrote(ha.load_dataset("blood_glucose"), **options)


@pytest.mark.parametrize(
    ("runs", "factors", "cause"),
    [(500, 20, "500 distinct runs"), (300, 120, "7260"), (3000, 9, "3000")],
)
def test_size_limits(runs, factors, cause):
    rng = np.random.default_rng(8)
    with pytest.raises(ha.ExperimentError, match=cause):
        ha.higarrote(
            ha.Experiment(
                pd.DataFrame(rng.choice([-1, 1], (runs, factors))),
                rng.normal(size=runs),
            )
        )


def test_rounding_error_is_not_a_selection():
    design = ha.load_design("fractional_2_9_5")[list("ABCF")].drop([3, 7])
    fit = ha.higarrote(
        ha.Experiment(
            design, 50 + 5 * design.A + 3 * design.B + 2 * design.A * design.B
        )
    )
    assert fit.coef.abs().min() > 1e-6


def test_a_budget_at_its_bound_is_remarked_on():
    fit = ha.higarrote(ha.load_dataset("fractional_2_9_5"))
    assert fit.at_bound and fit.remarks[0].code is Code.METHOD
    assert fit.to_dict()["remarks"][0]["text"] == fit.cautions()[0]
    shorter = fit.at(2)
    assert not shorter.at_bound
    assert Code.METHOD not in [remark.code for remark in shorter.remarks]
