"""This is the regularised Newton method in the simplex form."""

from collections.abc import Iterable

import numpy as np

from core.relaxation.monitor import Monitor
from core.relaxation.problem import Problem
from core.relaxation.result import Status, Work
from core.relaxation.simplex.conjugate import ConjugateSystem
from core.relaxation.simplex.escape import WORTHWHILE, Escape, Proposal
from core.relaxation.simplex.geometry import Point, Simplex
from core.relaxation.simplex.leading import LeadingAxes
from core.relaxation.simplex.strategy import Strategy
from core.relaxation.simplex.system import NewtonSystem, gradient
from core.rows.arrays import Array
from core.runtime.threads import Workers

_RAISE = 3.0  # λ grows by this factor after a failed step.
_LOWER = 4.0  # It falls by this one after a full step, or by half as much if it had just been raised.
_SMALLEST_SHIFT = 0.03  # In units of μ; below this, λ is set to 0.
_SHIFT_AFTER_ESCAPE = 100.0  # In units of μ. An escape lands close to a minimum.
_STEP_LENGTHS = (1.0, 0.4)  # A shorter step is tried before λ is raised: it costs far less than a new system.
_MAX_RETRIES = 70  # By then λ has grown by 33 orders of magnitude.
_COARSE_GAIN = 1e-5  # Until a step gains less than this share of f, the Hessian sees only the leading axes.
# The first search for an escape follows the first step that gains less than this share of `Problem.gain_scale`.
# Waiting for 1% takes half as many iterations again, and ends no lower.
_PLATEAU = 0.4
_ACCURACY = 0.1  # Of conjugate gradients. A smaller residual costs more products and saves no iteration.
_MAX_IDLE_STEPS = 300  # A run has stalled after this many steps in a row that gain less than the tolerance.


class SimplexNewton:
    """This is the state of one run: the point, the trace multiplier α, the regulariser λ and the work arrays."""

    def __init__(
        self, problem: Problem, assignments: Array, strategy: Strategy, escape: Escape | None, workers: Workers
    ) -> None:
        self.space = space = Simplex(problem.data, problem.n_clusters, problem.rank, workers)
        self.point = space.evaluate(space.pack(assignments, problem.rank))
        self.mu, self.alpha = problem.mu, 0.0
        self.shift = problem.leading_variance + problem.mu * problem.rank
        self.work = Work()
        self._leading = LeadingAxes(space, problem.data, strategy)
        self._is_coarse = True  # Whether the Hessian sees only the leading axes.
        self._is_matrix_free = strategy.is_matrix_free
        self._escape = escape
        self._last_search = np.inf  # f after the last search for an escape.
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
        self._last_search = np.inf
        gain, n_idle = np.inf, 0  # The last step's fall in f, and how many steps in a row gained next to nothing.
        while status is None:
            before = self.objective
            is_critical = norm <= tol * problem.scale
            if is_critical or gain < _COARSE_GAIN * problem.scale:
                self._is_coarse = False
            if self._is_search_due(problem, gain, is_critical) and self._try_escape():
                monitor.n_escapes += 1
            elif not is_critical:
                if not self.take_step():
                    return Status.STALLED
            elif not self._find_negative_curvature(problem.curvature_tolerance(tol)):
                return Status.CONVERGED
            elif not self._leave_saddle():
                return Status.STALLED
            norm = self.update_gradient()
            gain = before - self.objective
            n_idle = n_idle + 1 if gain < tol * problem.scale else 0
            status = monitor.step(self.objective, norm, self.get_factor)
            if status is None and n_idle > _MAX_IDLE_STEPS:
                return Status.STALLED
        return status

    def _is_search_due(self, problem: Problem, gain: float, is_critical: bool) -> bool:
        """Tell whether to look for an escape: when progress first slows, and then at each lower critical point."""
        gain_scale = problem.gain_scale(self.point.explained)
        if self._last_search == np.inf:
            return is_critical or gain < _PLATEAU * gain_scale
        return is_critical and self.objective < self._last_search - WORTHWHILE * gain_scale

    def update_gradient(self) -> float:
        return gradient(self.space, self.point, self.mu, self.alpha, self._gradient)

    def system(self, shift: float, slack: float = 0.0) -> NewtonSystem:
        """Factor the Newton system. That of the leading axes is a model at first, and later may precondition."""
        self.work.n_factorizations += 1
        view = self._leading.view if self._is_coarse or self._is_matrix_free else self.space.full
        return NewtonSystem(self.space, view, self.point, self.mu, self.alpha, shift, self._weights, slack)

    def take_step(self) -> bool:
        """Raise λ until the system is positive and its step lowers f. Return False if no λ does."""
        if not self._is_coarse:
            self._leading.follow(self.point)
        for retries in range(_MAX_RETRIES):
            alpha_change = self._solve_for_step()
            if alpha_change is not None and (length := self._move(_STEP_LENGTHS)):
                self.alpha += length * alpha_change
                if length == 1:
                    self.shift /= _LOWER / 2 if retries else _LOWER
                if self.shift < _SMALLEST_SHIFT * self.mu:
                    self.shift = 0.0
                return True
            self.shift = _RAISE * max(self.shift, _SMALLEST_SHIFT * self.mu)
        return False

    def _solve_for_step(self) -> float | None:
        """Store the Newton step at the present λ, and return the change of α, or None if the system is not positive."""
        system = self.system(self.shift)
        if not system.positive:
            return None
        if self._is_matrix_free and not self._is_coarse:
            return ConjugateSystem(system).solve(self._gradient, _ACCURACY, self._step)
        return system.solve(self._gradient, self._step)

    def _move(self, lengths: Iterable[float]) -> float:
        """Retract along the stored step by the first length that does not raise f. Return that length, or else 0."""
        for length in lengths:
            trial = self.space.retract(self.point, self._step, length, self.mu, self.shift, self.alpha, self._spare)
            if self._adopt(trial, self.objective + self._noise):
                return length
            self.work.n_rejected += 1
        return 0.0

    def _adopt(self, trial: Point | None, ceiling: float) -> bool:
        if trial is None or not trial.objective(self.mu) < ceiling:
            return False
        self._spare, self.point = self.point.tiles, trial
        return True

    def _try_escape(self) -> bool:
        """Go to the first proposal that lies lower, if there is one."""
        proposals = self._escape.proposals(self.space, self.point, self.mu, self.alpha) if self._escape else ()
        has_escaped = any(map(self._jump, proposals))
        self._last_search = self.objective
        return has_escaped

    def _jump(self, proposal: Proposal) -> bool:
        shift = _SHIFT_AFTER_ESCAPE * self.mu
        trial = self.space.from_columns(proposal.columns, self.mu, shift, max(proposal.alpha, 0.0))
        if not self._adopt(trial, self.objective - self._noise):
            return False
        self.alpha, self.shift = proposal.alpha, shift
        return True

    def _find_negative_curvature(self, slack: float) -> bool:
        """Tell whether the full Hessian reaches below −slack. If so, such a direction is stored as the step."""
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
        return bool(self._move(sign * 0.5**halvings for halvings in range(20) for sign in (1, -1)))
