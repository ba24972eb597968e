"""What every solver returns."""

from dataclasses import dataclass, field
from enum import StrEnum

from core.rows.arrays import Array, Labels


class Status(StrEnum):
    """Why a solver stopped."""

    CONVERGED = "converged"
    STATIONARY = "stationary"
    NO_PARTITION = "no_partition"
    MAX_ITER = "max_iter"
    MAX_TIME = "max_time"
    STALLED = "stalled"
    DIVERGED = "diverged"
    STOPPED = "stopped"

    @property
    def advice(self) -> str:
        """What the status means, and what to do about it."""
        return _ADVICE[self]


_ADVICE = {
    Status.CONVERGED: "The result is a second-order critical point.",
    Status.STATIONARY: "The method met its own stopping test, which does not check curvature.",
    Status.NO_PARTITION: "mu is so large that the solution carries no partition. Lower mu, or leave it unset.",
    Status.MAX_ITER: "The iteration limit was reached. Raise max_iter.",
    Status.MAX_TIME: "The time limit was reached. Raise max_time.",
    Status.STALLED: "No step lowered the objective before the tolerance was met. Loosen the tolerance.",
    Status.DIVERGED: "The iterates left the range of floating point. Lower the step size.",
    Status.STOPPED: "The callback asked to stop.",
}


@dataclass
class Trace:
    """Parallel lists with one entry for the start and one for each iteration."""

    iteration: list[int] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    objective: list[float] = field(default_factory=list)
    gradient_norm: list[float] = field(default_factory=list)
    stage: list[int] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.iteration)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A clustering and how it was reached.

    Attributes
    ----------
    labels : ndarray of shape (n,)
        The cluster of each row, from 0 to K − 1.
    status : Status
        Why the solver stopped.
    factor : ndarray of shape (n, r), or None
        U, whose UUᵀ estimates the membership matrix. None for a method that has no such factor.
    objective : float
        The method's own objective at the end; f(U) on the centred data for `solve`.
    n_iter : int
        Iterations taken; rejected trial steps do not count.
    seconds : float or None
        Time in the solver, without the time spent in the callback.
    mu : float or None
        The final barrier weight, in the data's units, for a method that has one.
    n_escapes : int
        How many of the iterations were escapes: jumps to a lower point that Newton's steps were not heading for.
    trace : Trace
        The objective and the gradient norm at each iteration.
    """

    labels: Labels
    status: Status
    factor: Array | None = None
    objective: float = float("nan")
    n_iter: int = 0
    seconds: float | None = None
    mu: float | None = None
    n_escapes: int = 0
    trace: Trace = field(default_factory=Trace, repr=False)

    @property
    def converged(self) -> bool:
        """Whether the factor is a second-order critical point that carries a partition."""
        return self.status is Status.CONVERGED
