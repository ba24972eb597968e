"""The scikit-learn estimator."""

import warnings
from numbers import Integral, Real
from time import perf_counter
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.kernel_approximation import Nystroem
from sklearn.utils._param_validation import Interval, StrOptions
from sklearn.utils.validation import check_is_fitted, validate_data

from core.arrays import Array, Labels, Seed, centre, check_n_clusters, make_generator
from core.certificate.partition import Partition
from core.certificate.proof import Certificate, bound, check_method, prove, tighten
from core.limits import check_gram_size, check_memory
from core.search.plan import Search
from core.threads import workers

_DEFAULT_STARTS = 4
_BOUND_EFFORT = 0.1  # Of what `certify` spends: a gap that cannot close is not worth most of the time.
_KERNELS = {"linear", "rbf", "laplacian", "poly", "polynomial", "sigmoid", "cosine", "chi2"}


class RiemannianKMeans(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):
    """K-means that searches for the global optimum, and proves how close it came.

    It solves the low-rank relaxation, rounds, and refines by Lloyd's and Hartigan's moves. Unless that partition
    is proved optimal, it goes on with more rank, other starts and centre swaps until its budget is spent.

    Parameters
    ----------
    n_clusters : int, default=8
    init : {"relaxation", "k-means++"}, default="relaxation"
        Whether the starts alternate between the relaxation and K-means++, or are all K-means++.
    n_init : int or "auto", default="auto"
        The number of starts; "auto" is 4.
    max_iter : int, default=30
        The most Newton iterations of each relaxation.
    effort : float, default=1.0
        Scales the work on swaps and on the bound. 0 makes no swaps.
    certificate : {"linear", "sdp"}, default="linear"
        The method of `certify`.
    kernel : str or callable, default="linear"
        Any other kernel of scikit-learn's `Nystroem`, such as "rbf", clusters Nyström features. The centres,
        the cost and the proof then refer to those features.
    gamma, degree, coef0 : float, optional
        The kernel's parameters.
    n_components : int, default=200
        The most Nyström features.
    verbose : int or bool, default=0
        Print each stage.
    random_state : int, Generator, RandomState or None, default=None

    Attributes
    ----------
    labels_ : ndarray of shape (n,)
        Clusters are numbered in the order of their first rows.
    cluster_centers_ : ndarray of shape (n_clusters, d)
    inertia_ : float
        The K-means cost.
    lower_bound_ : float
        No partition into `n_clusters` costs less.
    gap_ : float
        1 − lower_bound_/inertia_.
    certified_ : bool
        Whether the partition is proved optimal. If not, the search ended on its budget.
    n_iter_ : int
        Newton iterations over all relaxations, and at least 1.

    Examples
    --------
    >>> model = RiemannianKMeans(2, random_state=0).fit([[0.0], [1.0], [9.0], [10.0]])
    >>> model.labels_.tolist(), model.inertia_, model.certified_
    ([0, 0, 1, 1], 1.0, True)
    """

    _parameter_constraints: ClassVar[dict[str, list[Any]]] = {
        "n_clusters": [Interval(Integral, 1, None, closed="left")],
        "init": [StrOptions({"relaxation", "k-means++"})],
        "n_init": [StrOptions({"auto"}), Interval(Integral, 1, None, closed="left")],
        "max_iter": [Interval(Integral, 1, None, closed="left")],
        "effort": [Interval(Real, 0, None, closed="left")],
        "certificate": [StrOptions({"linear", "sdp"})],
        "kernel": [StrOptions(_KERNELS), callable],
        "gamma": [Interval(Real, 0, None, closed="neither"), None],
        "degree": [Interval(Real, 1, None, closed="left"), None],
        "coef0": [Interval(Real, None, None, closed="neither"), None],
        "n_components": [Interval(Integral, 1, None, closed="left")],
        "verbose": ["verbose"],
        "random_state": ["random_state", np.random.Generator],
    }

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        init: str = "relaxation",
        n_init: int | str = "auto",
        max_iter: int = 30,
        effort: float = 1.0,
        certificate: str = "linear",
        kernel: Any = "linear",
        gamma: float | None = None,
        degree: float | None = None,
        coef0: float | None = None,
        n_components: int = 200,
        verbose: int = 0,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.init = init
        self.n_init = n_init
        self.max_iter = max_iter
        self.effort = effort
        self.certificate = certificate
        self.kernel = kernel
        self.gamma = gamma
        self.degree = degree
        self.coef0 = coef0
        self.n_components = n_components
        self.verbose = verbose
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Cluster the rows of X; y is ignored."""
        self._validate_params()
        started = perf_counter()
        data = validate_data(self, X, dtype=np.float64, order="C")
        n_clusters = check_n_clusters(self.n_clusters, len(data))
        check_method(self.certificate, len(data))
        rng = make_generator(self.random_state)
        self._feature_map = None if self.kernel == "linear" else self._fit_feature_map(data, rng)
        data = self._features(data)
        check_gram_size(*data.shape)
        check_memory(len(data) * (2 * data.shape[1] + 5 * n_clusters), "The search", "Fit a sample, then predict.")

        self.n_iter_ = 1
        labels = _labels_without_search(data, n_clusters)
        if labels is None:
            partition, proof = self._search(data, rng, started)
        else:
            partition, proof = self._adopt(data, labels)
        proof = proof or bound(partition, _BOUND_EFFORT * self.effort)
        if self.certificate == "sdp":
            proof = tighten(partition, proof)
        self._store(partition, proof)
        verdict = "proved optimal" if proof.optimal else f"within {proof.gap:.3%} of the optimum"
        self._report(started, f"done: cost {proof.cost:.10g}, {verdict}")
        return self

    def predict(self, X: ArrayLike) -> Labels:
        """The nearest centre of each row."""
        return self._distances(X).argmin(axis=1)

    def transform(self, X: ArrayLike) -> Array:
        """The distance from each row to each centre."""
        return self._distances(X)

    def score(self, X: ArrayLike, y: object = None) -> float:
        """Minus the K-means cost of X with the fitted centres; y is ignored."""
        return -float(np.square(self._distances(X).min(axis=1)).sum())

    def _fit_feature_map(self, data: Array, rng: np.random.Generator) -> Nystroem:
        return Nystroem(
            self.kernel,
            gamma=self.gamma,
            degree=self.degree,
            coef0=self.coef0,
            n_components=min(self.n_components, len(data)),
            random_state=int(rng.integers(2**31 - 1)),
        ).fit(data)

    def _features(self, data: Array) -> Array:
        return data if self._feature_map is None else np.ascontiguousarray(self._feature_map.transform(data))

    def _search(self, data: Array, rng: np.random.Generator, started: float) -> tuple[Partition, Certificate | None]:
        scaled = centre(data)
        scaled /= max(scaled.max(), -scaled.min())
        n_starts = _DEFAULT_STARTS if self.n_init == "auto" else int(self.n_init)
        with workers() as threads:
            relax = self.init == "relaxation"
            search = Search(scaled, self.n_clusters, n_starts, relax, self.max_iter, self.effort, rng, threads)
            for stage, labels in search.improvements():
                partition, proof = self._adopt(data, labels)
                self._report(started, f"{stage}: cost {partition.cost * partition.unit * partition.unit:.10g}")
                if proof:
                    break
        self.n_iter_ = max(search.n_iter, 1)
        return partition, proof

    def _adopt(self, data: Array, labels: Labels) -> tuple[Partition, Certificate | None]:
        self.labels_ = _in_order_of_appearance(labels)
        partition = Partition(data, self.labels_)
        return partition, prove(partition, max(self.effort, 1.0) / 4)

    def _store(self, partition: Partition, proof: Certificate) -> None:
        missing = self.n_clusters - partition.n_clusters
        if missing:
            warnings.warn(
                f"Found only {partition.n_clusters} distinct clusters, fewer than n_clusters={self.n_clusters}, "
                "because X has too few distinct rows.",
                ConvergenceWarning,
                stacklevel=3,
            )
            if not partition.is_exact:  # The bound is for fewer clusters than were asked for.
                proof = Certificate(proof.cost, 0.0, 1.0)
        self.cluster_centers_ = np.pad(partition.means, ((0, missing), (0, 0)), mode="edge")
        self.inertia_, self.lower_bound_, self.gap_ = proof.cost, proof.lower_bound, proof.gap
        self.certified_ = proof.optimal
        self._n_features_out, self._unit = self.n_clusters, partition.unit

    def _distances(self, X: ArrayLike) -> Array:
        """From direct differences, so that an offset costs no accuracy."""
        check_is_fitted(self, "cluster_centers_")
        data = self._features(validate_data(self, X, dtype=np.float64, order="C", reset=False))
        return cdist(data / self._unit, self.cluster_centers_ / self._unit) * self._unit

    def _report(self, started: float, message: str) -> None:
        if self.verbose:
            print(f"[{perf_counter() - started:6.2f} s] {message}", flush=True)


def _labels_without_search(data: Array, n_clusters: int) -> Labels | None:
    """The answer where K = 1 or there are at most K distinct rows."""
    if n_clusters == 1:
        return np.zeros(len(data), dtype=np.intp)
    if len(np.unique(data[:: max(len(data) // (4 * n_clusters + 50), 1)], axis=0)) > n_clusters:
        return None
    distinct, labels = np.unique(data, axis=0, return_inverse=True)
    return labels.ravel() if len(distinct) <= n_clusters else None


def _in_order_of_appearance(labels: Labels) -> Labels:
    first_rows = np.full(labels.max() + 1, len(labels))
    np.minimum.at(first_rows, labels, np.arange(len(labels)))
    return first_rows.argsort().argsort()[labels]
