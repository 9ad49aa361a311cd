"""Progress shows where someone is watching, and on every joblib backend."""

import io
import sys
import threading
import time
import warnings
from contextlib import redirect_stderr

import joblib
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.core import progress
from hieranalysis.core.errors import warn
from hieranalysis.core.progress import repeat, working
from tests.support import DESIGNS, ROOT

PATIENCE = 30  # seconds to wait for something that should come at once


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.written = threading.Event()

    def isatty(self):
        return True

    def flush(self):
        self.written.set()


@pytest.fixture(autouse=True)
def no_delay(monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(progress, "REDRAW", 0.001)


def test_the_bar_shows_before_the_first_task_ends_and_is_wiped():
    with redirect_stderr(Terminal()) as terminal:
        shown = repeat(lambda *_: terminal.written.wait(PATIENCE), 2, 0, 1, True, "Job")
    _, first, *_, last, end = terminal.getvalue().split("\r")
    assert shown == [True, True] and first.startswith("Job") and "0/2" in first
    assert last.isspace() and not end


@working("Inner")
def slow(*_):
    time.sleep(0.05)


@pytest.mark.parametrize(("stream", "wanted"), [(io.StringIO, True), (Terminal, False)])
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_no_bar_if_redirected_or_unwanted(stream, wanted, n_jobs):
    with redirect_stderr(stream()) as errors, joblib.parallel_config("threading"):
        repeat(slow, 2, 0, n_jobs, wanted, "Job")
    assert errors.getvalue() == ""


def test_quick_work_shows_nothing(monkeypatch):
    monkeypatch.setattr(progress, "DELAY", PATIENCE)
    with redirect_stderr(Terminal()) as terminal:
        slow()
    assert terminal.getvalue() == ""


def test_only_the_outermost_work_draws_and_an_error_ends_it():
    before = threading.active_count()
    terminal = Terminal()
    with redirect_stderr(terminal), pytest.raises(KeyboardInterrupt), working("Outer"):
        terminal.written.wait(PATIENCE)
        slow()
        raise KeyboardInterrupt
    assert "Outer" in terminal.getvalue() and "Inner" not in terminal.getvalue()
    assert threading.active_count() == before and progress.CURRENT.get() is None


@pytest.mark.parametrize(
    ("call", "label"),
    [
        (lambda: ha.analyze(ha.load_dataset("epoxy_ssd")).fits, "published methods"),
        (lambda: ha.analyze(ha.load_dataset("epoxy_ssd")), "Analysing"),
        (lambda: ha.analyze(ha.load_dataset("epoxy_ssd")).summary(), "summary"),
        (lambda: ha.noise_check(ha.load_dataset("epoxy_ssd"), 19), "Noise check"),
        (lambda: ha.evaluate_design(DESIGNS["adsd"]), "Judging the design"),
        (lambda: ha.search_design(3, 11, effort=0.1), "best designs"),
    ],
)
def test_long_calls_report(call, label, monkeypatch):
    labels = []
    drawing = progress.drawing

    def noting(meter, screen):
        labels.append(meter.label)
        return drawing(meter, screen)

    monkeypatch.setattr(progress, "drawing", noting)
    with redirect_stderr(Terminal()), warnings.catch_warnings(action="ignore"):
        call()
    assert label in labels[-1]


def test_a_jupyter_kernel_shows_the_line_and_leaves_an_empty_output():
    manager = pytest.importorskip("jupyter_client.manager")
    code = f"""
import sys, time
sys.path.insert(0, {str(ROOT)!r})
from hieranalysis.core import progress
progress.DELAY, progress.REDRAW = 0, 0.01
with progress.working("Thinking"):
    time.sleep(0.3)
"""
    messages = []
    with manager.run_kernel() as client:
        client.execute_interactive(code, output_hook=messages.append, timeout=PATIENCE)
    kinds = [message["msg_type"] for message in messages]
    shown = [m["content"]["data"] for m in messages if "display_data" in m["msg_type"]]
    assert kinds.count("display_data") == 1 and "stream" not in kinds
    assert shown[0]["text/plain"].startswith("Thinking") and shown[-1] == {}


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_the_multiprocessing_backend_gives_the_same_answers():
    fit = ha.lars(ha.load_dataset("epoxy_ssd"))
    methods = {"mine": lambda exp: ha.lars(exp)}

    def studies(n_jobs):
        study = ha.simulate(DESIGNS["pb12"], {"A": 2}, methods, 20, n_jobs=n_jobs)
        return study.draws, ha.stability(fit, 4, sigma=20, n_jobs=n_jobs).frequency

    with joblib.parallel_config("multiprocessing"):
        draws, frequency = studies(2)
    expected_draws, expected_frequency = studies(1)
    pd.testing.assert_frame_equal(draws, expected_draws)
    pd.testing.assert_series_equal(frequency, expected_frequency)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("backend", ["threading", "loky", "multiprocessing"])
def test_a_warning_from_a_worker_points_at_the_caller(backend):
    with joblib.parallel_config(backend), pytest.warns(ha.ExperimentWarning) as seen:
        line = sys._getframe().f_lineno + 1
        repeat(lambda *_: warn("Look."), 4, 0, 2, False, "")
    ours = [w for w in seen if w.category is ha.ExperimentWarning]
    assert [(str(w.message), w.filename, w.lineno) for w in ours] == [
        ("Look.", __file__, line)
    ]
