"""`choose_k`: one fit for each K of a range, each started from the one before."""

import sys
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from core.bounds.certificate import Certificate, in_words
from core.bounds.certify import labels_for_all_rows
from core.bounds.subject import Subject
from core.estimator.choice import KChoice, KFit
from core.estimator.distances import distances_to_centres
from core.estimator.evidence import Evidence
from core.estimator.fitting import Fit
from core.estimator.kmeans import RiemannianKMeans
from core.estimator.rules import RULES
from core.estimator.silhouette import Silhouettes
from core.estimator.strays import stray_rows
from core.rows.arrays import Array, Labels, Seed, check_count, check_rows, in_order_of_rows, make_generator, row_blocks
from core.rows.sample import Sample, fetched, make_sample
from core.runtime.budget import open_budget
from core.runtime.limits import check_memory

_LATER_STARTS = 2
_LATER_SEARCH = 0.4  # Of a separate fit's search: all but one of the centres start in good places.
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
    """Cluster and bound X for several K, weigh the evidence for each, and suggest one.

    Each K starts from the centres and the prices of the one before, which takes less work than separate fits.

    Parameters
    ----------
    X : array-like or sparse matrix of shape (n, d)
    n_clusters : iterable of int, default=range(2, 13)
        Those above the number of distinct rows are left out, with a warning.
    rule : {"evidence", "silhouette"}, default="evidence"
        "evidence" weighs how much less each K costs than data without groups would, and how stable it is under
        resampling. "silhouette" takes the highest mean silhouette.
    max_time : float, optional
        Stop after about this many seconds for all K together.
    effort, tol, certificate, sample_weight, verbose, random_state
        As in `RiemannianKMeans`, for each K.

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
    data, rng = check_rows(X := fetched(X)), make_generator(random_state)
    sample = make_sample(X, sample_weight, data).merged()
    counts = _check_counts(n_clusters, data.shape[0], sample)
    plans = [replace(model._settings(), n_clusters=count) for count in counts]
    plans[1:] = [replace(plan, n_starts=_LATER_STARTS) for plan in plans[1:]]
    allowances = [plan.allowance(len(sample.weights), sample.row_length) for plan in plans]
    allowances[1:] = [replace(allowance, search=_LATER_SEARCH * allowance.search) for allowance in allowances[1:]]
    silhouettes = Silhouettes(sample, rng)

    fits: list[KFit] = []
    subject = prices = None
    partitions, is_stray = [], np.zeros(len(sample.weights), bool)
    with open_budget(sum(allowance.total for allowance in allowances), max_time, verbose, started) as budget:
        for count, plan, allowance in zip(counts, plans, allowances, strict=True):
            init: str | Callable[[], Array] = "auto" if subject is None else partial(_grown, subject, count, rng)
            part = budget.part(
                np.inf, time_share=1 / (len(counts) - len(fits)), kept=_EVIDENCE_TIME_SHARE * (max_time or 0)
            )
            subject, bound = Fit(sample, init, plan, allowance, rng, part, first_prices=prices).run()
            proof = subject.certificate(bound)
            prices = None if proof.prices is None else sample.gather(proof.prices)
            labels, centres = _in_order_of_rows(subject, labels_for_all_rows(subject, X, data))
            fits.append(KFit(count, proof, silhouettes.of(subject.labels), labels, centres))
            if verbose:
                budget.write(f"K = {count}: cost {proof.cost:.10g}, {in_words(proof)}", sys.stdout)
            partitions.append(sample.gather(labels).astype(np.min_scalar_type(count)))
            is_stray |= stray_rows(subject.partition, sample.weight_unit)
        budget.announce("weighing the evidence")
        evidence = Evidence(sample, counts[-1], is_stray & (is_stray.mean() < 0.5), rng)
        fits = [fit.with_support(evidence.of(labels, budget)) for fit, labels in zip(fits, partitions, strict=True)]
    for index in reversed(range(len(fits) - 1)):
        fits[index] = _with_bound_of(fits[index], fits[index + 1].certificate)
    return RULES[rule](tuple(fits), silhouettes.is_sampled)


def _with_bound_of(fit: KFit, larger: Certificate) -> KFit:
    """Prices that bound a larger K bound this one too, and by at least as much."""
    own = fit.certificate
    if larger.prices is None or not own.lower_bound < larger.lower_bound < own.cost:
        return fit
    return replace(
        fit, certificate=Certificate(own.cost, larger.lower_bound, 1 - larger.lower_bound / own.cost, larger.prices)
    )


def _check_counts(n_clusters: Iterable[int], n_samples: int, sample: Sample) -> list[int]:
    counts = {check_count("n_clusters", count) for count in n_clusters} if isinstance(n_clusters, Iterable) else None
    if not counts:
        raise ValueError(f"n_clusters must hold the values of K to compare, such as range(2, 13), not {n_clusters!r}.")
    n_rows = len(sample.weights)
    if min(counts) > n_rows:
        raise ValueError(f"K starts at {min(counts)}, but there are only {n_rows} distinct rows.")
    if max(counts) > n_rows:
        counts = {count for count in counts if count <= n_rows}
        warnings.warn(f"There are only {n_rows} distinct rows, so K goes up to {max(counts)}.", stacklevel=3)
    most = max(counts)
    n_floats = 3 * sample.data.size + n_rows * (20 + 3 * most * sample.is_sparse) + 2 * n_samples * len(counts)
    check_memory(n_floats + sum(counts) * sample.data.shape[1], "The range", "Use a sample, or fewer K.")
    return sorted(counts)


def _grown(subject: Subject, count: int, rng: np.random.Generator) -> Array:
    """The subject's centres, and more: each halfway from a centre to a row that is drawn by its cost.

    Added centres can only bring rows nearer, and descent can only lower the cost, so it never rises with K.
    """
    data, weights, centres = subject.sample.data, subject.sample.weights, subject.partition.means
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


def _in_order_of_rows(subject: Subject, labels: Labels) -> tuple[Labels, Array]:
    order = in_order_of_rows(subject.labels, subject.partition.n_clusters)
    centres, origin = subject.sample.with_all_columns(subject.partition.means[order]), subject.sample.origin
    return order.argsort()[labels], centres if origin is None else centres + origin
