"""The outer loop that `product` and `cubic` share, and the step rule of the paper's Algorithm 1."""

from collections.abc import Callable
from math import log

from core.relaxation.monitor import Monitor
from core.relaxation.problem import Problem, squared_spectral_norm
from core.relaxation.product import manifold
from core.relaxation.product.curvature import leave_saddle
from core.relaxation.product.model import LocalModel
from core.relaxation.product.system import StructuredHessian
from core.relaxation.result import Status
from core.rows.arrays import Array

StepRule = Callable[[StructuredHessian], LocalModel | None]

KAPPA_MINUS, KAPPA_PLUS = 1.1, 1.3
"""The paper's values."""

_MOST_GROWTH = 1e23  # Of λ in one step, after which no step is taken to exist.


def minimize(problem: Problem, start: Array, monitor: Monitor, tol: float, step: StepRule) -> tuple[Array, Status]:
    """Take steps until the gradient is small and the curvature is not negative."""
    model = LocalModel(problem, manifold.from_factor(start))
    status = monitor.begin(model.objective, model.gradient_norm, model.get_factor)
    while status is None:
        hessian = StructuredHessian(model)
        if model.gradient_norm > tol * problem.scale:
            accepted = step(hessian)
        elif hessian.shifted(problem.curvature_tolerance(tol) + model.gradient_norm).n_negative == 0:
            return model.factor, Status.CONVERGED
        else:
            accepted = leave_saddle(hessian)
        if accepted is None:
            return model.factor, Status.STALLED
        model = accepted
        status = monitor.step(model.objective, model.gradient_norm, model.get_factor)
    return model.factor, status


def improves(trial: LocalModel, model: LocalModel) -> bool:
    """Whether f falls. Where the change is lost in roundoff, the gradient norm decides."""
    if abs(trial.objective - model.objective) <= model.roundoff:
        return trial.gradient_norm < model.gradient_norm
    return trial.objective < model.objective


class ShiftedNewtonStep:
    """Algorithm 1: solve with Hess f + λI; divide λ by κ₋ if f falls, else multiply it by κ₊ and try again."""

    def __init__(self, problem: Problem, kappa_minus: float, kappa_plus: float) -> None:
        self._kappa_minus, self._kappa_plus = kappa_minus, kappa_plus
        self.shift = 2 * squared_spectral_norm(problem.data) or problem.scale

    def __call__(self, hessian: StructuredHessian) -> LocalModel | None:
        model = hessian.model
        for _ in range(int(log(_MOST_GROWTH, self._kappa_plus)) + 1):
            system = hessian.shifted(self.shift)
            if not system.singular:
                trial = model.moved(system.solve(model.gradient).scaled(-1))
                if improves(trial, model):
                    self.shift /= self._kappa_minus
                    return trial
            self.shift *= self._kappa_plus
        return None
