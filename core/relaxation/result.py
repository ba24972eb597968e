"""Every solver reports its outcome with these classes."""

from dataclasses import dataclass, field
from enum import StrEnum

from core.rows.arrays import Array, Labels


class Status(StrEnum):
    """A `Status` says why a solver stopped.

    Attributes
    ----------
    CONVERGED
        The result is a second-order critical point: its gradient is near zero, and its curvature is not negative.
    STATIONARY
        The method met its own stopping test, which does not check curvature.
    NO_PARTITION
        The barrier weight `mu` is so large that the solution carries no partition.
    MAX_ITER
        The iteration limit was reached.
    MAX_TIME
        The time limit was reached.
    STALLED
        No step lowered the objective, although the tolerance had not been met.
    DIVERGED
        The iterates left the range of floating point.
    INFEASIBLE
        The method ended far from its own constraints, so its labels say little about the method.
    DEGENERATE
        The method's model of the data collapsed, as when a kernel vanishes, so its labels say little about the method.
    STOPPED
        The callback asked to stop.
    """

    CONVERGED = "converged"
    STATIONARY = "stationary"
    NO_PARTITION = "no_partition"
    MAX_ITER = "max_iter"
    MAX_TIME = "max_time"
    STALLED = "stalled"
    DIVERGED = "diverged"
    INFEASIBLE = "infeasible"
    DEGENERATE = "degenerate"
    STOPPED = "stopped"

    @property
    def advice(self) -> str:
        """Return a short text that says what the status means and what to do about it."""
        return _ADVICE[self]


_ADVICE = {
    Status.CONVERGED: "The result is a second-order critical point.",
    Status.STATIONARY: "The method met its own stopping test, which does not check curvature.",
    Status.NO_PARTITION: "mu is so large that the solution carries no partition. Lower mu, or leave it unset.",
    Status.MAX_ITER: "The iteration limit was reached. Raise max_iter.",
    Status.MAX_TIME: "The time limit was reached. Raise max_time.",
    Status.STALLED: "No step lowered the objective before the tolerance was met. Loosen the tolerance.",
    Status.DIVERGED: "The iterates left the range of floating point. Lower the step size.",
    Status.INFEASIBLE: "The method ended far from its constraints. Check that its settings suit the scale of the data.",
    Status.DEGENERATE: "The method's model of the data collapsed. Check that its settings suit the scale of the data.",
    Status.STOPPED: "The callback asked to stop.",
}


@dataclass
class Trace:
    """A `Trace` records the progress of a solver in parallel lists.

    Each list has one entry for the starting point and one for each iteration. `len(trace)` is the number of entries.

    Attributes
    ----------
    iteration : list of int
        These are the numbers of the iterations, with 0 for the starting point.
    seconds : list of float
        These are the times since the run began, not counting time spent in the callback.
    objective : list of float
        These are the values of the method's objective.
    gradient_norm : list of float
        These are the norms of the gradient.
    stage : list of int
        Each entry is the stage to which the iteration belongs, counted from 0.
    """

    iteration: list[int] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    objective: list[float] = field(default_factory=list)
    gradient_norm: list[float] = field(default_factory=list)
    stage: list[int] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.iteration)


@dataclass
class Work:
    """A Newton method counts here what `Result` reports under the same names."""

    n_factorizations: int = 0
    n_rejected: int = 0


@dataclass(frozen=True, kw_only=True)
class Result:
    """A `Result` holds a clustering and describes how the solver reached it.

    Attributes
    ----------
    labels : ndarray of shape (n,)
        Each entry is the cluster of one row, from 0 to K − 1.
    status : Status
        It says why the solver stopped.
    factor : ndarray of shape (n, r), or None
        This is the factor U, for which UUᵀ estimates the cluster membership matrix. It is None for a method that has no
        such factor.
    objective : float
        This is the final value of the method's own objective. For `solve`, it is f(U) on the centred data.
    n_iter : int
        It counts the iterations that were taken. Rejected trial steps do not count.
    seconds : float or None
        This is the time spent in the solver, not counting time spent in the callback.
    mu : float or None
        This is the final barrier weight in the data's units, or None for a method that has none.
    n_escapes : int
        It counts the iterations that were escapes: jumps to a lower point that Newton's steps were not heading for.
    n_factorizations : int or None
        It counts the Newton systems that were factored, including those that only tested the curvature. It is None for
        a method that does not count them.
    n_rejected : int or None
        It counts the trial steps that were evaluated and not taken, or is None for a method that does not count them.
    trace : Trace
        It records the objective and the norm of the gradient at each iteration.
    """

    labels: Labels
    status: Status
    factor: Array | None = None
    objective: float = float("nan")
    n_iter: int = 0
    seconds: float | None = None
    mu: float | None = None
    n_escapes: int = 0
    n_factorizations: int | None = None
    n_rejected: int | None = None
    trace: Trace = field(default_factory=Trace, repr=False)

    @property
    def converged(self) -> bool:
        """Tell whether the factor is a second-order critical point that carries a partition."""
        return self.status is Status.CONVERGED
