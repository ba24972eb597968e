"""The options say how hard a lower bound is sought."""

from dataclasses import dataclass

from core.bounds.certificate import TOLERANCE

_USEFUL_GAP = 0.04  # A default fit spends nothing on a bound that will stay above this gap.
_LONG_RUN_STEPS = 400  # Of `certificate="sdp"`, at an effort of 1.


@dataclass(frozen=True)
class BoundOptions:
    """The work stops at a gap of `tol`, and `effort` scales every bound's quota.

    `certificate` is "none" for no bound, "linear" for the bounds that are likely to leave a small gap, "full" for all
    that are affordable, or "sdp" to end with a long run of the semidefinite bound, of up to `max_iter` steps.
    """

    tol: float = 0.0
    effort: float = 1.0
    certificate: str = "linear"
    max_iter: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "tol", max(self.tol, TOLERANCE))

    @property
    def is_full(self) -> bool:
        return self.certificate in ("full", "sdp")

    @property
    def widest_gap(self) -> float:
        """Return the widest gap that is worth any work. Every gap is worth it from 1 on."""
        return 1.0 if self.is_full else _USEFUL_GAP * max(self.effort, 1)

    @property
    def long_steps(self) -> float:
        """Return the number of steps in the long run of the semidefinite bound, or 0 if there is to be none."""
        if self.certificate != "sdp":
            return 0
        return self.max_iter or _LONG_RUN_STEPS * max(self.effort, 1)
