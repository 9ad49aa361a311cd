"""The simulated process, as a student uses and misuses it."""

import pickle

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha

TWO_RUNS = {"Temp": [60, 100]}


def test_a_seed_repeats_its_yields_and_another_has_another_truth():
    first, again, other = (ha.SimulatedProcess(seed) for seed in (5, 5, 6))
    assert first.run(TWO_RUNS).equals(again.run(TWO_RUNS))
    assert not first.reveal({}).truth.equals(other.reveal({}).truth)


def test_a_large_experiment_estimates_the_truth_that_is_revealed():
    process = ha.SimulatedProcess(4, budget=1500)
    rng = np.random.default_rng(0)
    levels = {name: np.linspace(*ends, 3) for name, ends in process.factors.items()}
    process.run({name: rng.choice(values, 1500) for name, values in levels.items()})
    exp = ha.Experiment(process.log, "Yield", factors=list(levels))
    table = ha.fit(exp, "quadratic").coded().drop("Intercept")
    truth = process.reveal({}).truth
    assert set(truth.index) < set(table.index)
    errors = table.estimate - truth.reindex(table.index, fill_value=0)
    assert (errors.abs() < 4 * table["std error"]).all()


def test_the_log_numbers_the_runs_and_the_days_and_cannot_be_changed():
    process = ha.SimulatedProcess(budget=5)
    assert process.log.empty and process.runs_left == 5
    returned = process.run(TWO_RUNS)
    returned["Yield"] = 0
    log = process.log
    log["Yield"] = 0
    process.run(pd.Series({"pH": 6}))
    assert list(process.log.index) == [1, 2, 3] and list(process.log.Day) == [1, 1, 2]
    assert list(process.log.Temp) == [60, 100, 80] and (process.log.Yield > 0).all()
    assert process.runs_left == 2


@pytest.mark.parametrize(
    ("runs", "cause"),
    [
        ({"Temp": [60] * 4}, "has 3 left, and this needs 4"),
        ({"Temp": [-1, 1]}, "from 60 to 100, in natural units"),
        ({"Temp": [60, None]}, "missing setting in row 1"),
        ({"Temp": "hot"}, "not a number"),
        ({"Temperature": 70}, "Unknown column 'Temperature'"),
        ({"Temp": 70, "temp": 80}, "more than once"),
        ({"Temp": [70], "Yield": [55.0]}, "already filled in"),
        ({"Temp": [60, 70], "Block": [1, 2]}, "each block in a call of their own"),
        (pd.DataFrame({"Temp": []}), "no runs"),
    ],
)
def test_a_refused_run_names_its_cause_and_costs_nothing(runs, cause):
    process = ha.SimulatedProcess(budget=3)
    with pytest.raises(ha.ExperimentError, match=cause):
        process.run(runs)
    assert process.run(TWO_RUNS).equals(ha.SimulatedProcess().run(TWO_RUNS))


def test_revealing_ends_the_study_but_its_cell_can_be_run_again():
    process = ha.SimulatedProcess()
    assert process.reveal({}, ["Temp"]).share == 0
    assert process.reveal({}, ["Temp"]).share == 0
    for cheat in (
        lambda: process.run(TWO_RUNS),
        lambda: process.reveal({"Temp": 70}, ["Temp"]),
        lambda: process.reveal({}, ["pH"]),
    ):
        with pytest.raises(ha.ExperimentError, match="has been revealed"):
            cheat()


def test_claims_are_marked_however_their_factors_are_ordered():
    truth = ha.SimulatedProcess(1).reveal({}).truth
    pair = next(term for term in truth.index if ":" in term)
    backwards = ":".join(reversed(pair.split(":")))
    debrief = ha.SimulatedProcess(1).reveal({}, [backwards, "Temp^3"])
    assert debrief.claimed == [pair, "Temp^3"]
    marked, words = debrief.sections()[-1].parts
    assert marked.you.to_dict() == dict.fromkeys(truth.index, "missed") | {
        pair: "found"
    }
    assert "Temp^3" in words and pair not in words  # only the false claim is named


def test_a_debrief_can_be_pickled_and_not_edited():
    debrief = ha.SimulatedProcess(1).reveal({"Temp": 70}, ["Temp"])
    before = pickle.dumps(debrief)
    summary = debrief.summary()
    yields = debrief.yields
    yields["yours"] = 100
    for copy in map(pickle.loads, [before, pickle.dumps(debrief)]):
        assert copy.summary() == summary and copy.remarks == []
