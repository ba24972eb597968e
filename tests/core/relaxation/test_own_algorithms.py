"""A step rule of the user's own, and the problem as Pymanopt sees it."""

import subprocess
import sys

import numpy as np
import pymanopt
import pytest

from core import LocalModel, Status, pymanopt_problem, solve
from data_prep.mixture import mixture
from tests.helpers import ROOT, dense_hessian, flatten, random_model, same_partition, taylor_order, unflatten

DATA, MU = mixture(n=16, d=3, n_clusters=2, gamma=2.0), 0.1
X = DATA.features


def objective(factor):
    return -np.square((X - X.mean(axis=0)).T @ factor).sum() - MU * np.log(factor).sum()


class DenseAlgorithm1:
    """The paper's rule, with the Hessian as a dense matrix."""

    shift = 2 * np.linalg.norm(X - X.mean(axis=0), 2) ** 2

    def __call__(self, model):
        basis, hessian = dense_hessian(model)
        for _ in range(200):
            step = np.linalg.solve(hessian + self.shift * np.eye(len(hessian)), basis.T @ flatten(model.gradient))
            trial = model.moved(-unflatten(basis @ step, model.point))
            if trial.objective < model.objective:
                self.shift /= 1.1
                return trial
            self.shift *= 1.3
        return None


def regularised_newton(model):
    for shift in model.gradient_norm * 2.0 ** np.arange(60):
        system = model.shifted_hessian(shift)
        if system.n_negative == 0 and (trial := model.moved(-system.solve(model.gradient))).improves_on(model):
            return trial
    return None


def test_algorithm_1_in_dense_algebra_takes_the_steps_of_ours():
    ours, own = (
        solve(X, 2, mu=MU, method=rule, max_iter=15, random_state=0) for rule in ("product", DenseAlgorithm1())
    )
    assert (own.status, own.n_iter) == (Status.MAX_ITER, 15)
    np.testing.assert_allclose(own.trace.objective, ours.trace.objective, rtol=1e-8)
    np.testing.assert_allclose(own.factor, ours.factor, rtol=1e-6)


def test_an_own_rule_goes_through_the_stages_to_a_critical_point():
    seen = []

    def rule(model):
        assert isinstance(model, LocalModel)
        seen.append(model.problem.mu)
        return regularised_newton(model)

    result = solve(X, 2, mu=MU, mu_stages=2, method=rule, random_state=0)
    assert result.converged
    assert list(dict.fromkeys(seen)) == [10 * MU, MU]
    assert same_partition(result.labels, DATA.labels)
    assert result.objective == pytest.approx(objective(result.factor))
    assert result.objective == pytest.approx(solve(X, 2, mu=MU, method="product", random_state=0).objective)


def test_tangent_vectors_have_a_vectors_arithmetic():
    model = random_model(0)
    g, h = model.gradient, model.hessian(model.gradient)
    combined = -g + np.float64(3) * h - 2 * g + h * 0.5 + g / 4
    np.testing.assert_allclose(flatten(combined), 3.5 * flatten(h) - 2.75 * flatten(g))


def test_a_rule_that_finds_no_step_stalls():
    result = solve(X, 2, mu=MU, method=lambda _: None)
    assert (result.status, result.n_iter) == (Status.STALLED, 0)


@pytest.mark.parametrize(
    ("rule", "options", "error", "message"),
    [
        (lambda model: -model.gradient, {}, TypeError, r"must return model.moved\(step\) or None"),
        (lambda model: model.moved(-1e3 * model.gradient), {}, ValueError, "not positive"),
        (lambda model: model.moved(np.nan * model.gradient), {}, ValueError, "not positive"),
        (lambda model: model.moved(np.inf * model.gradient), {}, ValueError, "not positive"),
        (lambda _: random_model(0), {}, ValueError, "another problem"),
        (regularised_newton, {"kappa_plus": 2}, ValueError, "belong to Algorithm 1"),
        (regularised_newton, {"escape": True}, ValueError, "Only method='simplex'"),
        (DenseAlgorithm1, {}, TypeError, "takes no arguments"),
        ("newton", {}, ValueError, "or a step rule"),
    ],
)
def test_a_bad_rule_is_named(rule, options, error, message):
    with pytest.raises(error, match=message), np.errstate(invalid="ignore"):
        solve(X, 2, mu=MU, method=rule, random_state=0, **options)


def test_the_pymanopt_problem_is_the_papers_and_has_its_taylor_orders():
    problem = pymanopt_problem(X, 2, rank=4, mu=MU, random_state=3)
    space = problem.manifold
    point = space.random_point()
    start = solve(X, 2, 4, MU, "product", 3, max_iter=0).factor
    np.testing.assert_allclose(problem.to_factor(point), start)
    np.testing.assert_allclose(problem.to_factor(problem.from_factor(start)), start)
    assert problem.cost(point) == pytest.approx(objective(start))
    assert np.linalg.matrix_rank([space.projection(point, unit) for unit in np.eye(len(point))]) == space.dim

    tangent = space.random_tangent_vector(point)
    slope = space.inner_product(point, problem.riemannian_gradient(point), tangent)
    curvature = space.inner_product(point, problem.riemannian_hessian(point, tangent), tangent)

    def change(t):
        return objective(problem.to_factor(space.retraction(point, t * tangent))) - objective(start)

    assert taylor_order(lambda t: change(t) - t * slope) == pytest.approx(2, abs=0.1)
    assert taylor_order(lambda t: change(t) - t * slope - t * t * curvature / 2) > 2.8


def test_pymanopts_trust_regions_end_where_solve_does():
    problem = pymanopt_problem(X, 2, mu=MU, random_state=0)
    found = pymanopt.optimizers.TrustRegions(verbosity=0).run(problem)
    assert isinstance(problem, pymanopt.Problem)
    assert found.cost == pytest.approx(solve(X, 2, mu=MU, method="product", random_state=0).objective)
    assert same_partition(problem.to_labels(found.point), DATA.labels)


def test_a_point_that_is_changed_in_place_gets_its_own_cost():
    problem = pymanopt_problem(X, 2, mu=MU, random_state=0)
    point, other = problem.manifold.random_point(), problem.manifold.random_point()
    before = problem.cost(point)
    point[:] = other
    assert problem.cost(point) == pytest.approx(objective(problem.to_factor(other)))
    assert problem.cost(point) != pytest.approx(before)


def test_bad_problems_are_refused():
    with pytest.raises(ValueError, match="1 < n_clusters < n_samples"):
        pymanopt_problem(X, 1)
    with pytest.raises(ValueError, match="4 columns, but rank=3"):
        pymanopt_problem(X, 2).from_factor(solve(X, 2, rank=4, max_iter=0).factor)


def test_core_does_not_import_pymanopt():
    code = "import sys, core; assert 'pymanopt' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
