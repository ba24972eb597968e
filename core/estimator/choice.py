"""What `choose_k` returns."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from core.bounds.certificate import Certificate
from core.estimator.evidence import Support
from core.rows.arrays import Array, Labels


@dataclass(frozen=True)
class KFit:
    """The result for one K. Clusters are numbered in the order of their first rows."""

    n_clusters: int
    certificate: Certificate
    silhouette: float  # NaN for one cluster.
    labels: Labels = field(repr=False, compare=False)
    centers: Array = field(repr=False, compare=False)
    cost_ratio: float = np.nan  # The cost over that of data without groups. It is near 1 or above where there are none.
    stability: float = np.nan  # The mean over clusters of how well each comes back in a resample, from 0 to 1.
    support: Support | None = field(default=None, repr=False, compare=False)

    def with_support(self, support: Support) -> Self:
        known = support.stabilities[~np.isnan(support.stabilities)]
        stability = float(known.mean()) if len(known) else np.nan
        return replace(self, cost_ratio=support.cost_ratio, stability=stability, support=support)


@dataclass(frozen=True)
class KChoice:
    """What `choose_k` returns.

    Attributes
    ----------
    n_clusters : int
        The suggested K.
    rule : str
        Why, with any reason to doubt it.
    fits : tuple of KFit
        One for each K, in rising order. The cost never rises.
    runner_up : int or None
        The next best K.
    stands_out : bool
        False if the rows show no groups at any K. `n_clusters` is then only the least bad.
    """

    n_clusters: int
    rule: str
    fits: tuple[KFit, ...] = field(repr=False)
    runner_up: int | None = None
    stands_out: bool = True

    @property
    def best(self) -> KFit:
        """The fit at the suggested K."""
        return next(fit for fit in self.fits if fit.n_clusters == self.n_clusters)

    @property
    def table(self) -> dict[str, list[float]]:
        """Columns for `pandas.DataFrame`: n_clusters, the certificate's four, silhouette, cost_ratio and stability."""
        proofs = {
            name: [getattr(fit.certificate, name) for fit in self.fits]
            for name in ("cost", "lower_bound", "gap", "optimal")
        }
        scores = {name: [getattr(fit, name) for fit in self.fits] for name in ("silhouette", "cost_ratio", "stability")}
        return {"n_clusters": [fit.n_clusters for fit in self.fits], **proofs, **scores}
