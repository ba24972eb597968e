"""`certify` proves how far a partition can be from the best one."""

from dataclasses import replace
from functools import partial
from numbers import Real
from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from core.bounds.certificate import Certificate
from core.bounds.low_rank.residuals import MAX_GRAM_ORDER
from core.bounds.options import BoundOptions
from core.bounds.prices import bound as price_bound
from core.bounds.problem import ChunkedProblem, Problem
from core.bounds.table import best_bound, expected_work
from core.rows.arrays import Array, check_count
from core.rows.sample import Sample, check_weights
from core.rows.source import Source
from core.rows.summary import summarise_piece, total
from core.runtime.limits import check_effort, check_memory
from core.runtime.progress import open_budget
from core.sizes.limits import Limits, check_kept, check_limits

_MOST_LISTED_LABELS = 2**16  # Smaller whole numbers are looked up in a table, which takes less memory than sorting.
_NO_WEIGHT = "Every row of one cluster has a weight of zero, so K is unclear. Give those rows other labels."


def certify(
    X: ArrayLike,
    labels: ArrayLike,
    *,
    method: str = "linear",
    effort: float = 1.0,
    max_iter: int | None = None,
    tol: float = 0.0,
    max_time: float | None = None,
    prices: ArrayLike | None = None,
    sample_weight: ArrayLike | None = None,
    size_min: ArrayLike | None = None,
    size_max: ArrayLike | None = None,
    verbose: bool | None = None,
) -> Certificate:
    """Bound the best possible K-means cost from below, and compare a partition with that bound.

    Parameters
    ----------
    X : array-like or sparse matrix of shape (n, d)
        This is the data, with one point in each row. A large array or data frame, whether in memory, on disk or in
        Dask, is read in chunks (a limited number of rows at a time) and bounded block by block.
    labels : array-like of shape (n,)
        Each entry names the cluster of one row. Labels may be numbers or strings, and may come from any tool. K is the
        number of distinct values.
    method : {"linear", "sdp"}, default="linear"
        "linear" takes the best of three bounds, in time and memory linear in n: the price bound (see `prices`), the
        low-rank bound and the semidefinite bound. Unless the gap is then within `tol`, "sdp" goes on to a long run of
        the semidefinite bound on blocks of up to 4,000 rows, which takes a minute or more for each block.
    effort : float, default=1.0
        It scales the amount of work. An effort of 1 takes about four seconds on small data, and about a second for
        every 4,000 rows on large, wide data. An effort of 0 gives only the closed-form bound. Work is counted and not
        timed, so the result is deterministic.
    max_iter : int, optional
        It limits the ADMM steps on each block in the long run of "sdp". The default is 400, multiplied by `effort` if
        that is above 1.
    tol : float, default=0.0
        The work stops once the gap is this small. By default it goes on, and tries to prove the partition optimal.
    max_time : float, optional
        The work stops after about this many seconds, and the bound that holds by then is returned.
    prices : array-like of shape (n,), optional
        Prices are dual variables, one for each row, from which a lower bound can be proved. If they are given, for
        example from another certificate, only their bound is computed, and they are not improved.
    sample_weight : array-like of shape (n,), optional
        These are the weights of the rows. A row of weight 2 counts as two equal rows, and one of weight 0 is ignored.
    size_min, size_max : number or array-like of shape (K,), optional
        The partition is compared only with those whose clusters have at least `size_min` and at most `size_max` rows,
        or that much total weight if `sample_weight` is given. An array follows the sorted order of the labels. Data
        with over 4,000 rows gets the bound without limits, and a warning says so.
    verbose : bool, optional
        If True, long work shows a progress bar. By default the bar is shown only on a terminal.

    Returns
    -------
    Certificate
        It holds the cost of the partition, the lower bound, and the gap between them.

    Examples
    --------
    >>> certify([[0.0], [1.0], [9.0], [10.0]], ["low", "low", "high", "high"]).optimal
    True
    """
    started = perf_counter()
    options = _check_options(method, effort, max_iter, tol)
    source = Source(X, sample_weight)
    codes = _check_labels(labels, source.shape[0])
    limits = None
    if size_min is not None or size_max is not None:
        limits = _check_limits(size_min, size_max, labels, codes, check_weights(sample_weight, len(codes)))

    held = _in_memory(source, codes, limits) if prices is not None or source.fits() else None
    work = expected_work(source.shape if held is None else held.shape[:2], int(codes.max()) + 1, options)
    with open_budget(work, max_time, verbose, started) as budget:
        if held is not None and prices is not None:
            given = held.sample.gather(_check_prices(prices, len(codes), held.sample, method))
            return held.certificate(price_bound.prove_given(held, given, options, budget))
        problem = held or _in_chunks(source, codes, limits)
        bound = best_bound(problem, options, budget)
    # The certificate is that of the partition which was given, even if a cheaper one has been met.
    better_labels = None if bound.labels is None else problem.improved(bound.labels).user_labels(source)
    return replace(problem.certificate(bound), better_labels=better_labels)


def _in_chunks(source: Source, codes: np.ndarray, limits: Limits | None) -> ChunkedProblem:
    n_clusters = int(codes.max()) + 1
    source.prepare(n_clusters)
    summary = total(source.map(partial(summarise_piece, n_clusters), codes))
    if not summary.masses.all():
        raise ValueError(_NO_WEIGHT)
    return ChunkedProblem(source, codes, summary, limits)


def _in_memory(source: Source, codes: np.ndarray, limits: Limits | None) -> Problem:
    sample = source.whole()
    labels = sample.gather(codes.astype(np.intp))
    if not np.bincount(labels, minlength=int(codes.max()) + 1).all():
        raise ValueError(_NO_WEIGHT)
    check_memory(3 * sample.data.size + 12 * len(codes), "The bound", "Certify a sample of the rows.")
    return Problem(sample, labels, None if limits is None else limits.in_unit(sample.weight_unit))


def _check_options(method: str, effort: float, max_iter: int | None, tol: float) -> BoundOptions:
    if method not in ("linear", "sdp"):
        raise ValueError(f"The certificate's method must be 'linear' or 'sdp', not {method!r}.")
    check_effort(effort)
    if max_iter is not None:
        max_iter = check_count("max_iter", max_iter)
    if not (isinstance(tol, Real) and float(tol) >= 0):
        raise ValueError(f"tol must be a gap of at least 0, not {tol!r}.")
    return BoundOptions(tol, effort, "sdp" if method == "sdp" else "full", max_iter)


def _check_limits(
    size_min: ArrayLike | None, size_max: ArrayLike | None, labels: ArrayLike, codes: np.ndarray, weights: Array
) -> Limits:
    """Check the limits, and that the partition keeps them."""
    limits = check_limits(size_min, size_max, int(codes.max()) + 1, weights)
    names = np.asarray(labels)[np.unique(codes, return_index=True)[1]]
    check_kept(limits, codes.astype(np.intp), weights, names)
    return limits


def _check_labels(labels: ArrayLike, n_samples: int) -> np.ndarray:
    """Check the labels and return them as numbers from 0, in a small integer type where that is possible."""
    values: np.ndarray = np.asarray(labels)
    if values.shape != (n_samples,):
        raise ValueError(f"labels must hold one value for each of the {n_samples} rows, not shape {values.shape}.")
    if values.dtype.kind in "iu" and values.min() >= 0 and (largest := int(values.max())) < _MOST_LISTED_LABELS:
        is_used = np.zeros(largest + 1, bool)
        is_used[values] = True
        return (np.cumsum(is_used) - 1).astype(np.min_scalar_type(largest))[values]
    if values.dtype.kind in "fOmM":
        from pandas import isna  # It knows every spelling, its own NA included.

        if (missing := isna(values)).any():
            raise ValueError(f"labels has a missing value at row {missing.argmax()}.")
    try:
        return np.unique(values, return_inverse=True)[1]
    except TypeError:  # Objects that have no order among them, such as numbers beside strings, are sorted as text.
        return np.unique(values.astype(str), return_inverse=True)[1]


def _check_prices(prices: ArrayLike, n_samples: int, sample: Sample, method: str) -> Array:
    if method != "linear":
        raise ValueError("prices are checked on their own, so they do not go with method='sdp'.")
    if sample.is_sparse or min(sample.data.shape) > MAX_GRAM_ORDER:
        raise ValueError(f"prices can be checked only on dense data with at most {MAX_GRAM_ORDER} rows or columns.")
    try:
        values = np.asarray(prices, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"prices must hold numbers: {error}") from error
    if values.shape != (n_samples,):
        raise ValueError(f"prices must hold one value for each of the {n_samples} rows, not shape {values.shape}.")
    if not np.isfinite(values).all():
        raise ValueError(f"prices is not finite at row {np.isfinite(values).argmin()}.")
    return values
