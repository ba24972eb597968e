"""How much work a call may do, and what each step counts as.

Work is counted and never timed, so a seed fixes the result on any machine. Its unit is the second that the step
takes on the two cores of docs/performance.md. The clock is read only for a caller who gave `max_time`.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real
from time import perf_counter
from typing import Any, TextIO

# What a step costs. Each was measured by timing the kernel that counts it.
CALL = 2e-5  # Entering a kernel or a NumPy function, with the Python around it.
TERM = 3.3e-10  # One term of a distance in the search, or one look at a distance bound.
ROW_VISIT = 2e-9  # One scalar pass over one row, such as a check of its bounds.
RANK_ENTRY = 4e-10  # Comparing one score with the best three of its row.
FLOP = 4e-11  # One operation in a matrix product or a Cholesky factorisation.
EIGEN_FLOP = 4e-10  # An eigenvalue problem costs this times its order cubed.
FACTOR_ENTRY = 6e-8  # All the elementwise passes of one low-rank bound, for one entry of a factor.
ASCENT_COORDINATE = 4e-7  # The least that a useful price bound costs a row, for each of its coordinates,
ASCENT_DIMENSION = 2e-6  # and for the square of the number of dimensions that the rows really fill.
TILE_PASS = 3e-8  # One pass along a tile of rows in the prices' ascent.

SLICE = 0.05
"""A kernel that could run for longer returns after this much work, so that Ctrl-C and the clock are noticed."""

_SMALL_ROWS = 10_000  # Up to here, a user is taken to prefer a proof to a second or two.
_SMALL_PROOF = 2.5
_PROGRESS_DELAY = 1.0  # Seconds before a progress bar appears.


def box_visit(n_features: float) -> float:
    """One row in one pass over a box, with both cores at work. Its price and weight count as six coordinates."""
    return 1.2e-10 * (n_features + 6)


@dataclass(frozen=True)
class Allowance:
    """What each stage of one call may spend. None grows faster than n."""

    search: float
    outright: float  # On the test that proves a partition optimal without any ascent.
    prices: float
    low_rank: float
    least_low_rank: float  # On the closed form, however small the effort.

    @property
    def total(self) -> float:
        return self.search + self.prices + self.low_rank

    @classmethod
    def for_certify(cls, n_rows: int, n_features: int, n_clusters: int, effort: float) -> "Allowance":
        """At an effort of 1: for prices, a proof that is in reach on small data, and 30 rounds or so on large."""
        low_rank = 1 + 2.5e-7 * n_rows * (n_clusters + n_features)
        return cls(0.0, effort * low_rank, effort * (_SMALL_PROOF + 2e-5 * n_rows), effort * low_rank, low_rank)

    @classmethod
    def for_fit(cls, n_rows: int, row_length: float, n_clusters: int, effort: float) -> "Allowance":
        """At an effort of 1: a thorough search and a proof on small data, and less than ten K-means starts on large.

        `row_length` is the number of columns, or the mean number of nonzeros in a sparse row.
        """
        smallness = min(1.0, (_SMALL_ROWS / n_rows) ** 4)
        ten_starts = 10 * n_rows * n_clusters * (4e-8 + 3e-9 * min(row_length, 100))  # The least seen for `KMeans`.
        thorough = 0.2 * min(max(1, n_clusters / 10) ** 2, 16)  # Swaps multiply with the pairs of clusters.
        proof = cls.for_certify(n_rows, round(row_length), n_clusters, 1.0)
        low_rank = max(smallness * proof.low_rank / 10, min(proof.low_rank / 10, ten_starts / 10))
        return cls(
            search=effort * max(smallness * thorough, min(0.45 * ten_starts, 8 * thorough * max(1, n_rows / 1e5))),
            outright=max(effort, 1) * proof.outright / 4,
            prices=effort * max(smallness * _SMALL_PROOF, min(0.25 * ten_starts, proof.prices)),
            low_rank=effort * low_rank,
            least_low_rank=proof.low_rank / 30 if smallness == 1 else 0.0,
        )


class Budget:
    """Work that is left. What a part spends, the whole spends too."""

    def __init__(self, work: float, deadline: float = float("inf"), whole: "Budget | None" = None) -> None:
        self.left, self.spent = work, 0.0
        self._deadline, self._whole = deadline, whole
        self._bar: Any = None

    def part(self, work: float, time_share: float = 1.0, is_promised: bool = False) -> "Budget":
        """A budget for one stage, which may use this share of the time that is left.

        It has no more work than is left here, unless that was promised to it.
        """
        now = perf_counter()
        return Budget(work if is_promised else min(work, self.left), now + time_share * (self._deadline - now), self)

    def spend(self, work: float) -> None:
        self.left, self.spent = self.left - work, self.spent + work
        if self._whole is not None:
            self._whole.spend(work)
        elif self._bar is not None:
            self._bar.update(min(work, self._bar.total - self._bar.n))

    def spend_together(self, works: list[float]) -> None:
        """For jobs that ran side by side on the two cores."""
        self.spend(max([sum(works) / 2, *works]))

    def announce(self, status: str) -> None:
        """Say beside the progress bar what the work is for."""
        if self._whole is not None:
            self._whole.announce(status)
        elif self._bar is not None:
            self._bar.set_description_str(status, refresh=False)

    def write(self, line: str, stream: TextIO) -> None:
        """Print a line without breaking the progress bar."""
        if self._bar is not None and self._bar.format_dict["elapsed"] > _PROGRESS_DELAY:
            self._bar.clear()
        print(line, file=stream, flush=True)

    @property
    def is_late(self) -> bool:
        return perf_counter() >= self._deadline

    @property
    def is_spent(self) -> bool:
        return self.left <= 0 or self.is_late


@contextmanager
def open_budget(expected_work: float, max_time: float | None, verbose: bool | None) -> Iterator[Budget]:
    """The budget of one call. Its stages set their own limits. `verbose=None` shows progress on a terminal only."""
    if max_time is not None and not (isinstance(max_time, Real) and max_time > 0):
        raise ValueError(f"max_time must be a positive number of seconds or None, not {max_time!r}.")
    budget = Budget(float("inf"), perf_counter() + (max_time or float("inf")))
    if not (verbose or (verbose is None and sys.stderr is not None and sys.stderr.isatty())):
        yield budget
        return
    from tqdm import tqdm

    layout = "{desc}: {percentage:3.0f}% of the budget |{bar}| {elapsed}"
    with tqdm(
        total=expected_work, delay=_PROGRESS_DELAY, leave=False, mininterval=0.5, bar_format=layout
    ) as budget._bar:
        yield budget
