"""Aliases that are found a few terms at a time are those of comparing every pair."""

import numpy as np

import hieranalysis as ha
from hieranalysis.effects import aliasing
from hieranalysis.effects.terms import candidates


def test_aliases_in_small_lots(monkeypatch):
    pool = candidates(ha.load_dataset("fractional_2_9_5"))
    X = pool.columns
    same = [
        [j for j, b in enumerate(X.T) if j != i and np.isclose(abs(a @ b), a @ a)]
        for i, a in enumerate(X.T)
    ]
    monkeypatch.setattr(aliasing, "ROWS_AT_A_TIME", 7)
    assert any(same) and aliasing.aliases_of(pool, range(len(same))) == same
