"""I-AManPG (Huang, Wei, Gallivan and Van Dooren, 2025): minimise −‖XᵀY‖² + λΣ|Y| over frames.

This is a reconstruction: the authors' clustering code is not public. docs/baselines.md lists the choices made.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from baselines import frames
from baselines.common import check_input, check_positive
from core.relaxation.monitor import Callback, Monitor
from core.relaxation.problem import explained_scatter, squared_spectral_norm
from core.relaxation.result import Result, Status
from core.rows.arrays import Array, Labels, Seed, centre, make_generator

_SAFEGUARD_EVERY = 5


def iamanpg(
    X: ArrayLike,
    n_clusters: int,
    *,
    sparsities: Sequence[float] = (0.01, 0.04, 0.2),
    init: str = "spectral",
    max_iter: int = 500,
    max_time: float | None = None,
    random_state: Seed = None,
    callback: Callback | None = None,
) -> Result:
    """Run a stage for each κ in `sparsities`, with λ = κL/√n and L = 2‖X‖₂². `max_iter` holds for each stage."""
    data, n_clusters = check_input(X, n_clusters)
    check_positive(sparsities=min(sparsities, default=0))
    if init not in ("spectral", "random"):
        raise ValueError(f"init must be 'spectral' or 'random', not {init!r}.")
    monitor = Monitor(_largest_magnitude, len(sparsities) * max_iter + 1, max_time, callback)
    data = centre(data)
    columns = make_generator(random_state).standard_normal((len(data), n_clusters - 1))
    if init == "spectral":
        leading = np.linalg.svd(data, full_matrices=False)[0][:, : n_clusters - 1]
        columns[:, : leading.shape[1]] = leading
    frame, lipschitz = frames.containing_ones(columns), 2 * squared_spectral_norm(data) or 1.0
    for monitor.stage, sparsity in enumerate(sparsities):
        problem = SparseProblem(data, lipschitz, sparsity * lipschitz / np.sqrt(len(data)))
        frame, status = _accelerate(problem, frame, monitor, max_iter)
        if status in (Status.MAX_TIME, Status.STOPPED):
            break
    return monitor.result(frame * np.where(frame.sum(axis=0) < 0, -1, 1), problem.objective(frame), status)


def _largest_magnitude(frame: Array) -> Labels:
    return np.abs(frame).argmax(axis=1)


class SparseProblem:
    """This holds the objective at one λ, and its proximal step."""

    def __init__(self, data: Array, lipschitz: float, weight: float) -> None:
        self.data, self.lipschitz, self.weight = data, lipschitz, weight
        self.inexactness = 0.1

    def objective(self, frame: Array) -> float:
        return self.weight * float(np.abs(frame).sum()) - explained_scatter(self.data, frame)

    def proximal_step(self, frame: Array, multiplier: Array) -> tuple[Array, Array]:
        """Return the tangent η minimising ⟨g, η⟩ + (L/2)‖η‖² + λΣ|Y + η|, by semismooth Newton on the multiplier Λ."""
        gradient = frames.project(frame, -2 * self.data @ (self.data.T @ frame))
        threshold = self.weight / self.lipschitz

        def dual(multiplier: Array) -> tuple[float, Array, Array]:
            shifted = frame - (gradient - multiplier) / self.lipschitz
            shrunk = shifted - np.clip(shifted, -threshold, threshold)
            step = shrunk - frame
            value = (
                np.vdot(gradient - multiplier + self.lipschitz / 2 * step, step) + self.weight * np.abs(shrunk).sum()
            )
            return value, step, shrunk != 0

        multiplier = _normal_part(frame, multiplier)
        value, step, active = dual(multiplier)
        for _ in range(20):
            violation = _normal_part(frame, step)
            size = float(np.linalg.norm(violation))
            if size <= max(self.inexactness * float(np.linalg.norm(step - violation)), 1e-12):
                break
            direction = self.lipschitz * _newton_direction(frame, active, violation, size)
            slope = -np.vdot(violation, direction)
            for length in 0.5 ** np.arange(31):
                trial = dual(multiplier + length * direction)
                if trial[0] >= value + 1e-4 * length * slope - 1e-14 * abs(value):
                    break
            multiplier, (value, step, active) = multiplier + length * direction, trial
        return frames.project(frame, step), multiplier


def _normal_part(frame: Array, vector: Array) -> Array:
    return vector - frames.project(frame, vector)


def _newton_direction(frame: Array, active: Array, violation: Array, size: float) -> Array:
    """Solve N(active∘Δ) + ρΔ = −Ψ by conjugate gradients."""
    damping = 0.2 * min(max(size, 1e-11), 0.1)
    solution, residual, direction, squared = np.zeros_like(frame), -violation, -violation, size * size
    for _ in range(30):
        image = _normal_part(frame, active * direction) + damping * direction
        length = squared / np.vdot(direction, image)
        solution, residual = solution + length * direction, residual - length * image
        squared, previous = float(np.vdot(residual, residual)), squared
        if np.sqrt(squared) <= min(0.1, size) * size:
            break
        direction = residual + squared / previous * direction
    return solution


def _accelerate(problem: SparseProblem, start: Array, monitor: Monitor, max_iter: int) -> tuple[Array, Status]:
    """Run Nesterov's scheme, and restart it whenever a plain proximal step from the last checkpoint does better."""
    current = extrapolated = checkpoint = start
    multiplier = checkpoint_multiplier = np.zeros_like(start)
    momentum, first_norm = 1.0, None
    status = monitor.begin(problem.objective(start), np.nan, start.copy)
    for iteration in range(max_iter):
        if status is not None:
            return current, status
        if iteration % _SAFEGUARD_EVERY == 0:
            step, checkpoint_multiplier = problem.proximal_step(checkpoint, checkpoint_multiplier)
            fallback, norm = _line_search(problem, checkpoint, step), float(np.linalg.norm(step))
            if problem.objective(fallback) < problem.objective(current):
                current, extrapolated, momentum = fallback, fallback, 1.0
            checkpoint, first_norm = current, first_norm or norm
            if norm < max(1e-4 * first_norm, 1e-10):
                return current, Status.STATIONARY
        step, multiplier = problem.proximal_step(extrapolated, multiplier)
        moved, next_momentum = frames.polar_retraction(extrapolated, step), (1 + np.sqrt(1 + 4 * momentum**2)) / 2
        back = frames.project(moved, current - moved)
        extrapolated = frames.polar_retraction(moved, (1 - momentum) / next_momentum * back)
        current, momentum = moved, next_momentum
        status = monitor.step(problem.objective(current), problem.lipschitz * float(np.linalg.norm(step)), current.copy)
    return current, status or Status.MAX_ITER


def _line_search(problem: SparseProblem, frame: Array, step: Array) -> Array:
    """Search by Armijo's rule. If it fails, the step was too rough, so later ones are solved more exactly."""
    value, decrease = problem.objective(frame), 1e-4 * problem.lipschitz * np.vdot(step, step)
    for length in 0.5 ** np.arange(6):
        trial = frames.polar_retraction(frame, length * step)
        if problem.objective(trial) <= value - length * decrease:
            return trial
    problem.inexactness = max(problem.inexactness / 10, 1e-10)
    return frame
