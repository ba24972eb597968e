"""The outer loop on the product manifold takes any step rule, such as that of the paper's Algorithm 1."""

from collections.abc import Callable
from math import isfinite, log

from core.relaxation.monitor import Monitor
from core.relaxation.problem import Problem, squared_spectral_norm
from core.relaxation.product import manifold
from core.relaxation.product.curvature import leave_saddle
from core.relaxation.product.model import LocalModel
from core.relaxation.result import Status, Work
from core.rows.arrays import Array

StepRule = Callable[[LocalModel], LocalModel | None]
"""A step rule returns the model at the next point, or None if it finds no step."""

KAPPA_MINUS, KAPPA_PLUS = 1.1, 1.3
"""These are the paper's values."""

_MOST_GROWTH = 1e23  # Of λ in one step, after which no step is taken to exist.


class ProductNewton:
    """This holds the factor from one barrier weight to the next. `rule_for` gives the step rule for each."""

    def __init__(self, factor: Array, rule_for: Callable[[Problem], StepRule]) -> None:
        self._factor, self._rule_for = factor, rule_for
        self.work = Work()

    def get_factor(self) -> Array:
        return self._factor

    def minimize(self, problem: Problem, monitor: Monitor, tol: float) -> Status:
        """Take steps until the gradient is small and the curvature is not negative."""
        step = self._rule_for(problem)
        model = LocalModel(problem, manifold.from_factor(self._factor), self.work)
        self._factor = model.factor
        status = monitor.begin(model.objective, model.gradient_norm, self.get_factor)
        while status is None:
            n_rejected = self.work.n_rejected
            if model.gradient_norm > tol * problem.scale:
                accepted = step(model)
            elif model.shifted_hessian(problem.curvature_tolerance(tol) + model.gradient_norm).n_negative == 0:
                return Status.CONVERGED
            else:
                accepted = leave_saddle(model)
            if accepted is None:
                return Status.STALLED
            _check_step(accepted, problem)
            self.work.n_rejected = max(self.work.n_rejected - 1, n_rejected)
            model, self._factor = accepted, accepted.factor
            status = monitor.step(model.objective, model.gradient_norm, self.get_factor)
        return status


def _check_step(accepted: object, problem: Problem) -> None:
    if not isinstance(accepted, LocalModel):
        raise TypeError(f"A step rule must return model.moved(step) or None, not a {type(accepted).__name__}.")
    if accepted.problem is not problem:
        raise ValueError("The step rule returned a model of another problem, such as that of an earlier stage of mu.")
    if not isfinite(accepted.objective):
        raise ValueError("The step rule returned a point whose factor is not positive. Try a shorter step there.")


class ShiftedNewtonStep:
    """Algorithm 1 solves with Hess f + λI. It divides λ by κ₋ if f falls, and else multiplies it by κ₊ and retries."""

    def __init__(self, problem: Problem, kappa_minus: float, kappa_plus: float) -> None:
        self._kappa_minus, self._kappa_plus = kappa_minus, kappa_plus
        self.shift = 2 * squared_spectral_norm(problem.data) or problem.scale

    def __call__(self, model: LocalModel) -> LocalModel | None:
        for _ in range(int(log(_MOST_GROWTH, self._kappa_plus)) + 1):
            system = model.shifted_hessian(self.shift)
            if not system.singular:
                trial = model.moved(-system.solve(model.gradient))
                if trial.improves_on(model):
                    self.shift /= self._kappa_minus
                    return trial
            self.shift *= self._kappa_plus
        return None
