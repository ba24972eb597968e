"""`choose_k` makes one fit for each K of a range, and starts each from the one before."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from core.bounds.certificate import Certificate, in_words
from core.bounds.options import BoundOptions
from core.choosing.choice import KChoice, KFit
from core.choosing.evidence import Evidence
from core.choosing.rules import RULES
from core.choosing.silhouette import Silhouettes
from core.choosing.strays import stray_rows
from core.estimator.clustering import cluster, expected_total_work
from core.estimator.distances import distances_to_centres
from core.estimator.kmeans import RiemannianKMeans
from core.estimator.seeding import Seeding
from core.rows.arrays import Array, Seed, check_count, make_generator, row_blocks
from core.rows.partition import partition_of
from core.rows.source import Source
from core.runtime.limits import check_memory
from core.runtime.progress import open_budget, say
from core.search.datasets import Dataset, open_dataset
from core.search.descents import Unconstrained
from core.search.interface import Search, Start
from core.search.rows import Rows
from core.search.starts import default_n_starts

_LATER_STARTS = 2
_LATER_EFFORT = 0.4  # Of a separate fit's search: all but one of the centres start in good places.
_JUDGED_ROWS = 10_000  # If the rows are in chunks, the silhouettes and the evidence draw from so many.
_EVIDENCE_TIME_SHARE = 0.25  # Of `max_time`.


def choose_k(
    X: ArrayLike,
    n_clusters: Iterable[int] = range(2, 13),
    *,
    effort: float = 1.0,
    tol: float = 0.0,
    max_time: float | None = None,
    certificate: str = "linear",
    rule: str = "evidence",
    sample_weight: ArrayLike | None = None,
    verbose: bool = False,
    random_state: Seed = None,
) -> KChoice:
    """Cluster and bound X for several values of K, weigh the evidence for each, and suggest one.

    Each fit starts from the centres of the one before, and from the prices (the dual variables) of its lower bound.
    That takes less work than separate fits.

    Parameters
    ----------
    X : array-like or sparse matrix of shape (n, d)
        This is the data, with one point in each row.
    n_clusters : iterable of int, default=range(2, 13)
        These are the values of K to compare. Any above the number of distinct rows are left out, with a warning.
    effort : float, default=1.0
        It scales the work on the search and on the bound for each K, as in `RiemannianKMeans`.
    tol : float, default=0.0
        Work on each bound stops once its gap is this small. By default it goes on, and tries to prove the clustering
        optimal. At 1, only a quick test of optimality is made.
    max_time : float, optional
        The work stops after about this many seconds, for all values of K together.
    certificate : {"none", "linear", "full", "sdp"}, default="linear"
        It sets how much work goes into the bound for each K, as in `RiemannianKMeans`.
    rule : {"evidence", "silhouette"}, default="evidence"
        It decides which K is suggested. "evidence" weighs how much less each K costs than it would on data without
        groups, and how stable its clusters are under resampling. "silhouette" takes the highest mean silhouette.
    sample_weight : array-like of shape (n,), optional
        These are the weights of the rows. A row of weight 2 counts as two equal rows.
    verbose : bool, default=False
        If True, a line is printed for each K, and long work shows a progress bar.
    random_state : int, Generator, RandomState or None, default=None
        It seeds the search and the resampling. Pass an integer for a reproducible result.

    Returns
    -------
    KChoice
        It holds the suggested K, the reason for it, and the fit for each K.

    Examples
    --------
    >>> choice = choose_k([[0.0], [1.0], [9.0], [10.0], [20.0], [21.0]], range(2, 5), random_state=0)
    >>> choice.n_clusters, choice.best.labels.tolist(), choice.table["cost"]
    (3, [0, 0, 1, 1, 2, 2], [82.5, 1.5, 1.0])
    """
    started = perf_counter()
    rng = make_generator(random_state)
    RiemannianKMeans(effort=effort, tol=tol, max_time=max_time, certificate=certificate)._validate_params()
    if rule not in RULES:
        raise ValueError(f"rule must be 'evidence' or 'silhouette', not {rule!r}.")
    source = Source(X, sample_weight)
    counts = _check_counts(n_clusters)
    data = open_dataset(source, min(counts[-1], source.shape[0]), None)
    counts = _possible(counts, data)
    options = BoundOptions(tol, effort, certificate)
    first = Search(counts[0], Unconstrained(), effort, Seeding("auto", default_n_starts(counts[0])))
    searches = [first, *(replace(first, n_clusters=count, effort=_LATER_EFFORT * effort) for count in counts[1:])]
    sample = data.held(_JUDGED_ROWS, rng)
    rows = Rows(sample.data, sample.weights)
    silhouettes = Silhouettes(sample, rng)

    fits: list[KFit] = []
    means = prices = None
    partitions, is_stray = [], np.zeros(rows.n_rows, bool)
    work = sum(expected_total_work(data, search, options) for search in searches)
    with open_budget(work, max_time, verbose, started) as budget:
        for search in searches:
            count = search.n_clusters
            if means is not None:
                search = replace(search, given=[Start(_grown(rows, means, count, rng)) for _ in range(_LATER_STARTS)])
            part = budget.part(np.inf, 1 / (len(counts) - len(fits)), kept=_EVIDENCE_TIME_SHARE * (max_time or 0))
            clustering = cluster(data, search, options, rng, part, first_prices=prices)
            means = sample.in_own_columns(clustering.means)
            judged = data.held_labels(sample, clustering.labels, means)
            proof, order = clustering.certificate, clustering.order_of_rows(source.weights)
            prices = proof.prices
            centres = clustering.means[order] if data.origin is None else clustering.means[order] + data.origin
            fits.append(KFit(count, proof, silhouettes.of(judged), clustering.renumbered(order), centres))
            if verbose:
                say(f"K = {count}: cost {proof.cost:.10g}, {in_words(proof)}")
            partitions.append(order.argsort()[judged].astype(np.min_scalar_type(count)))
            is_stray |= stray_rows(partition_of(sample.data, judged, sample.weights)[0], sample.weight_unit)
        budget.announce("weighing the evidence")
        evidence = Evidence(sample, counts[-1], is_stray & (is_stray.mean() < 0.5), rng)
        fits = [own.with_support(evidence.of(labels, budget)) for own, labels in zip(fits, partitions, strict=True)]
    for index in reversed(range(len(fits) - 1)):
        fits[index] = _with_bound_of(fits[index], fits[index + 1].certificate)
    return RULES[rule](tuple(fits), silhouettes.is_sampled)


def _with_bound_of(fit: KFit, larger: Certificate) -> KFit:
    """Give the fit the bound of a larger K, if that is a price bound and is higher than its own.

    Prices that bound a larger K bound this one too, and by at least as much.
    """
    own = fit.certificate
    if larger.prices is None or not own.lower_bound < larger.lower_bound < own.cost:
        return fit
    gap = 1 - larger.lower_bound / own.cost
    return replace(fit, certificate=Certificate(own.cost, larger.lower_bound, gap, larger.prices))


def _check_counts(n_clusters: Iterable[int]) -> list[int]:
    counts = {check_count("n_clusters", count) for count in n_clusters} if isinstance(n_clusters, Iterable) else None
    if not counts:
        raise ValueError(f"n_clusters must hold the values of K to compare, such as range(2, 13), not {n_clusters!r}.")
    return sorted(counts)


def _possible(counts: list[int], data: Dataset) -> list[int]:
    """Leave out each K that is above the number of distinct rows, and refuse results that memory could not hold."""
    n_samples, n_features = data.source.shape
    n_rows = data.n_rows
    if counts[0] > n_rows:
        raise ValueError(f"K starts at {counts[0]}, but there are only {n_rows} distinct rows.")
    if counts[-1] > n_rows:
        counts = [count for count in counts if count <= n_rows]
        warnings.warn(f"There are only {n_rows} distinct rows, so K goes up to {counts[-1]}.", stacklevel=3)
    n_floats = n_samples * len(counts) * (2 if data.source.fits() else 1)  # Rows in memory also get prices.
    n_floats += sum(counts) * n_features
    check_memory(n_floats, "The labels for every K", "Use a sample, or fewer K.")
    return counts


def _grown(rows: Rows, centres: Array, count: int, rng: np.random.Generator) -> Array:
    """Return these centres and more, each halfway from a centre to a row that is drawn by its cost.

    Added centres can only bring rows nearer, and descent can only lower the cost, so it never rises with K.
    """
    data, weights = rows
    blocks = row_blocks(len(weights), count)
    distances = np.concatenate([distances_to_centres(data[block], centres).min(axis=1) for block in blocks])
    while len(centres) < count:
        costs = weights * np.square(distances / distances.max()) if distances.any() else weights
        row = rows.points([rng.choice(len(costs), p=costs / costs.sum())])
        added = row / 2 + centres[distances_to_centres(row, centres).argmin()] / 2
        centres = np.vstack([centres, added])
        if len(centres) < count:
            distances = np.minimum(distances, distances_to_centres(data, added)[:, 0])
    return centres
