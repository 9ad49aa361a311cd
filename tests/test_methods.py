"""The other methods beyond their notebooks: awkward data, limits and bad options."""

import json
import pickle
from itertools import product

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.evidence.catalogue import METHODS
from hieranalysis.methods import subsets
from tests.support import DESIGNS, field_experiment, needs_field, random_table

CUBE = pd.DataFrame(product([-1, 1], repeat=4), columns=list("ABCD"))


@needs_field
def test_lenth_on_the_filtration_experiment():
    fit = ha.lenth(field_experiment("filtration"))
    assert set(fit.coef.index) == {"A", "C", "D", "A:C", "A:D"}
    # The ten small effects have a median size of 1.75, and a coefficient is half an effect.
    assert fit.pse == pytest.approx(1.5 * 1.75 / 2)


@pytest.mark.parametrize("name", METHODS)
def test_a_response_without_noise(name):
    exp = ha.Experiment(CUBE, 10 + 4 * CUBE.A - 3 * CUBE.B + 2 * CUBE.A * CUBE.B)
    fit = METHODS[name](exp, **({"sigma": 0.1} if name == "two_stage" else {}))
    assert fit.refit.estimates.to_dict() == pytest.approx({"A": 4, "B": -3, "A:B": 2})


@pytest.mark.parametrize("name", METHODS)
def test_a_fit_survives_pickling_and_json(name):
    table = random_table(CUBE, np.random.default_rng(0))
    fit = METHODS[name](ha.Experiment(table))
    assert pickle.loads(pickle.dumps(fit)).summary() == fit.summary()
    assert (
        json.loads(json.dumps(fit.to_dict(), allow_nan=False))["coef"]
        == fit.coef.to_dict()
    )
    assert list(fit.rerun(fit.experiment).coef.index) == list(fit.coef.index)


@pytest.mark.parametrize("name", METHODS)
def test_a_table_is_not_an_experiment(name):
    with pytest.raises(ha.ExperimentError, match="Expected an Experiment"):
        METHODS[name](CUBE)


def test_an_empty_model_predicts_the_mean():
    exp = ha.load_dataset("fractional_2_9_5")
    fit = ha.lars(exp, step=0)
    assert (
        fit.r2 == 0
        and np.allclose(fit.predict(exp.table), exp.y.mean())
        and "None." in fit.summary()
    )


def test_bayes_forward_caps_the_order_and_says_so():
    assert "capped at 4" in ha.bayes_forward(ha.load_dataset("epoxy_ssd")).summary()


@pytest.mark.parametrize("search", ["all_subsets", "guided"])
def test_two_stage_caps_the_search_and_says_so(search, monkeypatch):
    monkeypatch.setattr(subsets, "MAX_WORK", 20_000)
    design, rng = DESIGNS["adsd"], np.random.default_rng(0)
    y = 20 * design.sum(axis=1) + design**2 @ rng.normal(0, 20, 6) + rng.normal(size=17)
    assert (
        "capped at models of"
        in ha.two_stage(ha.Experiment(design, y), search=search).summary()
    )


def test_guided_size_limits():
    design = DESIGNS["adsd"]
    a, b, c = design.X1, design.X2, design.X3
    y = 9 * (a + b + c + a * b + a * c + b * c + a**2) + np.random.default_rng(
        1
    ).normal(size=17)
    half, full = (
        ha.two_stage(ha.Experiment(design, y), 0.01, search="guided", max_size=size)
        for size in ("half", "full")
    )
    assert (
        len(half.steps[1]) == 3
        and "lack of fit: effects may be missing" in half.summary()
    )
    assert {"X1:X2", "X1:X3", "X2:X3", "X1^2"} <= set(full.steps[1])


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("lars", {"step": 99}, "step must be a whole number from 0 to"),
        ("lars", {"step": "best"}, "step must be one of"),
        ("lars", {"df_weights": {"interaction": 0}}, "df_weights"),
        ("lars", {"dependence": {"X1:X2": ["Z"]}}, "Unknown term 'Z'"),
        ("bayes_forward", {"covariance": "sparse"}, "covariance must be one of"),
        ("plsvs", {"n_components": 0}, "n_components"),
        ("plsvs", {"sigma": -1}, "sigma"),
        ("two_stage", {"alpha": 5}, "alpha"),
        ("two_stage", {"search": "stepwise"}, "search must be one of"),
        ("two_stage", {"pool_models": True}, "only to search='guided'"),
        ("two_stage", {"max_size": "most"}, "max_size"),
        ("lenth", {}, "needs orthogonal"),
    ],
)
def test_bad_options(name, options, cause):
    with pytest.raises(ha.ExperimentError, match=cause):
        METHODS[name](ha.load_dataset("reactor_eci"), **options)
