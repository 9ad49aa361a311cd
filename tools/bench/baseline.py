"""The recipe of Yu and Joseph written plainly.

It takes k + 1 starts of a library optimiser, and then calls cvxpy at each budget.
"""

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from hieranalysis.effects.heredity import heredity_graph
from hieranalysis.effects.terms import candidates
from hieranalysis.methods.garrote import Program, gcv, solve_with_cvxpy
from hieranalysis.methods.higarrote import generalised_ridge
from hieranalysis.prior.functional_prior import (
    effect_covariance,
    prior_variances,
    rho_names,
)
from hieranalysis.prior.likelihood import gp_likelihood


def score_and_gradient(x, exponents, y):
    """Equation 23 and its gradient, one correlation at a time."""
    n, K = len(y), np.prod(x[:, None, None] ** exponents, axis=0)
    inverse = np.linalg.inv(K)
    a = inverse @ y
    slopes = [K * H / value for H, value in zip(exponents, x, strict=True)]
    gradient = [
        np.trace(inverse @ slope) / n - a @ slope @ a / (a @ y) for slope in slopes
    ]
    return np.log(a @ y / n) + np.linalg.slogdet(K)[1] / n, np.array(gradient)


def plain_higarrote(exp, seed):
    """The garrote's estimates on the standardised response; no replicates or blocks."""
    likelihood, pool = gp_likelihood(exp), candidates(exp)
    k, y = len(likelihood.exponents), (exp.y - exp.y.mean()) / exp.y.std(ddof=1)
    bounds = np.array([(1e-15, 0.999)] * (k - 1) + [(0.01, 0.99)])
    starts = qmc.scale(qmc.LatinHypercube(k, seed=seed).random(k), *bounds.T)
    data = (likelihood.exponents, likelihood.y)
    x = min(
        (
            minimize(score_and_gradient, x, data, jac=True, bounds=bounds)
            for x in starts
        ),
        key=lambda r: r.fun,
    ).x
    rhos = np.split(
        x[:-1], np.cumsum([len(rho_names(factor)) for factor in exp.factors])[:-1]
    )
    variances = prior_variances(
        list(map(effect_covariance, exp.factors, rhos)), pool.terms
    )
    initial, weights = generalised_ridge(pool.columns, y, variances, 1 / x[-1] - 1)
    program = Program(
        pool.columns * initial, y, heredity_graph(pool), np.zeros(len(initial))
    )
    theta = solve_with_cvxpy(program, np.linspace(0.1, 0.3 * (len(y) - 1), 100))
    return initial * theta[gcv(program, theta, weights, len(y)).argmin()]
