"""This is the regularised Newton method in the simplex form."""

from dataclasses import replace

import numpy as np

from core.relaxation.monitor import Monitor
from core.relaxation.problem import Problem
from core.relaxation.result import Status, Work
from core.relaxation.simplex.conjugate import ConjugateSystem
from core.relaxation.simplex.escape import WORTHWHILE, Escape
from core.relaxation.simplex.geometry import Multipliers, Point, Simplex
from core.relaxation.simplex.system import NewtonSystem, gradient
from core.rows.arrays import Array
from core.runtime.threads import Workers

_RAISE = 3.0  # λ grows by this factor after a failed step.
_LOWER = 4.0  # It falls by this one after a step, or by half as much if it had just been raised.
_SMALLEST_SHIFT = 0.03  # In units of μ; below this, λ is set to 0.
_SHIFT_AFTER_ESCAPE = 100.0  # In units of μ. An escape lands close to a minimum.
_MAX_RETRIES = 70  # By then λ has grown by 33 orders of magnitude.
# The first search for an escape follows the first step that gains less than this share of `Problem.gain_scale`.
# Waiting for 1% takes half as many iterations again, and ends no lower.
_PLATEAU = 0.4
_ACCURACY = 0.1  # Of conjugate gradients. A smaller residual costs more products and saves no iteration.
_MAX_IDLE_STEPS = 300  # A run has stalled after this many steps in a row that gain less than the tolerance.


class SimplexNewton:
    """This is the state of one run. With `axes`, only their system is factored, and conjugate gradients do the rest."""

    def __init__(
        self, problem: Problem, assignments: Array, axes: Array | None, escape: Escape | None, workers: Workers
    ) -> None:
        self._space = space = Simplex(problem, workers)
        self._view = space.full if axes is None else space.view(axes)
        self._point = space.evaluate(space.pack(assignments))
        self._multipliers = Multipliers(problem.mu, 0.0, problem.leading_variance + problem.mu * problem.rank)
        self._escape = escape
        self._last_search = np.inf  # f after the last search for an escape.
        self._noise = 1e-13 * problem.scale
        self.work = Work()

    def get_factor(self) -> Array:
        return self._space.factor(self._point)

    @property
    def objective(self) -> float:
        return self._point.objective(self._multipliers.mu)

    def minimize(self, problem: Problem, monitor: Monitor, tol: float) -> Status:
        """Iterate at problem.mu until the gradient is small, the curvature is not negative and no escape is found."""
        self._multipliers, self._last_search = replace(self._multipliers, mu=problem.mu), np.inf
        slope, norm = gradient(self._space, self._point, self._multipliers)
        status = monitor.begin(self.objective, norm, self.get_factor)
        gain, n_idle = np.inf, 0  # The last step's fall in f, and how many steps in a row gained next to nothing.
        while status is None:
            before, is_critical = self.objective, norm <= tol * problem.scale
            if self._is_search_due(problem, gain, is_critical) and self._try_escape():
                monitor.n_escapes += 1
            elif not is_critical:
                if not self._take_step(slope):
                    return Status.STALLED
            elif (direction := self._negative_direction(problem.curvature_tolerance(tol))) is None:
                return Status.CONVERGED
            elif not self._leave_saddle(direction):
                return Status.STALLED
            slope, norm = gradient(self._space, self._point, self._multipliers)
            gain = before - self.objective
            n_idle = n_idle + 1 if gain < tol * problem.scale else 0
            status = monitor.step(self.objective, norm, self.get_factor)
            if status is None and n_idle > _MAX_IDLE_STEPS:
                return Status.STALLED
        return status

    def _is_search_due(self, problem: Problem, gain: float, is_critical: bool) -> bool:
        """Tell whether to look for an escape: when progress first slows, and then at each lower critical point."""
        gain_scale = problem.gain_scale(self._point.explained)
        if self._last_search == np.inf:
            return is_critical or gain < _PLATEAU * gain_scale
        return is_critical and self.objective < self._last_search - WORTHWHILE * gain_scale

    def _system(self, shift: float, slack: float = 0.0) -> NewtonSystem:
        self.work.n_factorizations += 1
        return NewtonSystem(self._space, self._view, self._point, replace(self._multipliers, shift=shift), slack)

    def _take_step(self, slope: Array) -> bool:
        """Raise λ until the system is positive and its step lowers f. Return False if no λ does."""
        mu, alpha, shift = self._multipliers.mu, self._multipliers.alpha, self._multipliers.shift
        for retries in range(_MAX_RETRIES):
            solution = self._newton_step(slope, shift)
            if solution and self._move(solution[0], Multipliers(mu, alpha, shift)):
                shift /= _LOWER / 2 if retries else _LOWER
                self._multipliers = Multipliers(mu, alpha + solution[1], 0.0 if shift < _SMALLEST_SHIFT * mu else shift)
                return True
            shift = _RAISE * max(shift, _SMALLEST_SHIFT * mu)
        return False

    def _newton_step(self, slope: Array, shift: float) -> tuple[Array, float] | None:
        """Return the step at this λ and the change of α, or None if the system is not positive."""
        system = self._system(shift)
        if not system.positive:
            return None
        return system.solve(slope) if self._view.axes is None else ConjugateSystem(system).solve(slope, _ACCURACY)

    def _move(self, step: Array, multipliers: Multipliers) -> bool:
        """Retract along a step, unless that raises f."""
        has_moved = self._adopt(self._space.retract(self._point, step, multipliers), self.objective + self._noise)
        self.work.n_rejected += not has_moved
        return has_moved

    def _adopt(self, trial: Point | None, ceiling: float) -> bool:
        if trial is None or not trial.objective(self._multipliers.mu) < ceiling:
            return False
        self._point = trial
        return True

    def _try_escape(self) -> bool:
        """Go to the first proposal that lies lower, if there is one."""
        proposals = self._escape.proposals(self._space, self._point, self._multipliers) if self._escape else ()
        has_escaped = any(self._jump(columns, alpha) for columns, alpha in proposals if columns is not None)
        self._last_search = self.objective
        return has_escaped

    def _jump(self, columns: Array, alpha: float) -> bool:
        there = replace(self._multipliers, alpha=float(alpha), shift=_SHIFT_AFTER_ESCAPE * self._multipliers.mu)
        trial = self._space.from_columns(columns, replace(there, alpha=max(there.alpha, 0.0)))
        if not self._adopt(trial, self.objective - self._noise):
            return False
        self._multipliers = there
        return True

    def _negative_direction(self, slack: float) -> Array | None:
        """Return a tangent along which the full Hessian reaches below −slack, or None if there is none."""
        system, mu = self._system(0.0, slack), self._multipliers.mu
        if system.positive:
            return None if self._view.axes is None else ConjugateSystem(system).negative_direction()
        low, high = 1e-12 * mu, 1e20 * mu  # Inverse iteration, at the smallest λ that is positive.
        while high > 1.02 * low:
            middle = (low * high) ** 0.5
            low, high = (low, middle) if self._system(middle).positive else (middle, high)
        system, tiles = self._system(high), self._point.tiles
        relative = np.random.default_rng(0).standard_normal(tiles.shape)
        for _ in range(8):
            relative = system.solve(relative)[0] / tiles
            relative /= np.abs(relative).max()
        self._multipliers = replace(self._multipliers, shift=2 * high)
        return relative * tiles

    def _leave_saddle(self, direction: Array) -> bool:
        """Search both ways along a direction, from a step that would double or remove one entry.

        Where equal columns part, the gain can be lost in roundoff, so a step that does not raise f will do.
        """
        longest = direction / np.abs(direction / self._point.tiles).max()
        lengths = (sign * 0.5**halvings for halvings in range(20) for sign in (1, -1))
        return any(self._move(length * longest, self._multipliers) for length in lengths)
