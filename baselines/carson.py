"""Carson, Mixon, Villar and Ward (2017): steepest descent on frames, with a growing penalty on negative entries."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from pymanopt.manifolds import Stiefel
from pymanopt.optimizers import SteepestDescent

from baselines import frames, pymanopt_bridge
from baselines.common import check_input
from core.relaxation.monitor import Callback, Monitor
from core.relaxation.problem import explained_scatter
from core.relaxation.result import Result, Status
from core.rows.arrays import Array, Labels, Seed, centre, make_generator

_TOLERANCE = 5e-4


def carson(
    X: ArrayLike,
    n_clusters: int,
    *,
    penalties: Sequence[float] | None = None,
    max_iter: int = 10_000,
    max_time: float | None = None,
    random_state: Seed = None,
    callback: Callback | None = None,
) -> Result:
    """Minimise −2p‖XᵀY‖² + q‖Y₋‖² for a sequence of (p, q), each from the last solution.

    `penalties` lists λ = q with p = ½. None is the authors' path: (p, q) = (1 − t, t‖D‖) for t = 0, 0.1, …, 0.9,
    with a rotation towards the positive orthant after t = 0. `max_iter` holds for each stage.
    """
    data, n_clusters = check_input(X, n_clusters)
    if penalties is not None and not (len(penalties) and all(0 <= value < np.inf for value in penalties)):
        raise ValueError(f"penalties must be a list of finite numbers of at least 0, not {penalties!r}.")
    data, rng = centre(data), make_generator(random_state)
    path = _authors_path(data) if penalties is None else [(0.5, float(value)) for value in penalties]
    monitor = Monitor(_largest_entry, len(path) * max_iter + 1, max_time, callback)
    frame = frames.containing_ones(rng.standard_normal((len(data), n_clusters - 1)))
    for monitor.stage, (data_weight, penalty) in enumerate(path):
        if penalties is None and monitor.stage == 1:
            frame = frame @ _best_rotation(frame, max_iter, rng)
        frame, status = _descend(data, frame, data_weight, penalty, monitor, max_iter)
        if status in (Status.MAX_TIME, Status.STOPPED):
            break
    return monitor.result(frame, monitor.trace.objective[-1], status)


def _largest_entry(frame: Array) -> Labels:
    return frame.argmax(axis=1)


def _authors_path(data: Array) -> list[tuple[float, float]]:
    norms = np.square(data).sum(axis=1)
    distance_norm = np.sqrt(2 * len(data) * norms @ norms + 2 * norms.sum() ** 2 + 4 * np.square(data.T @ data).sum())
    return [(1 - t, t * distance_norm) for t in np.arange(10) / 10]


def _negative_mass(matrix: Array) -> float:
    negative = np.minimum(matrix, 0)
    return float(np.vdot(negative, negative))


def _descend(
    data: Array, start: Array, data_weight: float, penalty: float, monitor: Monitor, max_iter: int
) -> tuple[Array, Status]:
    def cost(frame: Array) -> float:
        return penalty * _negative_mass(frame) - 2 * data_weight * explained_scatter(data, frame)

    def gradient(frame: Array) -> Array:
        return frames.project(frame, 2 * penalty * np.minimum(frame, 0) - data @ (4 * data_weight * (data.T @ frame)))

    manifold = pymanopt_bridge.EmbeddedManifold(
        frames.dimension(*start.shape), frames.project, frames.cayley_retraction
    )
    return pymanopt_bridge.run(
        SteepestDescent, manifold, start, cost, gradient, monitor, tol=_TOLERANCE, max_iter=max_iter
    )


def _best_rotation(frame: Array, max_iter: int, rng: np.random.Generator) -> Array:
    size = frame.shape[1]
    manifold = Stiefel(size, size)
    return pymanopt_bridge.run(
        SteepestDescent,
        manifold,
        np.linalg.qr(rng.standard_normal((size, size)))[0] * rng.choice([-1, 1], size),
        lambda rotation: _negative_mass(frame @ rotation),
        lambda rotation: manifold.projection(rotation, 2 * frame.T @ np.minimum(frame @ rotation, 0)),
        Monitor(_largest_entry, max_iter),
        tol=_TOLERANCE,
        max_iter=max_iter,
    )[0]
