"""These classes hold the results of `choose_k`."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from core.bounds.certificate import Certificate
from core.choosing.evidence import Support
from core.rows.arrays import Array, Labels


@dataclass(frozen=True)
class KFit:
    """A `KFit` holds the clustering that `choose_k` found for one value of K.

    Attributes
    ----------
    n_clusters : int
        This is the number of clusters, K.
    certificate : Certificate
        It holds the cost of the clustering and a lower bound on the optimal cost for this K.
    silhouette : float
        This is the mean silhouette of the rows, or NaN for a single cluster.
    labels : ndarray of shape (n,)
        Each entry is the cluster of one row. Clusters are numbered in the order of their first rows.
    centers : ndarray of shape (n_clusters, d)
        Each row is the mean of one cluster.
    cost_ratio : float
        This is the cost divided by that of comparable data without groups. It is near 1 or above if there are no
        groups, and NaN if it could not be measured.
    stability : float
        It says how well the clusters are found again in resampled data, from 0 to 1, as a mean over the clusters. It is
        NaN if it could not be measured.
    support : Support or None
        It holds the measurements behind `cost_ratio` and `stability`, including the stability of each cluster.
    """

    n_clusters: int
    certificate: Certificate
    silhouette: float
    labels: Labels = field(repr=False, compare=False)
    centers: Array = field(repr=False, compare=False)
    cost_ratio: float = np.nan
    stability: float = np.nan
    support: Support | None = field(default=None, repr=False, compare=False)

    def with_support(self, support: Support) -> Self:
        known = support.stabilities[~np.isnan(support.stabilities)]
        stability = float(known.mean()) if len(known) else np.nan
        return replace(self, cost_ratio=support.cost_ratio, stability=stability, support=support)


@dataclass(frozen=True)
class KChoice:
    """A `KChoice` holds the number of clusters that `choose_k` suggests, and the fits that it compared.

    Attributes
    ----------
    n_clusters : int
        This is the suggested number of clusters, K.
    rule : str
        This text explains why that K was suggested, and gives any reason to doubt it.
    fits : tuple of KFit
        There is one fit for each K, in increasing order of K. The cost never rises from one to the next. Each fit has
        the attributes `n_clusters`, `labels`, `centers`, `certificate`, `silhouette`, `cost_ratio` and `stability`.
    runner_up : int or None
        This is the next best K, if there is one.
    stands_out : bool
        It is False if the data shows no groups at any K. `n_clusters` is then only the least bad choice.
    """

    n_clusters: int
    rule: str
    fits: tuple[KFit, ...] = field(repr=False)
    runner_up: int | None = None
    stands_out: bool = True

    @property
    def best(self) -> KFit:
        """Return the entry of `fits` that has the suggested K."""
        return next(fit for fit in self.fits if fit.n_clusters == self.n_clusters)

    @property
    def table(self) -> dict[str, list[float]]:
        """Return the comparison as a dictionary of columns, which can be passed to `pandas.DataFrame`.

        Each column has one entry for each K. The keys are "n_clusters", "cost", "lower_bound", "gap", "optimal",
        "silhouette", "cost_ratio" and "stability".
        """
        proofs = {
            name: [getattr(fit.certificate, name) for fit in self.fits]
            for name in ("cost", "lower_bound", "gap", "optimal")
        }
        scores = {name: [getattr(fit, name) for fit in self.fits] for name in ("silhouette", "cost_ratio", "stability")}
        return {"n_clusters": [fit.n_clusters for fit in self.fits], **proofs, **scores}
