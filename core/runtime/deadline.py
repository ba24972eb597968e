"""A deadline matters only to a caller who gave `max_time`, and a stop signal ends jobs that run elsewhere."""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from time import perf_counter
from uuid import uuid4

_POLL_SECONDS = 0.25  # Between a Dask worker's questions to its scheduler.
_STOPPED: set[str] = set()


@dataclass(frozen=True)
class Deadline:
    """A deadline is a time on this process's clock. It also counts as passed once `is_stopped` says so."""

    end: float = float("inf")
    is_stopped: Callable[[], bool] = bool

    @property
    def seconds_left(self) -> float:
        return self.end - perf_counter()

    @property
    def has_passed(self) -> bool:
        return perf_counter() >= self.end or self.is_stopped()

    def part(self, share: float, kept_seconds: float = 0.0) -> "Deadline":
        """Return the deadline of a stage that may use this share of the time that is left, less `kept_seconds`."""
        now = perf_counter()
        return replace(self, end=now + share * (self.end - now - kept_seconds))


@dataclass
class StopSignal:
    """This signal tells jobs on other threads, or on Dask's workers, that their caller has left.

    Call it to find out whether it has been sent.
    """

    name: str = field(default_factory=lambda: f"riemeans-{uuid4().hex}")
    _next_poll: float = 0.0

    def __call__(self) -> bool:
        if (distributed := sys.modules.get("distributed")) and perf_counter() > self._next_poll:
            is_first, self._next_poll = not self._next_poll, perf_counter() + _POLL_SECONDS
            with suppress(ValueError, OSError):  # This is no worker, or its scheduler is gone.
                if not is_first and distributed.get_worker() and distributed.Event(self.name).is_set():
                    _STOPPED.add(self.name)
        return self.name in _STOPPED

    def send(self) -> None:
        _STOPPED.add(self.name)
        if distributed := sys.modules.get("distributed"):
            with suppress(ValueError, OSError):
                distributed.Event(self.name, distributed.default_client()).set()
