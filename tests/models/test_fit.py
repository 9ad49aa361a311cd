"""A fit and a Box-Cox analysis as results: remarks, sections and pickling."""

import pickle
from itertools import product

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code, texts_of
from hieranalysis.effects.terms import candidates

REACTOR = ha.load_dataset("reactor_eci")


@pytest.mark.parametrize("make", [ha.fit, ha.box_cox])
def test_a_result_is_pickled_before_and_after_its_summary(make):
    result = make(REACTOR, ["X2", "X4", "X2:X4"])
    before = pickle.dumps(result)
    summary = result.summary()
    for saved in (before, pickle.dumps(result)):
        assert pickle.loads(saved).summary() == summary


def test_sections_are_found_by_key():
    fit = ha.fit(REACTOR, "main")
    parts = {section.key: section.parts for section in fit.sections()}
    assert parts["anova"][0].equals(fit.anova())
    assert parts["coded"][0].estimate.equals(fit.coded().estimate)


def test_a_selection_is_not_stated_whatever_its_label():
    class Selected(ha.Fit):
        method = ha.Fit.method

    parts = {"experiment": REACTOR, "candidates": candidates(REACTOR)}
    assert ha.Fit(**parts, selection={0: 1.0}).is_stated
    assert not Selected(**parts, selection={0: 1.0}).is_stated


def test_a_method_that_ignores_whole_plots_raises_a_doubt():
    runs = pd.DataFrame(product([-1, 1], repeat=4), columns=list("ABCD"))
    runs["Plot"] = np.arange(16) // 2
    y = 5 * runs.D + np.random.default_rng(0).normal(size=16)
    exp = ha.Experiment(runs, y, whole_plot="Plot")
    with pytest.warns(ha.ExperimentWarning):
        fit = ha.lars(exp)
    (doubt,) = fit.doubt_remarks
    assert (doubt.code, doubt.severity) == (Code.IGNORES_WHOLE_PLOTS, "doubt")
    assert fit.doubts() == [doubt.text] and fit.cautions() == texts_of(fit.remarks)
    assert doubt.to_dict() in fit.to_dict()["remarks"]
    assert fit.summary().count("assumes independent runs") == 1
    assert ha.fit(exp, "main").remarks == []


def test_a_stated_fit_notes_that_it_chose_no_scale():
    exp = ha.Experiment(REACTOR.table, transform="auto")
    with pytest.warns(ha.ExperimentWarning):
        (note,) = ha.fit(exp, "main").remarks
    assert (note.code, note.severity) == (Code.SCALE_NOT_CHOSEN, "note")
