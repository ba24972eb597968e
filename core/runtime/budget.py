"""A budget says how much work a call may do, and by when.

Work is counted and never timed, so a seed fixes the result on any machine. Its unit is the second that the step
takes on the two cores of docs/performance.md. The clock is `deadline`'s business, and the two meet only in
`Budget.work_in_time` and in the work that `Budget.part` keeps time for.
"""

from typing import Protocol

from core.runtime.deadline import Deadline

# What a step costs. Each was measured by timing the kernel that counts it.
CALL = 2e-5  # Entering a kernel or a NumPy function, with the Python around it.
TERM = 3.3e-10  # One term of a distance in the search, or one look at a distance bound.
ROW_VISIT = 2e-9  # One scalar pass over one row, such as a check of its bounds.
FLOP = 4e-11  # One operation in a matrix product or a Cholesky factorisation.
SINGLE_FLOP = 8e-12  # The same in a product of singles, tile by tile on both cores.

SLICE = 0.05
"""A kernel that could run for longer returns after this much work, so that Ctrl-C and the clock are noticed."""


class Listener(Protocol):
    """A listener, such as a larger budget or a progress bar, is told of work and of what it is for."""

    def spend(self, work: float) -> None: ...

    def announce(self, status: str, is_stage: bool = False) -> None: ...


class Budget:
    """A budget is a quota of work and a deadline. Whatever a part of it spends, the whole spends too."""

    def __init__(self, work: float, deadline: Deadline | None = None, whole: Listener | None = None) -> None:
        self.left, self.spent = work, 0.0
        self.deadline, self._whole = deadline or Deadline(), whole

    def part(self, work: float, time_share: float = 1.0, kept: float = 0.0) -> "Budget":
        """Make a stage's budget. It may use this share of the time left, once time is kept for `kept` work."""
        return Budget(min(work, self.left), self.deadline.part(time_share, kept), self)

    def spend(self, work: float) -> None:
        self.left -= work
        self.spent += work
        if self._whole is not None:
            self._whole.spend(work)

    def spend_together(self, works: list[float]) -> None:
        """Spend the work of jobs that ran side by side on the two cores."""
        self.spend(max([sum(works) / 2, *works]))

    def announce(self, status: str, is_stage: bool = False) -> None:
        """Tell the listener what the work is for. A stage is worth a line of its own."""
        if self._whole is not None:
            self._whole.announce(status, is_stage)

    @property
    def work_in_time(self) -> float:
        """Guess how much work fits before the deadline, at a unit a second. It is infinite without `max_time`."""
        return self.deadline.seconds_left

    @property
    def is_late(self) -> bool:
        return self.deadline.has_passed

    @property
    def is_spent(self) -> bool:
        return self.left <= 0 or self.is_late
