"""`analyze`, the noise check, stability and simulation, beyond their notebooks."""

import json
import re
from itertools import product

import joblib
import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from tests.support import (
    DESIGNS,
    ROOT,
    codes_of,
    disguised,
    field_experiment,
    needs_field,
    random_table,
    relabelled,
    same_columns,
)

MESSY = ROOT / "tests" / "messy"


@needs_field
def test_cast_fatigue():
    result = ha.analyze(field_experiment("cast_fatigue"))
    assert set(result.clear) == {"F", "F:G"} and result.noise_p < 0.05


@pytest.mark.parametrize("design", DESIGNS)
def test_order_and_units_do_not_matter(design):
    rng = np.random.default_rng(1)
    for _ in range(4):
        table = random_table(DESIGNS[design], rng)
        result, again = (
            ha.analyze(ha.Experiment(table)),
            ha.analyze(ha.Experiment(disguised(table, rng))),
        )
        assert same_columns(result.fit, result.active, again.active) and same_columns(
            result.fit, result.clear, again.clear
        )
        assert again.noise_p == pytest.approx(result.noise_p, abs=0.005) and set(
            result.clear
        ) <= set(result.active)


QUALITATIVE = {
    "mixed": DESIGNS["mixed"],
    "l18": DESIGNS["l18"]
    .astype({"B": str, "H": str, "A": str})
    .replace({"1": "p", "2": "q", "3": "r"}),
    "router": ha.load_design("router_bit").astype(str).radd("level "),
}


@pytest.mark.parametrize("design", QUALITATIVE)
def test_the_order_of_levels_does_not_matter(design):
    rng = np.random.default_rng(2)
    for _ in range(3):
        table = random_table(QUALITATIVE[design], rng)
        changed = relabelled(table, rng).assign(y=-table.y)
        first, second = ha.Experiment(table), ha.Experiment(changed)
        assert not np.array_equal(first.settings, second.settings)
        result, again = ha.analyze(first), ha.analyze(second)
        assert (result.leads, result.clear) == (again.leads, again.clear)
        assert result.noise_p == again.noise_p
        assert np.allclose(result.support, again.support, atol=1e-6)
        assert np.allclose(result.forecast(table).low, -again.forecast(changed).high)


@pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")
@pytest.mark.parametrize(
    "name", ["clean", "lost_run", "centre_points", "uneven_replicates"]
)
def test_the_messy_files_give_the_three_true_effects(name):
    result = ha.analyze(ha.read_experiment(MESSY / f"{name}.csv"))
    assert result.clear == result.active == ["Temp", "Catalyst", "Temp:Catalyst"]
    assert (
        json.loads(json.dumps(result.to_dict(), allow_nan=False))["clear"]
        == result.clear
    )


def test_the_printed_equation_gives_the_predictions():
    table = DESIGNS["mixed"]
    y = (
        0.4 * (table["T"] - 13) ** 2
        + 9 * (table.Q == "y")
        + 6 * table.D * (table.C == "high")
    )
    result = ha.analyze(
        ha.Experiment(table, y + np.random.default_rng(0).normal(0, 0.3, len(y)))
    )
    formula = re.sub(
        r"\[(\w) = (\w+)\]", r"(\1 == '\2')", result.fit.equation().split(" = ", 1)[1]
    ).replace("^", "**")
    assert "T**2" in formula and "==" in formula
    assert np.allclose(
        eval(formula, dict(table.items())), result.predict(table), atol=0.01
    )


def test_best_settings_in_natural_units():
    result = ha.analyze(ha.read_experiment(MESSY / "clean.csv"))
    best, worst = (
        result.best_settings("maximise").iloc[0],
        ha.best_settings(result, "min").iloc[0],
    )
    assert (best.Temp, best.Catalyst, worst.Temp, worst.Catalyst) == (
        180,
        "low",
        160,
        "high",
    )
    assert result.predict(result.best_settings(target=55))[0] == pytest.approx(
        55, abs=1e-3
    )
    with pytest.raises(ha.ExperimentError, match="goal"):
        result.best_settings("highest")


def test_data_that_show_nothing():
    exp = ha.load_dataset("fractional_2_9_5")
    result = ha.analyze(exp)
    assert result.noise_p > 0.2 and "higarrote" in result.fits
    assert result.leads and not result.active
    assert all(name in result.verdict() for name in result.leads)
    assert np.allclose(result.predict(exp.table), exp.y.mean())
    with pytest.raises(ha.ExperimentError, match="no terms"):
        result.best_settings()


def test_an_orphan_interaction_is_found_and_a_rule_adds_its_parents():
    design = DESIGNS["pb12"]
    exp = ha.Experiment(
        design,
        5 * design.A
        + 8 * design.B * design.C
        + np.random.default_rng(1).normal(size=12),
    )
    assert set(ha.analyze(exp).clear) == {"A", "B:C"}
    assert set(ha.analyze(exp, heredity="strong").active) >= {"A", "B", "C", "B:C"}


@pytest.mark.parametrize("levels", [[2, 2], [2, 2, 2], [3, 3], [2, 4], [5], [2, 3, 3]])
@pytest.mark.parametrize("noise", [0, 0.3])
def test_tiny_designs(levels, noise):
    design = pd.DataFrame(product(*map(range, levels))).add_prefix("X")
    result = ha.analyze(
        ha.Experiment(
            design,
            9 * design.X0 + noise * np.random.default_rng(0).normal(size=len(design)),
        )
    )
    assert result.active[:1] == ["X0"] or (len(design) == 4 and not result.clear)
    assert "nan" not in result.summary().split()


def test_a_method_beyond_its_size_limit_is_reported_and_the_rest_go_on():
    rng = np.random.default_rng(0)
    design = pd.DataFrame(product(range(3), repeat=6), columns=list("ABCDEF")).sample(
        410, random_state=0
    )
    result = ha.analyze(
        ha.Experiment(design, 2 * design.A + rng.normal(size=410)), model="main"
    )
    assert result.clear == ["A"] and "higarrote" not in result.fits
    assert "method_not_run" in codes_of(result)


def study(**options):
    return ha.simulate(
        DESIGNS["pb12"],
        ha.RandomModel(2, 1, smallest=0.5),
        ["lars", "higarrote"],
        8,
        **options,
    ).draws


def test_the_number_of_workers_does_not_matter():
    pd.testing.assert_frame_equal(study(n_jobs=1), study(n_jobs=2))
    assert not study(seed=1).equals(study(seed=2))
    fit = ha.lars(ha.load_dataset("blood_glucose"))
    pd.testing.assert_series_equal(
        *(ha.stability(fit, 10, n_jobs=n_jobs).frequency for n_jobs in (1, 2))
    )


def test_simulate_on_a_dask_cluster():
    from distributed import Client, LocalCluster, get_task_stream

    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster),
        get_task_stream() as stream,
        joblib.parallel_config(backend="dask"),
    ):
        on_cluster = study(n_jobs=-1)
    assert stream.data
    pd.testing.assert_frame_equal(on_cluster, study())


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ha.simulate(DESIGNS["pb12"], {"Z": 1}), "Unknown term 'Z'"),
        (lambda: ha.simulate(DESIGNS["pb12"], {"A": "big"}), "coefficient of A"),
        (lambda: ha.simulate(DESIGNS["pb12"], {}, "magic"), "must be one of"),
        (lambda: ha.simulate(DESIGNS["pb12"], ["A"]), "truth must be"),
        (lambda: ha.simulate(DESIGNS["pb12"], {}, n_jobs=0), "n_jobs"),
        (lambda: ha.stability(DESIGNS["pb12"]), "result of a method"),
        (lambda: ha.noise_check(ha.load_dataset("epoxy_ssd"), n_draws=5), "n_draws"),
        (lambda: ha.analyze(ha.load_dataset("epoxy_ssd"), heredity="mild"), "heredity"),
    ],
)
def test_bad_options(call, cause):
    with pytest.raises(ha.ExperimentError, match=cause):
        call()


def test_curvature_reaches_the_verdict_and_the_best_settings():
    design = pd.DataFrame(
        [*product([-1, 1], repeat=3), *[(0, 0, 0)] * 4], columns=list("ABC")
    )
    result = ha.analyze(
        ha.Experiment(
            design,
            50 + 10 * (design.A == 0) + np.random.default_rng(0).normal(0, 0.3, 12),
        )
    )
    assert result.fit.is_curved and "more_runs" in codes_of(result)
    with pytest.warns(ha.ExperimentWarning, match="which factor"):
        assert np.allclose(result.best_settings().iloc[0], [0, 0, 0, 60], atol=0.4)


def test_a_wild_run_reaches_the_verdict():
    table = pd.read_csv(MESSY / "clean.csv")
    table.loc[3, "Yield"] *= 10
    result = ha.analyze(ha.Experiment(table, "Yield"))
    assert result.suspect_runs == [3] and result.remarks[0].code == "faulty_run"
    assert result.verdict().startswith(result.remarks[0].text)


def test_structure_that_no_candidate_explains():
    design = pd.DataFrame(list(product([-1, 1], repeat=4)) * 2)
    result = ha.analyze(
        ha.Experiment(
            design,
            3 * design.prod(axis=1) + np.random.default_rng(1).normal(0, 0.3, 32),
        ),
        model="interactions",
    )
    assert result.active == [] and result.findings.shows_something


def test_predict_takes_runs_in_any_usual_form():
    table = pd.read_csv(MESSY / "clean.csv")
    fit = ha.higarrote(ha.Experiment(table, "Yield"))
    for runs in (
        table.iloc[0],
        table.iloc[0].to_dict(),
        table.to_dict("records"),
        table.to_dict("list"),
    ):
        assert fit.predict(runs)[0] == pytest.approx(fit.predict(table)[0])
    with pytest.raises(ha.ExperimentError, match="do not form a table"):
        fit.predict({"Temp": [160, 170], "Catalyst": ["low"] * 3})
