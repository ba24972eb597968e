import numpy as np
import pytest
from pymanopt.optimizers import ConjugateGradient
from scipy.spatial.distance import cdist

from baselines import frames, pymanopt_bridge
from baselines.carson import _authors_path
from baselines.iamanpg import SparseProblem
from baselines.nlr import nlr
from baselines.nmf import nmf
from baselines.plain_kmeans import plain_kmeans
from baselines.riemannian import riemannian
from baselines.sdp import sdp
from baselines.spectral import spectral
from core import Status, solve
from core.relaxation.monitor import Monitor
from data_prep.mixture import mixture
from experiments.running.scoring import partition_factor
from tests.helpers import same_partition, taylor_order

EASY = mixture(n=60, n_clusters=3, d=4, gamma=3.0)


@pytest.mark.filterwarnings("ignore:The method ended far")
def test_nlr_follows_its_published_recurrence():
    X, step, penalty = EASY.features, 1e-5, 10.0
    U, y, updates = nlr(X, 3, max_iter=0, random_state=0).factor, np.zeros(60), 0
    for _ in range(300):
        w = y + penalty * (U @ U.sum(axis=0) - 1)
        moved = np.maximum(U - step * (-2 * X @ X.T @ U + np.outer(w, U.sum(axis=0)) + w @ U), 0)
        moved *= np.sqrt(3) / np.linalg.norm(moved)
        if np.linalg.norm(moved - U) / np.sqrt(3) < 3e-3:
            y, updates = y + penalty * (moved @ moved.sum(axis=0) - 1), updates + 1
        U = moved
    assert 0 < updates < 300
    np.testing.assert_allclose(
        nlr(X, 3, step=step, dual_threshold=3e-3, max_iter=300, random_state=0).factor, U, atol=1e-10
    )


@pytest.mark.parametrize("solver", [nlr, nmf])
def test_a_step_that_overflows_is_reported(solver):
    assert solver(EASY.features, 3, step=1e300, random_state=0).status is Status.DIVERGED


def test_the_sdp_is_tight_on_an_easy_mixture():
    factor, truth = sdp(EASY.features, 3).factor, partition_factor(EASY.labels)
    np.testing.assert_allclose(factor @ factor.T, truth @ truth.T, atol=1e-4)


def test_the_sdp_refuses_what_would_not_fit():
    with pytest.raises(ValueError, match=r"limit here is \d+ rows"):
        sdp(np.zeros((1_000_000, 1)), 2)


@pytest.mark.parametrize("optimizer", ["trust_regions", "conjugate_gradient", "steepest_descent"])
def test_pymanopt_solves_a_well_conditioned_problem(optimizer):
    """With a large μ the barrier is gentle, and every method must find Newton's minimum."""
    options = {"mu": 100.0, "random_state": 0}
    with pytest.warns(UserWarning, match="no partition"):
        expected = solve(EASY.features, 3, method="product", **options)
    result = riemannian(EASY.features, 3, optimizer=optimizer, tol=1e-6, **options)
    assert result.trace.objective[0] == pytest.approx(expected.trace.objective[0])
    assert result.objective - expected.objective < 1e-4 * (result.trace.objective[0] - expected.objective)


def test_conjugate_gradients_at_pymanopts_defaults_solve_a_problem_without_a_barrier():
    X = EASY.features - EASY.features.mean(axis=0)
    frame = pymanopt_bridge.run(
        ConjugateGradient,
        pymanopt_bridge.EmbeddedManifold(frames.dimension(60, 3), frames.project, frames.polar_retraction),
        frames.containing_ones(np.random.default_rng(0).standard_normal((60, 2))),
        lambda frame: -np.square(X.T @ frame).sum(),
        lambda frame: frames.project(frame, -2 * X @ (X.T @ frame)),
        Monitor(np.argmax, 500),
        tol=1e-4,
        max_iter=500,
    )[0]
    assert np.square(X.T @ frame).sum() == pytest.approx(np.linalg.eigvalsh(X.T @ X)[-2:].sum())


def test_plain_kmeans_recovers_an_easy_mixture_from_most_seeds():
    assert (
        sum(same_partition(plain_kmeans(EASY.features, 3, random_state=s).labels, EASY.labels) for s in range(20)) > 12
    )


def test_spectral_clustering_of_a_graph_too_large_for_dense_algebra():
    data = mixture(n=2500, gamma=2.0)
    assert same_partition(spectral(data.features, 4, bandwidth=None, random_state=0).labels, data.labels)


@pytest.mark.parametrize("retract", [frames.cayley_retraction, frames.polar_retraction])
def test_the_frame_geometry(retract):
    rng = np.random.default_rng(0)
    frame = frames.containing_ones(rng.standard_normal((9, 2))) @ np.linalg.qr(rng.standard_normal((3, 3)))[0]
    projector = np.array([frames.project(frame, unit.reshape(9, 3)).ravel() for unit in np.eye(27)])
    np.testing.assert_allclose(projector @ projector.T, projector, atol=1e-13)
    assert projector.trace() == pytest.approx(frames.dimension(9, 3))
    tangent = frames.project(frame, rng.standard_normal((9, 3)))
    moved = retract(frame, tangent)
    np.testing.assert_allclose(moved.T @ moved, np.eye(3), atol=1e-13)
    np.testing.assert_allclose(moved @ moved.sum(axis=0), 1, atol=1e-13)
    assert taylor_order(lambda t: np.linalg.norm(retract(frame, t * tangent) - frame - t * tangent)) > 1.9


def test_carsons_penalties_scale_with_the_distance_matrix():
    X = EASY.features - EASY.features.mean(axis=0)
    assert _authors_path(X)[5] == pytest.approx((0.5, 0.5 * np.linalg.norm(cdist(X, X, "sqeuclidean"))))


def test_the_proximal_step_minimises_its_subproblem():
    rng, X = np.random.default_rng(0), EASY.features - EASY.features.mean(axis=0)
    frame, lipschitz = frames.containing_ones(rng.standard_normal((60, 2))), 2 * np.linalg.norm(X, 2) ** 2
    problem = SparseProblem(X, lipschitz, 0.03 * lipschitz)
    problem.inexactness = 1e-12
    step = problem.proximal_step(frame, np.zeros_like(frame))[0]

    def value(eta):
        return np.vdot(-2 * X @ X.T @ frame + lipschitz / 2 * eta, eta) + problem.weight * np.abs(frame + eta).sum()

    assert all(
        value(step + 1e-4 * frames.project(frame, rng.standard_normal((60, 3)))) > value(step) for _ in range(100)
    )
