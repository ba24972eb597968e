"""The clock, limits, trace and callback that all iterative solvers share."""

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
    """What a callback sees. `factor` and `labels` are computed on demand, and only during the call."""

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
        return np.array(self._get_factor())

    @cached_property
    def labels(self) -> Labels:
        return self._to_labels(self.factor)


Callback: TypeAlias = Callable[[Iterate], bool | None]


class Monitor:
    """Times one run from its construction on, and says when the run has to stop.

    A method with several stages sets `stage`, and `mu` if it has one, as it goes; `simplex` counts `n_escapes`.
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
        self.mu: float | None = None
        self.trace = Trace()
        self._to_labels = to_labels
        self._max_iter = check_count("max_iter", max_iter, minimum=0)
        self._max_time = np.inf if max_time is None else max_time
        self._callback = callback
        self._origin = perf_counter()

    @property
    def seconds(self) -> float:
        """Time since the start, without the time spent in the callback."""
        return perf_counter() - self._origin

    def is_late(self) -> bool:
        """Whether the time limit has passed, for work within an iteration that may be cut short."""
        return self.seconds >= self._max_time

    def begin(self, objective: float, gradient_norm: float, get_factor: Callable[[], Array]) -> Status | None:
        """Record the starting point as iteration 0. The start of a later stage is no new iterate."""
        return None if len(self.trace) else self.step(objective, gradient_norm, get_factor)

    def step(self, objective: float, gradient_norm: float, get_factor: Callable[[], Array]) -> Status | None:
        """Record an iterate. Return the status to stop with, or None to go on."""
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
        """Round the final factor and close the run."""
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
            trace=self.trace,
        )
