"""The progress of an iterative bound foretells where its gap will end."""

import math
from bisect import bisect_right

STALL = 0.02
"""A bound has stalled once a long stretch of its work closes no more than this share of its gap."""

_FEWEST_LOOKS = 4  # The first few estimates of a gap are too erratic to show a trend.
_SLOW_DECAY = 0.1  # With a smaller exponent, ten times the work takes less than a fifth off the gap.


class Progress:
    """This records how a gap falls with the work, and extends that trend as a power law.

    The decay of a gap slows as it nears what its relaxation leaves, so the forecast errs on the hopeful side.
    """

    def __init__(self, work_before: float = 0.0) -> None:
        self._work_before = work_before
        self._works: list[float] = []
        self._gaps: list[float] = []

    def record(self, work: float, gap: float) -> None:
        """Note the gap that is estimated after this much work in all. Only the least so far counts."""
        self._works.append(work - self._work_before)
        self._gaps.append(min([gap, *self._gaps[-1:]]))

    def will_stay_above(self, target: float, work_left: float) -> bool:
        """Tell whether the gap will still be wider than the target once this further work is done."""
        decay = self._decay()
        if decay == math.inf or work_left == math.inf:
            return False
        return self._gaps[-1] > target * (1 + max(work_left, 0) / self._works[-1]) ** min(decay, 10)

    @property
    def has_converged(self) -> bool:
        return self._decay() < _SLOW_DECAY

    def _decay(self) -> float:
        """Return the p with which the gap fell like work⁻ᵖ over the last half of the work, or ∞ if that is unknown."""
        if len(self._works) < _FEWEST_LOOKS:
            return math.inf
        halfway = bisect_right(self._works, self._works[-1] / 2) - 1
        if halfway < 0 or not (self._works[halfway] > 0 and 0 < self._gaps[-1] <= self._gaps[halfway] < math.inf):
            return math.inf
        return math.log(self._gaps[halfway] / self._gaps[-1]) / math.log(self._works[-1] / self._works[halfway])
