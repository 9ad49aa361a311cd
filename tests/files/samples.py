"""Sample files and tables, and the checks that the tests of the reader share."""

import itertools
from itertools import product

import numpy as np
import openpyxl
import pandas as pd
import pytest

import hieranalysis as ha
from hieranalysis.core.remarks import doubts_among, texts_of
from tests.support import ROOT

MESSY = ROOT / "tests" / "messy"
MISREAD = ROOT / "tests" / "misread"
CLEAN = pd.read_csv(MESSY / "clean.csv")
TRUTH = {"Temp": 6, "Catalyst": -4, "Temp:Catalyst": 3}


# Remarks


def warned(read, *arguments, **options):
    """What `read` returns, which must have warned of each of its remarks in turn."""
    with pytest.warns(ha.ExperimentWarning) as caught:
        exp = read(*arguments, **options)
    assert [str(warning.message) for warning in caught] == texts_of(exp.remarks)
    return exp


def only(exp, severity, code, *places):
    """The one remark of `exp`, which names the `places`: lines, columns or values."""
    (remark,) = exp.remarks
    assert (remark.severity, remark.code) == (severity, code)
    assert all(place in remark.text for place in places), remark.text
    return remark


def doubted(exp, code, *places):
    """Whether a doubt with this `code` names all the `places`."""
    texts = [doubt.text for doubt in doubts_among(exp.remarks) if doubt.code is code]
    return any(all(place in text for place in places) for text in texts)


def advised(exp, option):
    """The one value that the remarks advise for `option`."""
    advice = [remark.advice for remark in exp.remarks if remark.advice]
    (value,) = [each.value for each in advice if each.option == option]
    return value


# The clean file, and changes to it


def with_cell(column, line, value, table=CLEAN):
    changed = table.astype(object)
    changed.loc[line - 2, column] = value
    return changed


def assert_same_as_clean(exp):
    assert [factor.name for factor in exp.factors] == [
        "Temp",
        "Time",
        "Catalyst",
        "Stir",
    ] and exp.response == "Yield"
    assert ha.higarrote(exp).coef.to_dict() == pytest.approx(
        ha.higarrote(ha.Experiment(CLEAN, "Yield")).coef.to_dict(), abs=1e-5
    )


def assert_true_effects_lead(exp):
    assert ha.higarrote(exp).coef.head(3).to_dict() == pytest.approx(TRUTH, abs=0.3)


# Designs with a response


def grid(*levels, copies=1):
    """A full factorial in standard order."""
    rows = [row[::-1] for row in product(*levels[::-1])] * copies
    return pd.DataFrame(rows, columns=list("ABCDEFGH"[: len(levels)]))


def cube(k, copies=1):
    return grid(*[(-1, 1)] * k, copies=copies)


def composite(k, alpha, centres):
    star = [sign * alpha * row for row in np.eye(k) for sign in (-1, 1)]
    rows = np.vstack([cube(k), star, np.zeros((centres, k))])
    return pd.DataFrame(rows, columns=cube(k).columns)


def noise(table, seed=0):
    return np.random.default_rng(seed).normal(size=len(table))


def with_y(design, extra=0):
    y = 60 + 5 * design.A + 3 * design.B + noise(design) + extra
    return design.assign(y=y.round(2))


def before_y(table, **columns):
    return table.drop(columns="y").assign(**columns, y=table.y)


def shuffled(n, seed=0):
    return np.random.default_rng(seed).permutation(n) + 1


def names(exp):
    return [factor.name for factor in exp.factors]


def slopes(exp, terms, coded=True):
    """Least squares on the runs as they were read, apart from the package's methods."""
    x = exp.settings[:, [names(exp).index(term) for term in terms]]
    if coded:
        x = (x - x.min(axis=0)) / np.ptp(x, axis=0) * 2 - 1
    return np.linalg.lstsq(np.column_stack([np.ones(len(x)), x]), exp.y)[0][1:]


# A small sheet


NAMES = ["Catalyst", "Temp", "pH", "Yield"]
YIELDS = [48.1, 49.3, 51.7, 52.6, 55.6, 57.7, 58.8, 60.4]
SETTINGS = itertools.product(["Ni", "Pd"], [160, 180], [5, 7])
RUNS = [[*settings, y] for settings, y in zip(SETTINGS, YIELDS, strict=True)]
both_kinds = pytest.mark.parametrize("kind", ["xlsx", "csv"])


def make_page(rows, *merged):
    page = openpyxl.Workbook().active
    for row in rows:
        page.append(row)
    for area in merged:
        page.merge_cells(area)
    return page


def assert_holds(exp, runs=RUNS):
    assert list(exp.table.columns) == NAMES and exp.table.to_numpy().tolist() == runs
