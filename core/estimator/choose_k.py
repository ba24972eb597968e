"""`choose_k` makes one fit for each K of a range, and starts each from the one before."""

import sys
import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from core.bounds.certificate import Certificate, in_words
from core.estimator.choice import KChoice, KFit
from core.estimator.distances import distances_to_centres
from core.estimator.evidence import Evidence
from core.estimator.fitting import Fit, renumbered
from core.estimator.kmeans import RiemannianKMeans
from core.estimator.rules import RULES
from core.estimator.searching import Init
from core.estimator.silhouette import Silhouettes
from core.estimator.strays import stray_rows
from core.rows.arrays import Array, Seed, check_count, make_generator, row_blocks
from core.rows.partition import partition_of
from core.rows.sample import Sample, make_sample
from core.rows.source import Source
from core.runtime.budget import open_budget
from core.runtime.limits import check_memory
from core.search.drawing import draw_rows
from core.search.nearest import nearest_centres

_LATER_STARTS = 2
_LATER_SEARCH = 0.4  # Of a separate fit's search: all but one of the centres start in good places.
_JUDGED_ROWS = 10_000  # Of rows that are not held, for the silhouettes and the evidence to draw from.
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
        optimal. At 1, no bound is sought.
    max_time : float, optional
        The work stops after about this many seconds, for all values of K together.
    certificate : {"linear", "full", "sdp"}, default="linear"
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
    started, model = (
        perf_counter(),
        RiemannianKMeans(effort=effort, tol=tol, max_time=max_time, certificate=certificate),
    )
    model._validate_params()
    if rule not in RULES:
        raise ValueError(f"rule must be 'evidence' or 'silhouette', not {rule!r}.")
    source, rng = Source(X, sample_weight), make_generator(random_state)
    counts = _check_counts(n_clusters)
    settings = replace(model._settings(), n_clusters=min(counts[-1], source.shape[0]), chooses_starts=False)
    fit = Fit.of(source, settings, None, rng)
    counts = _possible(counts, fit)
    plans = [replace(settings, n_clusters=count) for count in counts]
    plans[1:] = [replace(plan, n_starts=_LATER_STARTS, search_share=_LATER_SEARCH) for plan in plans[1:]]
    sample = fit.whole or make_sample(*draw_rows(source, _JUDGED_ROWS, rng)).merged()
    silhouettes = Silhouettes(sample, rng)

    fits: list[KFit] = []
    means = prices = None
    partitions, is_stray = [], np.zeros(len(sample.weights), bool)
    with open_budget(sum(fit.allowance(plan).total for plan in plans), max_time, verbose, started) as budget:
        for count, plan in zip(counts, plans, strict=True):
            part = budget.part(np.inf, 1 / (len(counts) - len(fits)), kept=_EVIDENCE_TIME_SHARE * (max_time or 0))
            fitted = fit.run(plan, partial(_next_start, means, count, rng), part, prices)
            proof, order = fitted.proof, fitted.order_of_rows(source)
            if fit.whole and fitted.found:
                judged, means = fitted.found.subject.labels, fitted.found.subject.partition.means
            else:
                judged, means = nearest_centres(sample.data, fitted.means), fitted.means
            prices = None if proof.prices is None else sample.gather(proof.prices)
            centres = fitted.means[order] if sample.origin is None else fitted.means[order] + sample.origin
            fits.append(KFit(count, proof, silhouettes.of(judged), renumbered(fitted.labels, order), centres))
            if verbose:
                budget.write(f"K = {count}: cost {proof.cost:.10g}, {in_words(proof)}", sys.stdout)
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
    return replace(
        fit, certificate=Certificate(own.cost, larger.lower_bound, 1 - larger.lower_bound / own.cost, larger.prices)
    )


def _check_counts(n_clusters: Iterable[int]) -> list[int]:
    counts = {check_count("n_clusters", count) for count in n_clusters} if isinstance(n_clusters, Iterable) else None
    if not counts:
        raise ValueError(f"n_clusters must hold the values of K to compare, such as range(2, 13), not {n_clusters!r}.")
    return sorted(counts)


def _possible(counts: list[int], fit: Fit) -> list[int]:
    """Leave out each K that is above the number of distinct rows, and refuse results that memory could not hold."""
    n_samples, n_features = fit.source.shape
    n_rows = len(fit.whole.weights) if fit.whole else n_samples
    if counts[0] > n_rows:
        raise ValueError(f"K starts at {counts[0]}, but there are only {n_rows} distinct rows.")
    if counts[-1] > n_rows:
        counts = [count for count in counts if count <= n_rows]
        warnings.warn(f"There are only {n_rows} distinct rows, so K goes up to {counts[-1]}.", stacklevel=3)
    n_floats = n_samples * len(counts) * (2 if fit.whole else 1) + sum(counts) * n_features
    check_memory(n_floats, "The labels for every K", "Use a sample, or fewer K.")
    return counts


def _next_start(means: Array | None, count: int, rng: np.random.Generator, sample: Sample) -> Init:
    return "auto" if means is None else partial(_grown, sample, means, count, rng)


def _grown(sample: Sample, centres: Array, count: int, rng: np.random.Generator) -> Array:
    """Return these centres and more, each halfway from a centre to a row that is drawn by its cost.

    Added centres can only bring rows nearer, and descent can only lower the cost, so it never rises with K.
    """
    data, weights = sample.data, sample.weights
    blocks = row_blocks(len(weights), count)
    distances = np.concatenate([distances_to_centres(data[rows], centres).min(axis=1) for rows in blocks])
    while len(centres) < count:
        costs = weights * np.square(distances / distances.max()) if distances.any() else weights
        row = data[[rng.choice(len(costs), p=costs / costs.sum())]]
        row = row.toarray() if sparse.issparse(row) else row
        added = row / 2 + centres[distances_to_centres(row, centres).argmin()] / 2
        centres = np.vstack([centres, added])
        if len(centres) < count:
            distances = np.minimum(distances, distances_to_centres(data, added)[:, 0])
    return centres
