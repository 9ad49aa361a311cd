"""Stopping rules for the LARS path, compared on the broad simulation."""

import numpy as np

import hieranalysis as ha
from hieranalysis.effects.nuisance import adjusted_response, free_df
from hieranalysis.methods.stopping import step_scores, unexplained_shares
from tools.bench.common import save
from tools.bench.scenarios import broad_study


def under_each_rule(exp):
    fit, n = ha.lars(exp, step="cv"), free_df(exp)
    share, k = unexplained_shares(
        fit.candidates.columns, adjusted_response(exp), fit.entered
    )
    deviance = np.where(k < n - 2, n * np.log(share + 1e-300), np.inf)
    scores = {
        f"evidence, γ = {gamma:g}": step_scores(
            exp, fit.candidates, fit.entered, gamma=gamma
        )
        for gamma in (0, 0.25, 0.5, 1)
    }
    scores["BIC"] = -deviance - k * np.log(n)
    scores["corrected AIC"] = -deviance - 2 * (k + 1) * n / np.maximum(n - k - 2, 1e-9)
    moves = np.append(True, np.diff(fit.coefficients, axis=0).any(axis=1))
    chosen = {
        rule: fit.at(int(np.where(moves, score, -np.inf).argmax()))
        for rule, score in scores.items()
    }
    return chosen | {"leave-one-out, one standard error": fit}


def main():
    draws = broad_study(lambda _: [under_each_rule], n_draws=20).groupby(
        "method", sort=False
    )
    table = (
        draws[["F1", "exact", "size"]].mean().assign(**{"F1 error": draws["F1"].sem()})
    )
    save("stopping", table.rename_axis("rule").reset_index())
