"""A budget says how much work a call may do, and what each step counts as.

Work is counted and never timed, so a seed fixes the result on any machine. Its unit is the second that the step
takes on the two cores of docs/performance.md. The clock is `deadline`'s business, and the two meet only in
`Budget.work_in_time` and in the work that `Budget.part` keeps time for.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, TextIO

from core.runtime.deadline import Deadline

# What a step costs. Each was measured by timing the kernel that counts it.
CALL = 2e-5  # Entering a kernel or a NumPy function, with the Python around it.
TERM = 3.3e-10  # One term of a distance in the search, or one look at a distance bound.
ROW_VISIT = 2e-9  # One scalar pass over one row, such as a check of its bounds.
RANK_ENTRY = 3e-10  # Comparing one score with the best three of its row.
FLOP = 4e-11  # One operation in a matrix product or a Cholesky factorisation.
SINGLE_FLOP = 8e-12  # The same in a product of singles, tile by tile on both cores.
EIGEN_FLOP = 4e-10  # An eigenvalue problem costs this times its order cubed.
FACTOR_ENTRY = 6e-8  # All the elementwise passes of one low-rank bound, for one entry of a factor.
ASCENT_COORDINATE = 4e-7  # The least that a useful price bound costs a row, for each of its coordinates,
ASCENT_DIMENSION = 2e-6  # and for the square of the number of dimensions that the rows really fill.
ASCENT_CLUSTERS = 5e-8  # The same in all, for the cube of K, where clusters have 20 rows or more.
TILE_PASS = 3e-8  # One pass along a tile of rows in the prices' ascent.

SLICE = 0.05
"""A kernel that could run for longer returns after this much work, so that Ctrl-C and the clock are noticed."""

MANY_CLUSTERS = 100
"""Above this number of clusters, the search changes its methods.

Starts then differ too little in cost to choose among, and swaps are too slow to reach every cluster.
"""

_SMALL_ROWS = 10_000  # Up to here, the search is thorough however quick `KMeans` would be.
_PROOF = 2.5  # Any fit may spend this on a bound, if that is likely to leave a gap below `_FEW_PERCENT`.
_FEW_PERCENT = 0.04
_PROGRESS_DELAY = 1.0  # Seconds before a progress bar appears.


def ranking_work(n_features: float, n_clusters: int) -> float:
    """Estimate the work of finding the nearest centres of one row."""
    return n_clusters * (RANK_ENTRY + 2 * SINGLE_FLOP * n_features) + n_features * TERM + 5 * ROW_VISIT


def merging_work(n_features: int, count: int, n_clusters: int) -> float:
    """Estimate the work of merging `count` centres down to K, in which each looks for a partner about three times."""
    return (count - n_clusters) * CALL + 3 * count**2 * (ROW_VISIT + n_features * FLOP)


def box_visit(n_features: float) -> float:
    """Estimate the work for one row in one pass over a box, with both cores busy.

    The row's price and weight count as six coordinates.
    """
    return 1.2e-10 * (n_features + 6)


@dataclass(frozen=True)
class Allowance:
    """An allowance says what each stage of one call may spend.

    No bound's share falls as n grows, or grows faster than n.
    """

    search: float
    outright: float  # On the test that proves a partition optimal without any tuning.
    prices: float
    low_rank: float
    closed_form: float  # On the low-rank bound without its tuning, however small the effort,
    promising_closed_form: float  # and if a sample shows that its gap is within `widest_gap`.
    semidefinite: float
    widest_gap: float  # That is worth this work.
    is_thrifty: bool = False  # Whether the semidefinite bound may settle for a gap of about 1% to save time.

    @property
    def total(self) -> float:
        """Estimate the total work, given that the two expensive bounds seldom both run to their end."""
        return self.search + self.low_rank + max(self.prices, self.semidefinite)

    def within(self, work: float) -> "Allowance":
        """Keep every step of the low-rank bound below this work. The other bounds watch the clock themselves."""
        names = ("outright", "low_rank", "closed_form", "promising_closed_form")
        return replace(self, **{name: min(getattr(self, name), max(work, 0) / 2) for name in names})

    def for_block(self, share: float) -> "Allowance":
        """Return the allowance for a block that holds this share of the rows."""
        names = ("outright", "prices", "low_rank", "promising_closed_form", "semidefinite")
        return replace(self, **{name: share * getattr(self, name) for name in names})

    @classmethod
    def for_certify(cls, n_rows: int, row_length: float, n_clusters: int, effort: float) -> "Allowance":
        """Make the allowance of `certify`.

        An effort of 1 pays for a proof on small data where one is affordable, and for about 30 rounds or steps on large
        data. `row_length` is the number of columns, or the mean number of nonzeros in a sparse row.
        """
        low_rank = 1 + 2.5e-7 * n_rows * (n_clusters + row_length)
        one_block = 2.6 + 0.07 * min(n_clusters, 20)  # About 70 steps on 1,500 to 2,000 rows.
        many_blocks = min(4e-4 * n_rows, 5 + 1.5e-4 * n_rows)  # About 25 steps on each 500 rows, at K = 20.
        return cls(
            search=0.0,
            outright=effort * low_rank,
            prices=effort * (_PROOF + 2e-5 * n_rows),
            low_rank=effort * low_rank,
            closed_form=low_rank,
            promising_closed_form=0.0,
            semidefinite=effort * max(one_block, many_blocks),
            widest_gap=1.0,
        )

    @classmethod
    def for_fit(cls, n_rows: int, row_length: float, n_clusters: int, effort: float, is_full: bool) -> "Allowance":
        """Make the allowance of `fit`.

        An effort of 1 pays for a thorough search on small data, and for less than ten K-means starts on large data.
        With many clusters, that falls to about one start. If `is_full`, the bounds get what `certify` gives them.
        """
        smallness = min(1.0, (_SMALL_ROWS / n_rows) ** 4)
        ten_starts = 10 * n_rows * n_clusters * (4e-8 + 3e-9 * min(row_length, 100))  # The least seen for `KMeans`.
        thorough = 0.2 * min(max(1, n_clusters / 10) ** 2, 16)  # Swaps multiply with the pairs of clusters.
        search = effort * max(smallness * thorough, min(0.45 * ten_starts, 8 * thorough * max(1, n_rows / 1e5)))
        if n_clusters > MANY_CLUSTERS:
            search = max(search * MANY_CLUSTERS / n_clusters / 2, effort * 0.07 * ten_starts)
        if is_full:
            return replace(cls.for_certify(n_rows, row_length, n_clusters, effort), search=search)
        full = cls.for_certify(n_rows, row_length, n_clusters, 1.0)
        return cls(
            search=search,
            outright=max(effort, 1) * full.outright / 4,
            prices=effort * full.prices,
            low_rank=effort * max(1, min(full.low_rank, ten_starts)) / 10,
            closed_form=1 / 30,
            promising_closed_form=effort * max(_PROOF, ten_starts / 2),
            semidefinite=effort * _PROOF,
            widest_gap=_FEW_PERCENT * max(effort, 1),
            is_thrifty=effort <= 1,
        )


class Budget:
    """A budget tracks the work that is left. Whatever a part of it spends, the whole spends too."""

    def __init__(self, work: float, deadline: Deadline | None = None, whole: "Budget | None" = None) -> None:
        self.left, self.spent = work, 0.0
        self.deadline, self._whole = deadline or Deadline(), whole
        self._bar: Any = None

    def part(self, work: float, time_share: float = 1.0, is_promised: bool = False, kept: float = 0.0) -> "Budget":
        """Make a stage's budget. It may use this share of the time left, once time is kept for `kept` work.

        It has no more work than is left here, unless that was promised to it.
        """
        return Budget(work if is_promised else min(work, self.left), self.deadline.part(time_share, kept), self)

    def spend(self, work: float) -> None:
        self.left, self.spent = self.left - work, self.spent + work
        if self._whole is not None:
            self._whole.spend(work)
        elif self._bar is not None:
            self._bar.update(min(work, self._bar.total - self._bar.n))

    def spend_together(self, works: list[float]) -> None:
        """Spend the work of jobs that ran side by side on the two cores."""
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
    def work_in_time(self) -> float:
        """Guess how much work fits before the deadline, at a unit a second. It is infinite without `max_time`."""
        return self.deadline.seconds_left

    @property
    def is_late(self) -> bool:
        return self.deadline.has_passed

    @property
    def is_spent(self) -> bool:
        return self.left <= 0 or self.is_late


@contextmanager
def open_budget(expected_work: float, max_time: float | None, verbose: bool | None, started: float) -> Iterator[Budget]:
    """Open the budget of a call that began at `started`. `verbose=None` shows progress on a terminal only."""
    if max_time is not None and not (isinstance(max_time, Real) and max_time > 0):
        raise ValueError(f"max_time must be a positive number of seconds or None, not {max_time!r}.")
    budget = Budget(float("inf"), Deadline(started + (max_time or float("inf"))))
    if not (verbose or (verbose is None and sys.stderr is not None and sys.stderr.isatty())):
        yield budget
        return
    from tqdm import tqdm

    layout = "{desc}: {percentage:3.0f}% of the budget |{bar}| {elapsed}"
    with tqdm(
        total=expected_work, delay=_PROGRESS_DELAY, leave=False, mininterval=0.5, bar_format=layout
    ) as budget._bar:
        yield budget
