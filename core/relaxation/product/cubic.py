"""A cubic-regularised Newton step minimises ⟨g, p⟩ + ½⟨p, Hp⟩ + (L/6)‖p‖³, by bisection on λ = L‖p‖/2."""

import numpy as np

from core.relaxation.problem import Problem
from core.relaxation.product.curvature import lowest_direction
from core.relaxation.product.manifold import Pair
from core.relaxation.product.model import LocalModel

_MAX_REJECTIONS = 80
_NARROWEST_BRACKET = 1e-7


def solve_cubic_model(model: LocalModel, lipschitz: float, guess: float, tolerance: float = 0.02) -> tuple[Pair, float]:
    """Return the cubic model's global minimiser p and its λ, with ‖p‖ within `tolerance` of 2λ/L relatively."""
    low, high, shift = 0.0, np.inf, guess
    while True:
        system = model.shifted_hessian(shift)
        excess = np.inf
        if system.n_negative == 0 and not system.singular:
            step = -system.solve(model.gradient)
            excess = lipschitz * step.norm() / (2 * shift) - 1
            if abs(excess) <= tolerance:
                return step, shift
        if excess > 0:
            low = shift
        else:
            high, short_step, short_system = shift, step, system
        if not np.isfinite(shift):
            raise FloatingPointError("No shift makes the Hessian positive: it holds NaN or infinity.")
        if high < 1e-30 * guess:
            return short_step, high
        if low >= high * (1 - _NARROWEST_BRACKET):
            break
        if high == np.inf:
            shift = 2 * low
        elif low == 0:
            shift = high / 2
        else:
            shift = np.sqrt(low * high)

    # The hard case: even at λ = −λ_min the step is too short, so it is filled up along the lowest eigenvector.
    direction = lowest_direction(short_system, model.point)
    overlap = direction.dot(short_step)
    missing = (2 * high / lipschitz) ** 2 - short_step.dot(short_step)
    length = np.copysign(np.sqrt(overlap**2 + missing), overlap) - overlap
    return short_step + length * direction, high


class CubicStep:
    """This step rule doubles L until the model's minimiser lowers f, and relaxes it after each success."""

    def __init__(self, problem: Problem) -> None:
        self.lipschitz = self.shift = problem.scale

    def __call__(self, model: LocalModel) -> LocalModel | None:
        for _ in range(_MAX_REJECTIONS):
            step, self.shift = solve_cubic_model(model, self.lipschitz, self.shift)
            trial = model.moved(step)
            if trial.improves_on(model):
                self.lipschitz /= 1.3
                return trial
            self.lipschitz *= 2
        return None
