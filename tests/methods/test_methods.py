"""The other methods beyond their notebooks: awkward data, limits and bad options."""

import json
import pickle
from itertools import product

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import Code
from hieranalysis.methods.workings import subsets
from hieranalysis.methods.workings.catalogue import METHODS
from tests.support import DESIGNS, field_experiment, needs_field, random_table

CUBE = pd.DataFrame(product([-1, 1], repeat=4), columns=list("ABCD"))


def own_remarks(fit):
    return [remark for remark in fit.remarks if remark.code is Code.METHOD]


def pickled(fit):
    return pickle.loads(pickle.dumps(fit))


@needs_field
def test_lenth_on_the_filtration_experiment():
    fit = ha.lenth(field_experiment("filtration"))
    assert set(fit.coef.index) == {"A", "C", "D", "A:C", "A:D"}
    # The ten small effects have a median size of 1.75. A coefficient is half that.
    assert fit.pse == pytest.approx(1.5 * 1.75 / 2)


@pytest.mark.parametrize("name", METHODS)
def test_a_response_without_noise(name):
    exp = ha.Experiment(CUBE, 10 + 4 * CUBE.A - 3 * CUBE.B + 2 * CUBE.A * CUBE.B)
    options = {"sigma": 0.1} if name == "two_stage" else {}
    fit = METHODS[name](exp, **options)
    assert fit.refit.estimates.to_dict() == pytest.approx({"A": 4, "B": -3, "A:B": 2})


@pytest.mark.parametrize("name", METHODS)
def test_a_fit_survives_pickling_and_json(name):
    table = random_table(CUBE, np.random.default_rng(0))
    fit = METHODS[name](ha.Experiment(table))
    assert pickled(fit).summary() == fit.summary()
    text = json.dumps(fit.to_dict(), allow_nan=False)
    assert json.loads(text)["coef"] == fit.coef.to_dict()
    assert list(fit.rerun(fit.experiment).coef.index) == list(fit.coef.index)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *((name, {}) for name in METHODS),
        ("higarrote", {"solver": "cvxpy"}),
        ("lars", {"step": "cv"}),
        ("lars", {"step": 2}),
        ("two_stage", {"search": "guided"}),
        ("two_stage", {"overall": True}),
    ],
)
def test_a_fit_can_be_pickled_whatever_was_asked_of_it(name, options):
    exp = ha.Experiment(random_table(CUBE, np.random.default_rng(0)))
    fit = METHODS[name](exp, **options)
    fits = [fit, fit.rerun(exp)]
    if hasattr(fit, "at"):
        fits += [fit.at(1), fit.at(2).at(1), fit.at(1).rerun(exp)]
    for each in fits:
        untouched = pickled(each)
        for attribute in dir(each):  # which computes every lazy one
            if not attribute.startswith("_"):
                getattr(each, attribute)
        summary = each.summary()
        for copy in (untouched, pickled(each)):
            assert copy.summary() == summary and copy.remarks == each.remarks
            assert copy.rerun(exp).coef.equals(each.rerun(exp).coef)


@pytest.mark.parametrize("name", METHODS)
def test_a_table_is_not_an_experiment(name):
    with pytest.raises(ha.ExperimentError, match="Expected an Experiment"):
        METHODS[name](CUBE)


def test_an_empty_model_predicts_the_mean():
    exp = ha.load_dataset("fractional_2_9_5")
    fit = ha.lars(exp, step=0)
    assert fit.r2 == 0
    assert np.allclose(fit.predict(exp.table), exp.y.mean())
    assert fit.coef.empty and fit.table().empty
    assert "None." in fit.summary()


def test_bayes_forward_caps_the_order_and_says_so():
    fit = ha.bayes_forward(ha.load_dataset("epoxy_ssd"))
    assert max(name.count(":") + 1 for name in fit.candidates.names) == 4
    assert Code.NOT_ESTIMABLE in [remark.code for remark in fit.remarks]


@pytest.mark.parametrize("options", [{}, {"search": "guided"}, {"overall": True}])
def test_two_stage_caps_the_search_and_says_so(options, monkeypatch):
    design = DESIGNS["adsd"]
    rng = np.random.default_rng(0)
    y = 20 * design.sum(axis=1) + design**2 @ rng.normal(0, 20, 6) + rng.normal(size=17)
    monkeypatch.setattr(subsets, "MAX_WORK", 20_000)
    fit = ha.two_stage(ha.Experiment(design, y), **options)
    assert any("capped" in remark.text for remark in own_remarks(fit))


def four_second_order_terms():
    design = DESIGNS["adsd"]
    signal = 9 * design.eval("X1 + X2 + X3 + X1*X2 + X1*X3 + X2*X3 + X1**2")
    return ha.Experiment(design, signal + np.random.default_rng(1).normal(size=17))


def test_guided_size_limits():
    exp = four_second_order_terms()
    half = ha.two_stage(exp, 0.01, search="guided", max_size="half")
    full = ha.two_stage(exp, 0.01, search="guided", max_size="full")
    assert len(half.steps[1]) == 3
    assert any("lack of fit" in remark.text for remark in own_remarks(half))
    assert {"X1:X2", "X1:X3", "X2:X3", "X1^2"} <= set(full.steps[1])


def test_the_overall_search_recovers_the_reactor_from_an_aliased_design():
    exp = ha.load_dataset("reactor_nrffd")
    fit = ha.two_stage(exp, sigma=3.331, overall=True)
    assert set(fit.coef.index) == {"X2", "X4", "X5", "X2:X4", "X4:X5"}
    assert fit.mbic.idxmin() == 2
    assert fit.overall and not own_remarks(fit)
    assert own_remarks(ha.two_stage(exp, sigma=3.331))  # its first stage may be biased
    assert fit.rerun(exp).steps == fit.steps
    assert pickled(fit).summary() == fit.summary()


@pytest.mark.parametrize("size", [0, 2])
def test_the_overall_search_limits_only_second_order_terms(size):
    fit = ha.two_stage(four_second_order_terms(), overall=True, max_size=size)
    assert {"X1", "X2", "X3"} <= set(fit.steps[0])
    assert len(fit.steps[1]) == size


def test_the_overall_search_ignores_alpha_order_and_units():
    exp = ha.load_dataset("reactor_eci")
    fit = ha.two_stage(exp, overall=True)
    table = exp.table.iloc[::-1, ::-1].assign(y=lambda runs: 7 - 1e6 * runs.y)
    other = ha.two_stage(ha.Experiment(table, "y"), alpha=0.5, overall=True)
    assert np.allclose(other.coef, -1e6 * fit.coef)
    assert fit.pooled_sigma == pytest.approx(17**0.5)


def test_the_overall_search_may_find_nothing():
    exp = ha.Experiment(CUBE, CUBE.prod(axis=1))
    assert ha.two_stage(exp, overall=True).coef.empty


def test_the_overall_search_refuses_what_it_cannot_do():
    with pytest.raises(ha.ExperimentError, match="no error degrees of freedom"):
        ha.two_stage(ha.load_dataset("reactor_nrffd"), overall=True)
    design = ha.definitive_screening(13, 2)
    exp = ha.Experiment(design, np.random.default_rng(0).normal(size=len(design)))
    with pytest.raises(ha.ExperimentError, match="allows 12 main effects"):
        ha.two_stage(exp, overall=True)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("lars", {"step": 99}, "step must be a whole number"),
        ("lars", {"step": "best"}, "step must be one of"),
        ("lars", {"df_weights": {"interaction": 0}}, "df_weights"),
        ("lars", {"dependence": {"X1:X2": ["Z"]}}, "Unknown term 'Z'"),
        ("bayes_forward", {"covariance": "sparse"}, "covariance must be one of"),
        ("plsvs", {"n_components": 0}, "n_components"),
        ("plsvs", {"sigma": -1}, "sigma"),
        ("two_stage", {"alpha": 5}, "alpha"),
        ("two_stage", {"search": "stepwise"}, "search must be one of"),
        ("two_stage", {"pool_models": True}, "only to search='guided'"),
        ("two_stage", {"overall": True, "search": "guided"}, "overall applies only"),
        ("two_stage", {"max_size": "most"}, "max_size"),
        ("lenth", {}, "needs orthogonal"),
    ],
)
def test_bad_options(name, options, cause):
    with pytest.raises(ha.ExperimentError, match=cause):
        METHODS[name](ha.load_dataset("reactor_eci"), **options)
