"""Several responses: read apart, analysed apart and reported together."""

import json
from dataclasses import FrozenInstanceError
from itertools import product

import numpy as np
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.evidence.workings.several_responses import Analyses, weak_claims
from hieranalysis.files.reading import read_each
from hieranalysis.views.cli.program import main

pytestmark = pytest.mark.filterwarnings("ignore::hieranalysis.ExperimentWarning")
BOTH = ["Yield", "Purity"]


@pytest.fixture(scope="module")
def runs():
    rng = np.random.default_rng(4)
    table = pd.DataFrame(list(product([-1, 1], repeat=4)), columns=list("ABCD"))
    table["Yield"] = np.exp(3 + 0.5 * table.A + rng.normal(0, 0.05, 16))
    table["Purity"] = 90 + 3 * table.B + 2 * table.B * table.C + rng.normal(0, 0.2, 16)
    table.loc[5, "Purity"] = np.nan
    return table.round(3)


@pytest.fixture
def file(runs, tmp_path):
    runs.to_csv(path := tmp_path / "runs.csv", index=False)
    return path


@pytest.fixture(scope="module")
def results(runs):
    return ha.analyze_each(runs, BOTH, transform={"Yield": "log"})


def test_each_response_keeps_its_runs_and_scale(runs, results):
    assert np.isclose(results["Yield"].coef["A"], np.log(runs.Yield) @ runs.A / 16)
    kept = runs.dropna()
    columns = np.column_stack([np.ones(15), kept.B, kept.B * kept.C])
    expected = np.linalg.lstsq(columns, kept.Purity)[0][1:]
    assert results["Purity"].coef.to_dict() == pytest.approx(
        dict(zip(["B", "B:C"], expected, strict=True))
    )


def test_the_table_says_how_each_factor_acts(results):
    assert results.table().to_dict("list") == {
        "Yield": ["clear (direct)", "no sign", "no sign", "no sign"],
        "Purity": [
            "no sign",
            "clear (direct and interaction)",
            "clear (interaction)",
            "no sign",
        ],
    }


def test_an_aliased_interaction_makes_no_factor_clear():
    table = pd.DataFrame(list(product([-1, 1], repeat=3)) * 3, columns=list("ABC"))
    table["D"] = table.A * table.B * table.C  # so that A:B is C:D
    noise = np.random.default_rng(0).normal(0, 0.2, 24)
    each = ha.analyze_each(table.assign(y=3 * table.A * table.B + noise), ["y"])
    assert len(each["y"].clear) == 1
    assert set(each.table()["y"]) == {"uncertain (interaction)"}


def test_a_factor_that_lost_its_other_level_is_not_called_idle(runs):
    table = runs.assign(Purity=runs.Purity.where(runs.D > 0))
    assert ha.analyze_each(table, BOTH).table().loc["D", "Purity"] == "not varied"


def test_claims_that_many_looks_weaken_are_named():
    table = pd.DataFrame(list(product([-1, 1], repeat=2)) * 4, columns=list("AB"))
    scatter = np.repeat([1, -1, 1, -1], 4)  # pure error, with s² = 16 / 12
    result = ha.analyze(ha.Experiment(table, 1.15 * table.A + scatter))
    assert result.clear == ["A"] and 0.05 / 50 < result.p_values["A"] < 0.05 / 2
    assert weak_claims({"p": result, "q": result}) == {"p": [], "q": []}
    many = Analyses(tuple((f"y{i}", result) for i in range(50)))
    assert weak_claims(many)["y0"] == ["A"]


def test_the_result_is_a_frozen_mapping(results):
    assert list(results) == BOTH and "Cost" not in results
    with pytest.raises(TypeError):
        results["Cost"] = results["Yield"]
    with pytest.raises(FrozenInstanceError):
        results.pairs = ()


@pytest.mark.parametrize("place", [0, 3, 6])
def test_another_response_is_never_a_factor_or_a_stray(runs, tmp_path, place):
    table = runs.copy()
    table.insert(place, "Grade", 2 + runs.A * runs.D)  # as balanced as any factor
    table.to_csv(path := tmp_path / "runs.csv", index=False)
    for name, exp in read_each(path, [*BOTH, "grade"]).items():
        assert [factor.name for factor in exp.factors] == list("ABCD")
        assert exp.n_runs == table[name].count()
        assert not exp.doubts and len(exp.notes) == (name == "Purity")


@pytest.mark.parametrize("from_file", [False, True])
@pytest.mark.parametrize(
    ("responses", "options", "cause"),
    [
        ([], {}, "Name the responses"),
        (["Yield", "yield"], {}, "more than once"),
        (["Yield", "Purty"], {}, "Did you mean 'Purity'"),
        (BOTH, {"transform": {"Yeild": "log"}}, "Did you mean 'Yield'"),
        (BOTH, {"transform": "logit"}, "'Yield' is"),
        (BOTH, {"factors": ["A", "Purity"]}, "'Purity' is one of the responses"),
        (BOTH, {"covariates": ["Purity"]}, "'Purity' is one of the responses"),
        (BOTH, {"response": "Yield"}, "pools columns"),
        (BOTH, {"blocks": "D"}, "Did you mean 'block'"),
    ],
)
def test_bad_requests(runs, file, from_file, responses, options, cause):
    with pytest.raises(ha.ExperimentError, match=cause):
        ha.analyze_each(file if from_file else runs, responses, **options)


def test_pooling_different_responses_points_here(runs):
    assert "analyze_each" in ha.Experiment(runs, BOTH).doubts[0]


def test_the_command_gives_json_and_one_report(file, results, tmp_path, capsys):
    page = tmp_path / "page.html"
    options = ["--transform", "yield=log", "--json", "--report", str(page)]
    assert main(["analyze", str(file), "--each", *BOTH, *options]) == 0
    out, err = capsys.readouterr()
    found = json.loads(out)
    assert found["factors"]["Purity"]["C"] == {
        "standing": "clear",
        "route": "interaction",
    }
    for name in BOTH:
        coef = results[name].coef.to_dict()
        assert found["responses"][name]["coef"] == pytest.approx(coef)
    assert err.count("'Purity' is missing in line 7") == 1
    html = page.read_text(encoding="utf-8")
    for words in [
        "Which factors matter",
        "Analysis of log(Yield)",
        "Analysis of Purity",
    ]:
        assert words in html


def test_one_scale_serves_all(file, capsys):
    assert main(["analyze", "--transform", "log", "--each", *BOTH, str(file)]) == 0
    text = capsys.readouterr().out
    assert "Analysis of log(Yield)" in text and "Analysis of log(Purity)" in text
    assert f"{1 - 0.95**2:.0%} chance" in text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--each Yield Purity --response Yield", "--response pools"),
        ("--each Yield Purity --method lars", "--each does not apply"),
        ("--each Yield Purity --transform Yield=log,sqrt", "cannot use"),
        ("--each Yield Purity --transform Yield=log,Yield=2", "two transforms"),
        ("--transform Yield=log", "for several responses"),
    ],
)
def test_bad_commands(file, capsys, options, cause):
    assert main(["analyze", str(file), *options.split()]) == 2
    assert cause in capsys.readouterr().err
