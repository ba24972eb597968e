import pickle

import numpy as np
import pytest

from core import Result, Status, solve
from core.relaxation.linalg import SymmetricFactor
from core.relaxation.product import manifold
from core.relaxation.simplex.geometry import Simplex
from data_prep.mixture import mixture

X = mixture(n=61, n_clusters=3, d=4, gamma=0.8).features


def calls_of(monkeypatch, owner, name):
    calls, function = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: calls.append(name) or function(*arguments))
    return calls


@pytest.mark.parametrize(("method", "geometry"), [("simplex", Simplex), ("product", manifold), ("cubic", manifold)])
def test_the_work_of_all_stages_is_counted(monkeypatch, method, geometry):
    factored, retracted = calls_of(monkeypatch, SymmetricFactor, "__init__"), calls_of(monkeypatch, geometry, "retract")
    result = solve(X, 3, mu=0.005, mu_stages=2, method=method, init="random", random_state=0)
    assert result.n_factorizations == len(factored) > result.n_iter - result.n_escapes
    assert result.n_rejected == len(retracted) - (result.n_iter - result.n_escapes)


def test_the_work_of_a_users_rule_is_counted():
    def rule(model):
        step = -model.shifted_hessian(1e6).solve(model.gradient)
        return min((model.moved(length * step) for length in (1, 0.5, 0.25)), key=lambda trial: trial.objective)

    result = solve(X, 3, mu=0.05, method=rule, max_iter=4, random_state=0)
    assert (result.n_iter, result.n_factorizations, result.n_rejected) == (4, 4, 8)


def test_a_result_that_was_pickled_without_the_counts_has_none():
    old = Result(labels=np.zeros(2, int), status=Status.CONVERGED)
    del vars(old)["n_factorizations"], vars(old)["n_rejected"]
    opened = pickle.loads(pickle.dumps(old))
    assert (opened.n_factorizations, opened.n_rejected) == (None, None)
    assert "n_rejected=None" in repr(opened)
