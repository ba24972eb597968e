"""A call opens its budget here, and may show a progress bar and the stages of its work."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real
from time import perf_counter
from typing import Any

from core.runtime.budget import Budget
from core.runtime.deadline import Deadline

_DELAY = 1.0  # Seconds before a progress bar appears.


@contextmanager
def open_budget(
    expected_work: float, max_time: float | None, verbose: bool | None, started: float, prints_stages: bool = False
) -> Iterator[Budget]:
    """Open the budget of a call that began at `started`. `verbose=None` shows progress on a terminal only."""
    if max_time is not None and not (isinstance(max_time, Real) and max_time > 0):
        raise ValueError(f"max_time must be a positive number of seconds or None, not {max_time!r}.")
    deadline = Deadline(started + (max_time or float("inf")))
    if not (verbose or (verbose is None and sys.stderr is not None and sys.stderr.isatty())):
        yield Budget(float("inf"), deadline)
        return
    from tqdm import tqdm

    layout = "{desc}: {percentage:3.0f}% of the budget |{bar}| {elapsed}"
    with tqdm(total=expected_work or 1, delay=_DELAY, leave=False, mininterval=0.5, bar_format=layout) as bar:
        yield Budget(float("inf"), deadline, _Progress(bar, started, prints_stages))


def say(line: str) -> None:
    """Print a line, over any progress bar that a terminal shows. The bar comes back with its next step."""
    if sys.stderr is not None and sys.stderr.isatty():
        print(f"\r{' ' * (shutil.get_terminal_size().columns - 1)}\r", end="", file=sys.stderr, flush=True)
    print(line, flush=True)


@dataclass
class _Progress:
    bar: Any
    started: float
    prints_stages: bool

    def spend(self, work: float) -> None:
        self.bar.update(min(work, self.bar.total - self.bar.n))

    def announce(self, status: str, is_stage: bool = False) -> None:
        if self.prints_stages and is_stage:
            say(f"[{perf_counter() - self.started:6.2f} s] {status}")
        self.bar.set_description_str(status, refresh=False)
