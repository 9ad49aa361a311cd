"""What every result has: a summary, remarks as values, and a copy by pickle."""

import json
import pickle

import numpy as np
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code, Remark
from hieranalysis.core.results import Result
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")


def reactor():
    return ha.load_dataset("reactor_eci")


def doubtful(**options):
    return ha.read_experiment(ROOT / "tests/misjudged/decimal_slip.csv", **options)


def split_plot():
    return ha.read_experiment(ROOT / "tests" / "misjudged" / "split_plot_wp_column.csv")


def two_responses():
    table = reactor().table
    return ha.analyze_each(table.assign(z=np.sqrt(table.y)), ["y", "z"])


def debrief():
    process = ha.SimulatedProcess(seed=100)
    process.run({"Temp": [60, 100]})
    return process.reveal({"Temp": 90})


MAKERS = {
    "analyze": lambda: ha.analyze(doubtful()),
    "split plot": lambda: ha.analyze(split_plot()),
    "analyze_each": two_responses,
    "higarrote": lambda: ha.higarrote(reactor()),
    "bayes_forward": lambda: ha.bayes_forward(reactor()),
    "lars": lambda: ha.lars(reactor()),
    "plsvs": lambda: ha.plsvs(reactor()),
    "two_stage": lambda: ha.two_stage(reactor()),
    "lenth": lambda: ha.lenth(doubtful()),
    "fit": lambda: ha.fit(reactor(), "main"),
    "box_cox": lambda: ha.box_cox(reactor(), "main"),
    "noise_check": lambda: ha.noise_check(reactor()),
    "stability": lambda: ha.stability(ha.lars(reactor()), 2),
    "simulate": lambda: ha.simulate(reactor(), {}, "lars", 2),
    "follow_up": lambda: ha.follow_up(ha.analyze(reactor()), n_runs=2),
    "augment": lambda: ha.augment(ha.analyze(reactor())),
    "confirm": lambda: ha.confirm(ha.analyze(reactor()), reactor().table.head(2)),
    "optimise": lambda: ha.optimise(ha.analyze(doubtful()), "maximise"),
    "canonical": lambda: ha.canonical(ha.fit(reactor(), ["X2", "X4", "X2:X4"])),
    "plan_design": lambda: ha.plan_design(3, 8, "interactions", sigma=1.5),
    "evaluate_design": lambda: ha.evaluate_design(ha.definitive_screening(4, 2)),
    "search_design": lambda: ha.search_design(3, 11, effort=0.1, progress=False),
    "reveal": debrief,
}


@pytest.mark.parametrize("name", MAKERS)
def test_a_result_survives_pickling_at_any_time(name):
    result = MAKERS[name]()
    assert isinstance(result, Result)
    before = pickle.dumps(result)
    summary, remarks = result.summary(), result.remarks
    for saved in (before, pickle.dumps(result)):
        copy = pickle.loads(saved)
        assert copy.summary() == summary and copy.remarks == remarks

    assert all(isinstance(r, Remark) and isinstance(r.code, Code) for r in remarks)
    if hasattr(result, "to_dict"):
        listed = json.loads(json.dumps(result.to_dict(), allow_nan=False))["remarks"]
        assert listed == [remark.to_dict() for remark in remarks]


def test_the_remarks_of_an_analysis_hold_each_doubt_and_warning_once():
    result = ha.analyze(doubtful(exclude=[2]))
    texts = [remark.text for remark in result.remarks]
    doubts = [remark for remark in result.remarks if remark.severity == "doubt"]
    assert [doubt.code for doubt in doubts] == ["excluded", "faulty_run"]
    assert [doubt.text for doubt in doubts] == result.doubts()
    assert set(result.warnings()) <= set(texts) and len(set(texts)) == len(texts)
