"""Regularised Newton iterations in the simplex form."""

import numpy as np

from core.arrays import Array
from core.monitor import Monitor
from core.problem import Problem
from core.result import Status
from core.simplex.geometry import Point, Simplex
from core.simplex.system import NewtonSystem, gradient
from core.threads import Workers

_RAISE = 3.0
_LOWER = 4.0
_LOWER_AFTER_RETRY = 2.0
_SMALLEST_SHIFT = 0.03  # In units of μ; below this, λ is set to 0.
_STEP_LENGTHS = (1.0, 0.4)  # A shorter step is tried before λ is raised: it costs far less than a new system.
_MAX_RETRIES = 70
_COARSE_GAIN = 1e-6  # Until a step gains less than this share of f, the Hessian sees only the leading axes.
_PATIENCE = 25
_BRAKE = 1000.0
_MAX_IDLE_STEPS = 300


class SimplexNewton:
    """The state of one run: the point, the trace multiplier α, the regulariser λ and the work arrays."""

    def __init__(self, problem: Problem, assignments: Array, workers: Workers) -> None:
        self.space = space = Simplex(problem.data, problem.n_clusters, problem.rank, workers)
        self.point = space.evaluate(space.pack(assignments, problem.rank))
        self.mu, self.alpha = problem.mu, 0.0
        # About ‖X‖₂²/n when K − 1 directions hold most of the scatter.
        self.shift = problem.scale / (space.n_samples * min(problem.n_clusters - 1, problem.data.shape[1]))
        axes = _leading_axes(problem)
        self._view = space.full if axes is None else space.view(problem.data, axes)
        self._noise = 1e-13 * problem.scale
        self._gradient, self._weights, self._step, self._spare = (space.new_tiles() for _ in range(4))

    def get_factor(self) -> Array:
        return self.space.factor(self.point)

    @property
    def objective(self) -> float:
        return self.point.objective(self.mu)

    def minimize(self, problem: Problem, monitor: Monitor, tol: float) -> Status:
        """Iterate at problem.mu until the gradient is small and the curvature is not negative."""
        self.mu = problem.mu
        norm = self.update_gradient()
        status = monitor.begin(self.objective, norm, self.get_factor)
        gain, idle = np.inf, 0  # The last step's fall in f, and how many steps in a row gained next to nothing.
        while status is None:
            objective = self.objective
            if gain < _COARSE_GAIN * problem.scale or norm <= tol * problem.scale:
                self._view = self.space.full
            if norm > tol * problem.scale:
                moved = self.take_step()
            elif self.system(0.0, problem.curvature_tolerance(tol)).positive:
                return Status.CONVERGED
            else:
                moved = self._leave_saddle()
            if not moved or idle > _MAX_IDLE_STEPS:
                return Status.STALLED
            norm = self.update_gradient()
            gain = objective - self.objective
            idle = idle + 1 if gain < tol * problem.scale else 0
            if idle and idle % _PATIENCE == 0:
                # In a flat, curved valley long steps keep climbing its walls. A few short ones settle on its floor.
                self.shift = _BRAKE * max(self.shift, _SMALLEST_SHIFT * self.mu)
            status = monitor.step(self.objective, norm, self.get_factor)
        return status

    def update_gradient(self) -> float:
        return gradient(self.space, self.point, self.mu, self.alpha, self._gradient)

    def system(self, shift: float, slack: float = 0.0) -> NewtonSystem:
        return NewtonSystem(self.space, self._view, self.point, self.mu, self.alpha, shift, self._weights, slack)

    def take_step(self) -> bool:
        """Raise λ until the system is positive and its step lowers f. False if no λ does."""
        for retries in range(_MAX_RETRIES):
            system = self.system(self.shift)
            if system.positive:
                alpha_change = system.solve(self._gradient, self._step)
                for length in _STEP_LENGTHS:
                    if self._move(length, self.objective + self._noise):
                        self.alpha += length * alpha_change
                        if length == 1:
                            self.shift /= _LOWER_AFTER_RETRY if retries else _LOWER
                        if self.shift < _SMALLEST_SHIFT * self.mu:
                            self.shift = 0.0
                        return True
            self.shift = _RAISE * max(self.shift, _SMALLEST_SHIFT * self.mu)
        return False

    def _move(self, length: float, ceiling: float) -> bool:
        """Retract along the stored step, and keep the result if f is then below the ceiling."""
        trial: Point | None = self.space.retract(
            self.point, self._step, length, self.mu, self.shift, self.alpha, self._spare
        )
        if trial is None or not trial.objective(self.mu) < ceiling:
            return False
        self._spare, self.point = self.point.tiles, trial
        return True

    def _leave_saddle(self) -> bool:
        """Step along negative curvature, found by inverse iteration at the smallest λ that is positive."""
        low, high = 1e-12 * self.mu, 1e20 * self.mu
        while high > 1.02 * low:
            middle = np.sqrt(low * high)
            low, high = (low, middle) if self.system(middle).positive else (middle, high)
        system, tiles = self.system(high), self.point.tiles
        relative = np.random.default_rng(0).standard_normal(len(tiles))
        for _ in range(8):
            system.solve(relative, self._step)
            relative = self._step / tiles
            relative /= np.abs(relative).max()
        np.multiply(relative, tiles, out=self._step)
        self.shift = 2 * high
        lengths = (sign * 0.5**halvings for halvings in range(20) for sign in (1, -1))
        return any(self._move(length, self.objective - self._noise) for length in lengths)


def _leading_axes(problem: Problem) -> Array | None:
    """The K to 3K principal axes that stand out of the rest, if they are few enough to save time."""
    scatters, axes = problem.principal_axes
    outstanding = int(np.count_nonzero(scatters > 1.5 * scatters[len(scatters) // 2]))
    count = min(max(outstanding, problem.n_clusters), 3 * problem.n_clusters)
    return np.ascontiguousarray(axes[:, :count]) if 3 * count <= 2 * len(scatters) else None
