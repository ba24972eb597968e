"""The settings hold the estimator's options in the form that a fit works with, and say what each stage may spend."""

from dataclasses import dataclass

from core.bounds.policy import long_run_steps
from core.runtime.budget import MANY_CLUSTERS, Allowance, ranking_work

_SEARCH_TIME_SHARE = 0.6  # Of `max_time`; the rest is for the bound, if a useful one may be had.
_PASSES_BEFORE_BOUND = 500  # A few starts take the time of so many, and a bound on less than that is of no use.
_FEW_COLUMNS = 4  # With more, no bound on many clusters is worth a share of the time.
_DEFAULT_STARTS = 4


@dataclass(frozen=True, kw_only=True)
class Settings:
    """These are the options of one fit.

    `tol` is at least the tolerance of a proof, and `n_starts` is None for the default. `chooses_starts` is false if the
    caller has its own starts in mind. `search_share` scales the search's work alone, and `without` names mechanisms of
    the search to switch off.
    """

    n_clusters: int
    n_starts: int | None
    max_iter: int
    effort: float
    tol: float
    certificate: str
    chooses_starts: bool = True
    search_share: float = 1.0
    without: frozenset[str] = frozenset()

    @property
    def starts(self) -> int:
        return self.n_starts or (_DEFAULT_STARTS if self.n_clusters <= MANY_CLUSTERS else 1)

    @property
    def long_steps(self) -> float:
        """Return the number of steps in the long run of the semidefinite bound, or 0 if there is to be none."""
        return long_run_steps(self.effort) if self.certificate == "sdp" else 0

    def allowance(self, n_rows: int, row_length: float) -> Allowance:
        return Allowance.for_fit(n_rows, row_length, self.n_clusters, self.effort, self.certificate != "linear")

    def search_time_share(self, n_rows: int, n_features: float, seconds: float) -> float:
        """Return the share of these seconds that the search may use. It gets all if they are too few for a bound."""
        is_short = seconds < _PASSES_BEFORE_BOUND * n_rows * ranking_work(n_features, self.n_clusters)
        is_hopeless = self.n_clusters > MANY_CLUSTERS and n_features > _FEW_COLUMNS and self.certificate == "linear"
        return 1.0 if self.tol >= 1 or is_hopeless or is_short else _SEARCH_TIME_SHARE
