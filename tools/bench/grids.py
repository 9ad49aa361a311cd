"""`analyze` and its peers, on small designs cut from whole factorials of any shape."""

import warnings
from importlib.util import find_spec

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.gaussian_process import GaussianProcessRegressor, kernels
from sklearn.preprocessing import PolynomialFeatures

import hieranalysis as ha
from tools.bench import real
from tools.bench.common import save

DRAWS, SEED = 4, 1  # nothing was tuned on this seed


def coded(case):
    """The factors of the seen and the unseen runs from -1 to 1, labels one by one."""
    both = pd.concat([case.seen, case.unseen]).drop(columns="y")
    X = pd.get_dummies(both).to_numpy(dtype=float)
    X = 2 * (X - X.min(axis=0)) / np.ptp(X, axis=0) - 1
    return X[: len(case.seen)], X[len(case.seen) :]


def gaussian_process(X, y, new):
    smooth = kernels.RBF(np.full(X.shape[1], 2.0), (0.3, 100))
    kernel = kernels.ConstantKernel() * smooth + kernels.WhiteKernel(0.1, (1e-4, 10))
    model = GaussianProcessRegressor(kernel, normalize_y=True, random_state=0)
    return model.fit(X, y).predict(new)


def extra_trees(X, y, new):
    return ExtraTreesRegressor(200, random_state=0).fit(X, y).predict(new)


def svem(X, y, new):
    from svemnet import SVEMRegressor

    expand = PolynomialFeatures(2, include_bias=False).fit(X).transform
    varies = np.ptp(expand(X), axis=0) > 0
    model = SVEMRegressor(n_boot=60, random_state=0).fit(expand(X)[:, varies], y)
    return model.predict(expand(new)[:, varies])


PEERS = {"Gaussian process": gaussian_process, "extra trees": extra_trees}
if find_spec("svemnet"):
    PEERS["SVEM"] = svem


def optimiser_choice(result, new):
    """+1 for the run that `optimise` would maximise with, and -1 for its opposite."""
    numbered = new.assign(number=range(len(new)))
    choice = np.zeros(len(new))
    for goal, sign in [("maximise", 1), ("minimise", -1)]:
        choice[ha.optimise(result, goal, candidates=numbered).settings["number"]] += (
            sign
        )
    return choice


def score(case):
    exp, new = ha.Experiment(case.seen, "y"), case.unseen.drop(columns="y")
    result, garrote = ha.analyze(exp), ha.higarrote(exp)
    forecast = result.forecast(new, level=0.9)
    scores = {
        "analyze": {
            "F1": case.f1(result.leads),
            "R2": case.r2(forecast["mean"]),
            "gain": case.gain(optimiser_choice(result, new)),
            "gain of the selected model": case.gain(result.predict(new)),
            "coverage": case.unseen.y.between(forecast.low, forecast.high).mean(),
        },
        "HiGarrote": {
            "F1": case.f1(garrote.coef.index),
            "R2": case.r2(garrote.predict(new)),
            "gain": case.gain(garrote.predict(new)),
        },
    }
    X, unseen = coded(case)
    with warnings.catch_warnings(action="ignore"):  # of lengths at their bounds
        for name, peer in PEERS.items():
            forecast = peer(X, case.seen.y.to_numpy(), unseen)
            scores[name] = {"R2": case.r2(forecast), "gain": case.gain(forecast)}
    labels = {"study": case.study, "design": case.design}
    return [labels | {"method": name} | row for name, row in scores.items()]


def main():
    if not real.AT_HAND:
        return
    results = Parallel(-1)(map(delayed(score), real.grid_cases(DRAWS, SEED)))
    scores = pd.DataFrame([row for result in results for row in result])
    measures = ["F1", "R2", "coverage", "gain", "gain of the selected model"]
    by_study = scores.groupby(["method", "study"], sort=False)[measures].mean()
    behind = by_study[["F1", "R2"]].rsub(by_study.loc["analyze", ["F1", "R2"]])
    behind = behind.drop("analyze", level="method").add_suffix(" behind")
    groups = by_study.join(behind).groupby("method", sort=False)
    errors = groups.sem().add_suffix(" error")
    save("grids", groups.mean().join(errors).reset_index())

    by_design = scores.groupby(["design", "method"], sort=False)[measures].mean()
    save("grids_by_design", by_design.reset_index())
