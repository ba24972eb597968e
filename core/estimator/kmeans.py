"""`RiemannianKMeans` is the scikit-learn estimator."""

import warnings
from functools import partial
from numbers import Integral, Real
from time import perf_counter
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.kernel_approximation import Nystroem
from sklearn.utils import Tags
from sklearn.utils._param_validation import Interval, StrOptions
from sklearn.utils.validation import validate_data

from core.bounds.certificate import WEAK_GAP, in_words
from core.bounds.options import BoundOptions
from core.estimator import pickles
from core.estimator.clustering import Clustering, cluster, expected_total_work
from core.estimator.given_starts import count_starts, given_starts
from core.estimator.limited import check_rows_fit
from core.estimator.model import CentresModel
from core.estimator.seeding import Seeding
from core.rows.arrays import Array, Labels, Seed, check_n_clusters, make_generator
from core.rows.sample import check_weights
from core.rows.source import Source
from core.runtime.progress import open_budget
from core.search.datasets import Dataset, open_dataset
from core.search.descents import Unconstrained
from core.search.interface import Search
from core.sizes.limits import Limits, check_limits

_KERNELS = {"linear", "rbf", "laplacian", "poly", "polynomial", "sigmoid", "cosine", "chi2"}


class RiemannianKMeans(CentresModel, ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):
    """Cluster data by K-means, searching for the global optimum and proving how close the result is.

    The search descends from several starts by Lloyd's and Hartigan's moves, and then moves whole centres for as long as
    that pays, on samples that grow up to all rows. The fit then bounds the optimal cost from below. The estimator
    accepts every argument of scikit-learn's `KMeans`.

    Parameters
    ----------
    n_clusters : int, default=8
        This is the number of clusters, K.
    size_min, size_max : number or array-like of shape (n_clusters,), optional
        Each cluster must have at least `size_min` and at most `size_max` rows, or that much total weight if
        `sample_weight` is given. A row is never split between clusters. Limits that differ between clusters also fix
        how the clusters are numbered. With limits, the lower bound covers the partitions that keep them.
    init : {"auto", "relaxation", "k-means++", "random"}, array of shape (n_clusters, d) or callable, default="auto"
        It sets how the starting centres are chosen. "auto" alternates between forming twice as many groups as clusters
        and merging them, and K-means++. "relaxation" alternates between the low-rank relaxation (see `solve`) and
        K-means++. "k-means++" uses K-means++ alone, and "random" picks random rows. An array gives the centres
        themselves. A callable receives `X`, `n_clusters` and `random_state`, and returns centres. Centres that you give
        keep their cluster numbers unless the search swaps them.
    n_init : int or "auto", default="auto"
        This is the number of starts. "auto" means 4, or 1 if `init` is an array or there are over 100 clusters.
    max_iter : int, default=30
        It limits the Newton iterations of each relaxation. It does not limit Lloyd's and Hartigan's moves, which have
        their own stopping rules.
    tol : float, default=0.0
        Work on the lower bound stops once the gap is this small. By default it goes on, and tries to prove the
        clustering optimal. At 1, only a quick test of optimality is made. It does not affect the search.
    effort : float, default=1.0
        It scales the work on moving whole centres and on the lower bound. At 0, no such moves are made and the price
        bound (see `prices_`) is not tried.
    max_time : float, optional
        The fit stops after about this many seconds, with the best partition and the bound that it has by then. When
        time is short, the search has priority over the bound. It then stops at a smaller sample, and `gap_` may be 1.
        However short the deadline, the rows are read twice: to draw a sample, and to be labelled.
    certificate : {"none", "linear", "full", "sdp"}, default="linear"
        It sets how much work goes into the lower bound. "none" seeks no bound, so `gap_` is 1. "linear" spends up to a
        few seconds, for as long as the gap is likely to fall below 4%. "full" spends as much as `certify` does, on any
        data. "sdp" then goes on to a long semidefinite run, as `certify(method="sdp")` does.
    kernel : str or callable, default="linear"
        "linear" clusters the rows as they are. Any other kernel of scikit-learn's `Nystroem`, such as "rbf", clusters
        their Nyström features. The centres, the cost and the proof then refer to those features.
    gamma, degree, coef0 : float, optional
        These parameters of the kernel are passed to `Nystroem`.
    n_components : int, default=200
        At most this many Nyström features are used.
    algorithm : {"lloyd", "elkan"}, default="lloyd"
        It is accepted for compatibility with `KMeans`. Both values give the same result, and distance bounds are used
        either way.
    copy_x : bool, default=True
        It is accepted for compatibility with `KMeans`. X is never changed, whichever value is given.
    numbering : {"rows", "centers"}, default="rows"
        With "rows", clusters are numbered in the order of their first rows, or of the centres that `init` gives.
        "centers" sorts them by the coordinates of their centres instead, so that the order of the rows does not matter.
    verbose : int or bool, default=0
        If it is true, each stage is printed, and long work shows a progress bar.
    random_state : int, Generator, RandomState or None, default=None
        It seeds the random choices of the fit. Pass an integer for a reproducible result.

    Attributes
    ----------
    labels_ : ndarray of shape (n,)
        Each entry is the cluster of one row of the training data.
    cluster_centers_ : ndarray of shape (n_clusters, d)
        Each row is the centre of one cluster.
    inertia_ : float
        This is the K-means cost: the weighted sum of squared distances from the rows to their centres.
    offsets_ : ndarray of shape (n_clusters,)
        `predict` adds these to the squared distances to the centres, so that new rows are shared among the clusters as
        the size limits shared the training rows. They are all zero if there are no limits.
    free_inertia_ : float
        This is the lowest cost that was found without the size limits.
    lower_bound_ : float
        No partition into `n_clusters` clusters that keeps any size limits costs less than this.
    gap_ : float
        A better partition could save at most this fraction of the cost. It equals `1 − lower_bound_ / inertia_`.
    certified_ : bool
        It is True if the partition is proved optimal. False does not mean that a better one exists.
    bound_converged_ : bool
        It is True if the lower bound had stopped rising, so that more effort cannot narrow the gap much.
    prices_ : ndarray of shape (n,), or None
        Prices are dual variables, one for each row, from which a lower bound can be proved. They are given only if
        `lower_bound_` came from them, and `certify(X, labels_, prices=prices_)` then checks the bound again.
    n_iter_ : int
        It counts the Newton iterations of all relaxations together, and is at least 1.
    n_features_in_ : int
        This is the number of columns that `fit` saw.
    feature_names_in_ : ndarray of shape (d,)
        These are the names of those columns. The attribute exists only if X had column names that are all strings.

    Examples
    --------
    >>> model = RiemannianKMeans(2, random_state=0).fit([[0.0], [1.0], [9.0], [10.0]])
    >>> model.labels_.tolist(), model.inertia_, model.certified_
    ([0, 0, 1, 1], 1.0, True)
    """

    _parameter_constraints: ClassVar[dict[str, list[Any]]] = {
        "n_clusters": [Interval(Integral, 1, None, closed="left")],
        "size_min": [Interval(Real, 0, None, closed="left"), "array-like", None],
        "size_max": [Interval(Real, 0, np.inf, closed="right"), "array-like", None],
        "init": [StrOptions({"auto", "relaxation", "k-means++", "random"}), callable, "array-like"],
        "n_init": [StrOptions({"auto"}), Interval(Integral, 1, None, closed="left")],
        "max_iter": [Interval(Integral, 1, None, closed="left")],
        "tol": [Interval(Real, 0, None, closed="left")],
        "max_time": [Interval(Real, 0, None, closed="neither"), None],
        "algorithm": [StrOptions({"lloyd", "elkan"})],
        "copy_x": ["boolean"],
        "numbering": [StrOptions({"rows", "centers"})],
        "effort": [Interval(Real, 0, None, closed="left")],
        "certificate": [StrOptions({"none", "linear", "full", "sdp"})],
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
        size_min: ArrayLike | None = None,
        size_max: ArrayLike | None = None,
        init: Any = "auto",
        n_init: int | str = "auto",
        max_iter: int = 30,
        tol: float = 0.0,
        effort: float = 1.0,
        max_time: float | None = None,
        certificate: str = "linear",
        kernel: Any = "linear",
        gamma: float | None = None,
        degree: float | None = None,
        coef0: float | None = None,
        n_components: int = 200,
        algorithm: str = "lloyd",
        copy_x: bool = True,
        numbering: str = "rows",
        verbose: int = 0,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.size_min = size_min
        self.size_max = size_max
        self.init = init
        self.n_init = n_init
        self.max_iter = max_iter
        self.tol = tol
        self.effort = effort
        self.max_time = max_time
        self.certificate = certificate
        self.kernel = kernel
        self.gamma = gamma
        self.degree = degree
        self.coef0 = coef0
        self.n_components = n_components
        self.algorithm = algorithm
        self.copy_x = copy_x
        self.numbering = numbering
        self.verbose = verbose
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None) -> Self:
        """Cluster the rows of X, and bound the optimal cost from below.

        Parameters
        ----------
        X : array-like or sparse matrix of shape (n, d)
            This is the data, with one point in each row. A large array or data frame, whether in memory, on disk or in
            Dask, is read in chunks and is not copied. Under size limits, all rows are loaded into memory.
        y : object, optional
            It is ignored, and is accepted for compatibility with scikit-learn.
        sample_weight : array-like of shape (n,), optional
            These are the weights of the rows. A row of weight 2 counts as two equal rows, except that under size limits
            it cannot be split between clusters as two rows could.

        Returns
        -------
        self : RiemannianKMeans
            The estimator itself is returned, now fitted.
        """
        self._validate_params()
        started = perf_counter()
        rng = make_generator(self.random_state)
        if self.algorithm == "elkan" and self.n_clusters == 1:
            message = "algorithm='elkan' doesn't make sense for a single cluster, which needs no search."
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        source = self._source(X, sample_weight, rng)
        limits = self._limits(source)
        data = open_dataset(source, self.n_clusters, self.max_time)
        n_starts = count_starts(self.init, self.n_init, self.n_clusters)
        seeding = Seeding(self.init if isinstance(self.init, str) else "auto", n_starts, self.max_iter)
        given = given_starts(self.init, n_starts, data, self.n_clusters, self.kernel != "linear", rng)
        search = Search(int(self.n_clusters), Unconstrained(), self.effort, seeding, given)
        options = BoundOptions(self.tol, self.effort, self.certificate)

        work = expected_total_work(data, search, options)
        with open_budget(work, self.max_time, bool(self.verbose), started, prints_stages=True) as budget:
            clustering = cluster(data, search, options, rng, budget, limits)
            self._store(clustering, data, may_renumber=limits is None or limits.is_uniform)
            self.n_iter_ = max(seeding.n_iter, 1)
            proof = in_words(clustering.certificate)
            budget.announce(f"done: cost {self.inertia_:.10g}, {proof}{self._advice()}", is_stage=True)
        return self

    def fit_predict(self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None) -> Labels:
        """Cluster the rows of X, and return their labels.

        Parameters
        ----------
        X : array-like or sparse matrix of shape (n, d)
            This is the data, with one point in each row, as for `fit`.
        y : object, optional
            It is ignored, and is accepted for compatibility with scikit-learn.
        sample_weight : array-like of shape (n,), optional
            These are the weights of the rows, as for `fit`.

        Returns
        -------
        labels : ndarray of shape (n,)
            Each entry is the cluster of one row, as in `labels_`.
        """
        return self.fit(X, sample_weight=sample_weight).labels_

    def transform(self, X: ArrayLike) -> Array:
        """Return the distance from each row to each centre.

        Parameters
        ----------
        X : array-like or sparse matrix of shape (n, d)
            These rows must have the same columns as the training data.

        Returns
        -------
        distances : ndarray of shape (n, n_clusters)
            Each entry is the Euclidean distance from one row to one centre.
        """
        return self._distances(X)  # `set_output` wraps only the methods that this class defines itself.

    def fit_transform(self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None) -> Array:
        """Cluster the rows of X, and return the distance from each row to each centre.

        Parameters
        ----------
        X : array-like or sparse matrix of shape (n, d)
            This is the data, with one point in each row, as for `fit`.
        y : object, optional
            It is ignored, and is accepted for compatibility with scikit-learn.
        sample_weight : array-like of shape (n,), optional
            These are the weights of the rows, as for `fit`.

        Returns
        -------
        distances : ndarray of shape (n, n_clusters)
            Each entry is the Euclidean distance from one row to one centre.
        """
        return self.fit(X, sample_weight=sample_weight)._distances(X)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def __getstate__(self) -> dict[str, Any]:
        return pickles.marked(super().__getstate__())

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(pickles.migrated(state))

    def _advice(self) -> str:
        if self.gap_ <= max(WEAK_GAP, self.tol) or self.bound_converged_ or self.certificate == "none":
            return ""
        remedy = "certificate='full' or more effort" if self.certificate == "linear" else "more effort"
        return f"; {remedy} would tighten the bound"

    def _limits(self, source: Source) -> Limits | None:
        if self.size_min is None and self.size_max is None:
            return None
        weights = check_weights(source.weights, source.shape[0])
        limits = check_limits(self.size_min, self.size_max, self.n_clusters, weights)
        if self.numbering == "centers" and not limits.is_uniform:
            raise ValueError("numbering='centers' cannot go with limits that differ, which fix the clusters' numbers.")
        check_rows_fit(source, self.n_clusters)
        return limits

    def _source(self, X: Any, sample_weight: ArrayLike | None, rng: np.random.Generator) -> Source:
        """Check X, and return the source of its rows or of their kernel's features."""
        convert = partial(validate_data, self, accept_sparse="csr", dtype=np.float64, order="C")
        source, self._feature_map = Source(X, sample_weight, convert), None
        if source.table:
            validate_data(self, source.table.header, skip_check_array=True)
        check_n_clusters(self.n_clusters, source.shape[0])
        if self.kernel == "linear":
            return source
        self._feature_map = self._fit_feature_map(source.held[1], sample_weight, rng)
        return Source(self._features(source.held[1]), sample_weight)

    def _fit_feature_map(self, data: Any, sample_weight: ArrayLike | None, rng: np.random.Generator) -> Nystroem:
        """Fit the Nyström feature map, with landmarks drawn from the rows of positive weight."""
        rows = data[np.flatnonzero(check_weights(sample_weight, data.shape[0]))]
        feature_map = Nystroem(self.kernel, gamma=self.gamma, degree=self.degree, coef0=self.coef0)
        feature_map.n_components = min(self.n_components, rows.shape[0])
        feature_map.random_state = int(rng.integers(2**31 - 1))
        return feature_map.set_output(transform="default").fit(rows)

    def _store(self, clustering: Clustering, data: Dataset, may_renumber: bool) -> None:
        _, means, offsets, proof, self.free_inertia_ = clustering
        missing = self.n_clusters - len(means)
        if missing:
            warnings.warn(
                f"Found only {len(means)} distinct clusters, fewer than n_clusters={self.n_clusters}, "
                "because X has too few distinct rows.",
                ConvergenceWarning,
                stacklevel=3,
            )
        order = np.arange(len(means))
        if self.numbering == "centers":
            order = np.lexsort(means[:, means.any(axis=0) | (np.arange(means.shape[1]) == 0)].T[::-1])
        elif isinstance(self.init, str) and may_renumber:
            order = clustering.order_of_rows(data.source.weights)
        self.labels_, self._origin = clustering.renumbered(order), data.origin
        order = np.r_[order, np.full(missing, order[-1])]
        if missing:
            means = means[order]
        else:  # Sparse rows may have millions of empty columns, which are not worth a second copy.
            is_used = means.any(axis=0)
            means[:, is_used] = means[:, is_used][order]
        self.cluster_centers_, self.offsets_ = means, offsets[order]
        if self._origin is not None:  # Doubles cannot tell such centres apart in the data's own place.
            self._shifted_centers, self.cluster_centers_ = self.cluster_centers_, self.cluster_centers_ + self._origin
        self.inertia_, self.lower_bound_, self.gap_ = proof.cost, proof.lower_bound, proof.gap
        self.certified_, self.bound_converged_, self.prices_ = proof.optimal, proof.converged, proof.prices
        self._n_features_out = self.n_clusters
