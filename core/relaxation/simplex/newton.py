"""Regularised Newton iterations in the simplex form."""

import numpy as np

from core.relaxation.monitor import Monitor
from core.relaxation.problem import Problem
from core.relaxation.result import Status
from core.relaxation.simplex.conjugate import ConjugateSystem
from core.relaxation.simplex.escape import WORTHWHILE, Escape
from core.relaxation.simplex.geometry import Point, Simplex
from core.relaxation.simplex.leading import LeadingAxes
from core.relaxation.simplex.strategy import Strategy
from core.relaxation.simplex.system import NewtonSystem, gradient
from core.rows.arrays import Array
from core.runtime.threads import Workers

_RAISE = 3.0
_LOWER = 4.0
_LOWER_AFTER_RETRY = 2.0
_SMALLEST_SHIFT = 0.03  # In units of μ; below this, λ is set to 0.
_SHIFT_AFTER_ESCAPE = 100.0  # In units of μ. An escape lands close to a minimum.
_STEP_LENGTHS = (1.0, 0.4)  # A shorter step is tried before λ is raised: it costs far less than a new system.
_MAX_RETRIES = 70
_COARSE_GAIN = 1e-5  # Until a step gains less than this share of f, the Hessian sees only the leading axes.
# The first search for an escape follows the first step that gains less than this share of the stake. Waiting for 1%
# takes half as many iterations again, and ends no lower.
_PLATEAU = 0.4
_ACCURACY = 0.1  # Of conjugate gradients. A smaller residual costs more products and saves no iteration.
_MAX_IDLE_STEPS = 300


class SimplexNewton:
    """The state of one run: the point, the trace multiplier α, the regulariser λ and the work arrays."""

    def __init__(
        self, problem: Problem, assignments: Array, strategy: Strategy, escape: Escape | None, workers: Workers
    ) -> None:
        self.space = space = Simplex(problem.data, problem.n_clusters, problem.rank, workers)
        self.point = space.evaluate(space.pack(assignments, problem.rank))
        self.mu, self.alpha = problem.mu, 0.0
        self.shift = problem.leading_variance + problem.mu * problem.rank
        self._leading = LeadingAxes(space, problem.data, strategy)
        self._is_coarse, self._is_matrix_free = True, strategy.is_matrix_free
        self._escape = escape
        self._noise = 1e-13 * problem.scale
        self._gradient, self._weights, self._step, self._spare = (space.new_tiles() for _ in range(4))

    def get_factor(self) -> Array:
        return self.space.factor(self.point)

    @property
    def objective(self) -> float:
        return self.point.objective(self.mu)

    def minimize(self, problem: Problem, monitor: Monitor, tol: float) -> Status:
        """Iterate at problem.mu until the gradient is small, the curvature is not negative and no escape is found."""
        self.mu = problem.mu
        norm = self.update_gradient()
        status = monitor.begin(self.objective, norm, self.get_factor)
        gain, idle = np.inf, 0  # The last step's fall in f, and how many steps in a row gained next to nothing.
        searched = np.inf  # f after the last search for an escape.
        while status is None:
            objective, is_critical = self.objective, norm <= tol * problem.scale
            stake = problem.stake(self.point.explained)
            if gain < _COARSE_GAIN * problem.scale or is_critical:
                self._is_coarse = False
            has_escaped = False
            if objective < searched - WORTHWHILE * stake and (
                is_critical or (searched == np.inf and gain < _PLATEAU * stake)
            ):
                has_escaped = self._try_escape()
                searched = self.objective
            if has_escaped:
                monitor.n_escapes += 1
            elif not is_critical:
                if not self.take_step():
                    return Status.STALLED
            elif not self._find_negative_curvature(problem.curvature_tolerance(tol)):
                return Status.CONVERGED
            elif not self._leave_saddle():
                return Status.STALLED
            norm = self.update_gradient()
            gain = objective - self.objective
            idle = idle + 1 if gain < tol * problem.scale else 0
            status = monitor.step(self.objective, norm, self.get_factor)
            if status is None and idle > _MAX_IDLE_STEPS:
                return Status.STALLED
        return status

    def update_gradient(self) -> float:
        return gradient(self.space, self.point, self.mu, self.alpha, self._gradient)

    def system(self, shift: float, slack: float = 0.0) -> NewtonSystem:
        """The system that is factored. That of the leading axes is a model at first, and later may precondition."""
        view = self._leading.view if self._is_coarse or self._is_matrix_free else self.space.full
        return NewtonSystem(self.space, view, self.point, self.mu, self.alpha, shift, self._weights, slack)

    def take_step(self) -> bool:
        """Raise λ until the system is positive and its step lowers f. False if no λ does."""
        if not self._is_coarse:
            self._leading.follow(self.point)
        for retries in range(_MAX_RETRIES):
            alpha_change = self._solve_for_step()
            if alpha_change is not None:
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

    def _solve_for_step(self) -> float | None:
        """Store the Newton step at the present λ, and return the change of α. None if the system is not positive."""
        system = self.system(self.shift)
        if not system.positive:
            return None
        if self._is_matrix_free and not self._is_coarse:
            return ConjugateSystem(system).solve(self._gradient, _ACCURACY, self._step)
        return system.solve(self._gradient, self._step)

    def _move(self, length: float, ceiling: float) -> bool:
        """Retract along the stored step, and keep the result if f is then below the ceiling."""
        trial = self.space.retract(self.point, self._step, length, self.mu, self.shift, self.alpha, self._spare)
        return self._adopt(trial, ceiling)

    def _adopt(self, trial: Point | None, ceiling: float) -> bool:
        if trial is None or not trial.objective(self.mu) < ceiling:
            return False
        self._spare, self.point = self.point.tiles, trial
        return True

    def _try_escape(self) -> bool:
        """Go to the first proposal that lies lower, if there is one."""
        if self._escape is None:
            return False
        shift = _SHIFT_AFTER_ESCAPE * self.mu
        for proposal in self._escape.proposals(self.space, self.point, self.mu, self.alpha):
            trial = self.space.from_columns(proposal.columns, self.mu, shift, max(proposal.alpha, 0.0))
            if self._adopt(trial, self.objective - self._noise):
                self.alpha, self.shift = proposal.alpha, shift
                return True
        return False

    def _find_negative_curvature(self, slack: float) -> bool:
        """Whether the full Hessian reaches below −slack. If so, such a direction is stored as the step."""
        system = self.system(0.0, slack)
        if system.positive:
            return self._is_matrix_free and not ConjugateSystem(system).is_positive(self._step)
        low, high = 1e-12 * self.mu, 1e20 * self.mu  # Inverse iteration, at the smallest λ that is positive.
        while high > 1.02 * low:
            middle = np.sqrt(low * high)
            low, high = (low, middle) if self.system(middle).positive else (middle, high)
        system, tiles = self.system(high), self.point.tiles
        relative = np.random.default_rng(0).standard_normal(len(tiles))
        for _ in range(8):
            system.solve(relative, self._step)
            relative = self._step / tiles
            relative /= np.abs(relative).max()
        self.shift = 2 * high
        return True

    def _leave_saddle(self) -> bool:
        """Search both ways along the stored direction, from a step that would double or remove one entry.

        Where equal columns part, the gain can be lost in roundoff, so a step that does not raise f will do.
        """
        self._step /= np.abs(self._step / self.point.tiles).max()
        lengths = (sign * 0.5**halvings for halvings in range(20) for sign in (1, -1))
        return any(self._move(length, self.objective + self._noise) for length in lengths)
