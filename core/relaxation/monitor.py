"""All iterative solvers share this clock, with its limits, its trace and its callback."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from time import perf_counter
from typing import TypeAlias

import numpy as np

from core.relaxation.result import Result, Status, Trace
from core.rows.arrays import Array, Labels, check_count


@dataclass(frozen=True)
class Iterate:
    """An `Iterate` describes the solver's current point to a callback.

    The properties `factor` and `labels` are computed on demand, and must be read during the callback.

    Attributes
    ----------
    iteration : int
        It counts the iterations so far, and is 0 at the starting point.
    seconds : float
        This is the time since the run began, not counting time spent in the callback.
    objective : float
        This is the value of the method's objective at the current point.
    gradient_norm : float
        This is the norm of the gradient at the current point.
    stage : int
        It numbers the current stage, from 0. In `solve`, each stage has its own barrier weight.
    mu : float or None
        This is the current barrier weight μ, or None if the method has none.
    """

    iteration: int
    seconds: float
    objective: float
    gradient_norm: float
    stage: int
    mu: float | None
    _get_factor: Callable[[], Array]
    _to_labels: Callable[[Array], Labels]

    @cached_property
    def factor(self) -> Array:
        """Return a copy of the current factor U, of shape (n, r)."""
        return np.array(self._get_factor())

    @cached_property
    def labels(self) -> Labels:
        """Round the current factor, and return the cluster of each row."""
        return self._to_labels(self.factor)


Callback: TypeAlias = Callable[[Iterate], bool | None]


class Monitor:
    """A `Monitor` times one run of an iterative solver, records its progress, and says when it has to stop.

    The clock starts when the monitor is created. A solver calls `begin` at its starting point, `step` after each
    iteration, and `result` at the end.

    Parameters
    ----------
    to_labels : callable
        This function rounds a factor of shape (n, r) to labels of shape (n,).
    max_iter : int
        The run stops after this many iterations.
    max_time : float, optional
        The run stops after this many seconds. By default there is no time limit.
    callback : callable, optional
        It is called with an `Iterate` for each recorded point, while the clock is paused. If it returns True, the run
        stops.

    Attributes
    ----------
    stage : int
        It numbers the current stage, from 0. A method with several stages sets it as it goes.
    mu : float or None
        This is the current barrier weight μ. A method that has one sets it as it goes.
    n_escapes : int
        The "simplex" method counts its escapes here. An escape is a jump to a lower point that Newton's steps were not
        heading for.
    n_factorizations, n_rejected : int or None
        A method that counts its factored systems or its rejected steps sets these, and `result` passes them on.
    trace : Trace
        It holds the points that have been recorded so far.
    """

    def __init__(
        self,
        to_labels: Callable[[Array], Labels],
        max_iter: int,
        max_time: float | None = None,
        callback: Callback | None = None,
    ) -> None:
        if max_time is not None and not max_time > 0:
            raise ValueError(f"max_time must be a positive number of seconds or None, not {max_time!r}.")
        self.stage = 0
        self.n_escapes = 0
        self.n_factorizations: int | None = None
        self.n_rejected: int | None = None
        self.mu: float | None = None
        self.trace = Trace()
        self._to_labels = to_labels
        self._max_iter = check_count("max_iter", max_iter, minimum=0)
        self._max_time = np.inf if max_time is None else max_time
        self._callback = callback
        self._origin = perf_counter()

    @property
    def seconds(self) -> float:
        """Return the seconds since the start, not counting time spent in the callback."""
        return perf_counter() - self._origin

    def is_late(self) -> bool:
        """Tell whether the time limit has passed, so that work within an iteration can be cut short."""
        return self.seconds >= self._max_time

    def begin(self, objective: float, gradient_norm: float, get_factor: Callable[[], Array]) -> Status | None:
        """Record the starting point as iteration 0.

        The start of a later stage is not a new iterate, so nothing is recorded if the trace already has an entry. The
        arguments and the result are those of `step`.
        """
        return None if len(self.trace) else self.step(objective, gradient_norm, get_factor)

    def step(self, objective: float, gradient_norm: float, get_factor: Callable[[], Array]) -> Status | None:
        """Record an iterate, call the callback, and check the limits on iterations and time.

        Parameters
        ----------
        objective : float
            This is the value of the objective at the iterate.
        gradient_norm : float
            This is the norm of the gradient at the iterate.
        get_factor : callable
            It returns the current factor, and is called only if the callback asks for the factor or the labels.

        Returns
        -------
        Status or None
            This is the status with which the solver must stop, or None if it may go on.
        """
        trace, seconds = self.trace, self.seconds
        iteration = len(trace)
        trace.iteration.append(iteration)
        trace.seconds.append(seconds)
        trace.objective.append(objective)
        trace.gradient_norm.append(gradient_norm)
        trace.stage.append(self.stage)
        if self._callback is not None:
            iterate = Iterate(
                iteration, seconds, objective, gradient_norm, self.stage, self.mu, get_factor, self._to_labels
            )
            stop = self._callback(iterate)
            self._origin = perf_counter() - seconds
            if stop:
                return Status.STOPPED
        if iteration >= self._max_iter:
            return Status.MAX_ITER
        return Status.MAX_TIME if seconds >= self._max_time else None

    def result(self, factor: Array, objective: float, status: Status) -> Result:
        """Round the final factor to labels, and return the result of the run.

        Parameters
        ----------
        factor : ndarray of shape (n, r)
            This is the final factor U.
        objective : float
            This is the value of the objective at that factor.
        status : Status
            It says why the solver stopped.

        Returns
        -------
        Result
            It holds these values, together with the labels, the time and the trace.
        """
        labels = self._to_labels(factor)
        return Result(
            labels=labels,
            status=status,
            factor=factor,
            objective=objective,
            n_iter=max(len(self.trace) - 1, 0),
            seconds=self.seconds,
            mu=self.mu,
            n_escapes=self.n_escapes,
            n_factorizations=self.n_factorizations,
            n_rejected=self.n_rejected,
            trace=self.trace,
        )
