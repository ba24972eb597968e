"""`choose_k`: one fit for each K of a range, each started from the one before."""

import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from core.bounds.certificate import TOLERANCE, Certificate, in_words
from core.bounds.certify import labels_for_all_rows
from core.bounds.subject import Subject
from core.estimator.distances import distances_to_centres
from core.estimator.fitting import Fit
from core.estimator.kmeans import RiemannianKMeans
from core.estimator.silhouette import MOST_ROWS, Silhouettes
from core.rows.arrays import Array, Labels, Seed, check_n_clusters, make_generator
from core.rows.sample import Sample, check_rows, make_sample
from core.runtime.budget import Allowance, open_budget
from core.runtime.limits import check_memory
from core.search.nearest import row_blocks

_FIRST_STARTS, _LATER_STARTS = 4, 2
_LATER_SEARCH = 0.4  # Of a separate fit's search: all but one of the centres start in good places.
_WEAK_SILHOUETTE = 0.25  # Kaufman and Rousseeuw's mark, at or below which no substantial structure has been found.


@dataclass(frozen=True)
class KFit:
    """The result for one K. Clusters are numbered in the order of their first rows."""

    n_clusters: int
    certificate: Certificate
    silhouette: float  # NaN for one cluster.
    labels: Labels = field(repr=False, compare=False)
    centers: Array = field(repr=False, compare=False)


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
    """

    n_clusters: int
    rule: str
    fits: tuple[KFit, ...] = field(repr=False)

    @property
    def best(self) -> KFit:
        """The fit at the suggested K."""
        return next(fit for fit in self.fits if fit.n_clusters == self.n_clusters)

    @property
    def table(self) -> dict[str, list[float]]:
        """Columns for `pandas.DataFrame`: n_clusters, cost, lower_bound, gap, optimal and silhouette."""
        proofs = {
            name: [getattr(fit.certificate, name) for fit in self.fits]
            for name in ("cost", "lower_bound", "gap", "optimal")
        }
        counts, silhouettes = [fit.n_clusters for fit in self.fits], [fit.silhouette for fit in self.fits]
        return {"n_clusters": list(counts), **proofs, "silhouette": silhouettes}


def choose_k(
    X: ArrayLike,
    n_clusters: Iterable[int] = range(2, 13),
    *,
    effort: float = 1.0,
    tol: float = 0.0,
    max_time: float | None = None,
    certificate: str = "linear",
    sample_weight: ArrayLike | None = None,
    verbose: bool = False,
    random_state: Seed = None,
) -> KChoice:
    """Cluster and bound X for several K, and suggest the one with the highest mean silhouette.

    Each K starts from the centres and the prices of the one before, which takes less work than separate fits.

    Parameters
    ----------
    X : array-like or sparse matrix of shape (n, d)
    n_clusters : iterable of int, default=range(2, 13)
        None may be more than the number of distinct rows.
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
    settings = RiemannianKMeans(effort=effort, tol=tol, max_time=max_time, certificate=certificate)
    settings._validate_params()
    data, rng, tol = check_rows(X), make_generator(random_state), max(tol, TOLERANCE)
    sample = make_sample(X, sample_weight, data).merged()
    counts = _check_counts(n_clusters, data.shape[0], sample)
    allowances = [
        Allowance.for_fit(len(sample.weights), sample.row_length, count, effort, certificate != "linear")
        for count in counts
    ]
    allowances[1:] = [replace(allowance, search=_LATER_SEARCH * allowance.search) for allowance in allowances[1:]]
    silhouettes = Silhouettes(sample, rng)

    fits: list[KFit] = []
    subject = prices = None
    with open_budget(sum(allowance.total for allowance in allowances), max_time, verbose) as budget:
        for count, allowance in zip(counts, allowances, strict=True):
            init: str | Callable[[], Array] = "auto" if subject is None else partial(_grown, subject, count, rng)
            n_starts = _FIRST_STARTS if subject is None else _LATER_STARTS
            part = budget.part(np.inf, time_share=1 / (len(counts) - len(fits)))
            fit = Fit(
                sample,
                count,
                init,
                n_starts,
                settings.max_iter,
                effort,
                tol,
                rng,
                allowance,
                part,
                _ignore,
                certificate == "sdp",
                prices,
            )
            subject, bound = fit.run()
            proof = subject.certificate(bound)
            prices = None if proof.prices is None else sample.gather(proof.prices)
            labels, centres = _in_order_of_rows(subject, labels_for_all_rows(subject, X, data))
            fits.append(KFit(count, proof, silhouettes.of(subject.labels), labels, centres))
            if verbose:
                budget.write(f"K = {count}: cost {proof.cost:.10g}, {in_words(proof)}", sys.stdout)
    for index in reversed(range(len(fits) - 1)):
        fits[index] = _with_bound_of(fits[index], fits[index + 1].certificate)
    return _suggest(fits, silhouettes.is_sampled)


def _with_bound_of(fit: KFit, larger: Certificate) -> KFit:
    """Prices that bound a larger K bound this one too, and by at least as much."""
    own = fit.certificate
    if larger.prices is None or not own.lower_bound < larger.lower_bound < own.cost:
        return fit
    return replace(
        fit, certificate=Certificate(own.cost, larger.lower_bound, 1 - larger.lower_bound / own.cost, larger.prices)
    )


def _check_counts(n_clusters: Iterable[int], n_samples: int, sample: Sample) -> list[int]:
    counts = {check_n_clusters(count, n_samples) for count in n_clusters} if isinstance(n_clusters, Iterable) else None
    if not counts:
        raise ValueError(f"n_clusters must hold the values of K to compare, such as range(2, 13), not {n_clusters!r}.")
    n_rows, most = len(sample.weights), max(counts)
    if most > n_rows:
        raise ValueError(f"K goes up to {most}, but there are only {n_rows} distinct rows.")
    n_floats = 3 * sample.data.size + n_rows * (20 + 3 * most * sample.is_sparse) + 2 * n_samples * len(counts)
    check_memory(n_floats + 12 * most**2 + sum(counts) * sample.data.shape[1], "The range", "Use a sample, or fewer K.")
    return sorted(counts)


def _ignore(stage: str) -> None:
    """A range reports each K, and not its stages."""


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
    order = np.unique(subject.labels, return_index=True)[1].argsort()
    centres, origin = subject.sample.with_all_columns(subject.partition.means[order]), subject.sample.origin
    return order.argsort()[labels], centres if origin is None else centres + origin


def _suggest(fits: list[KFit], is_sampled: bool) -> KChoice:
    scored = [fit for fit in fits if not np.isnan(fit.silhouette)]
    if not scored:
        return KChoice(fits[0].n_clusters, "It is the smallest, since no K has a silhouette.", tuple(fits))
    best = max(scored, key=lambda fit: fit.silhouette)
    rule = f"It has the highest mean silhouette, {best.silhouette:.3f}"
    rule += f", on a sample of {MOST_ROWS:,} rows." if is_sampled else "."
    if best.silhouette <= _WEAK_SILHOUETTE:
        rule += " That is low: the rows may have no distinct clusters."
    elif len(fits) > 1 and best is fits[-1]:
        rule += " It is the largest K tried, so a larger one may be better."
    elif len(fits) > 1 and best is fits[0] and best.n_clusters > 2:
        rule += " It is the smallest K tried, so a smaller one may be better."
    return KChoice(best.n_clusters, rule, tuple(fits))
