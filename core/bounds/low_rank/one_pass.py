"""One pass over the rows gives the sums for the PCA bound and for the outright proof, a direct test of optimality.

`outright` needs no eigenvalue of P(G + B)P above the level. Take B in closed form, with nothing clipped. For a row of
cluster a with residual r, and s = c_a − c_b, its factor is √w·t/√(2μ), where t = 2s·r + μ and μ = ‖s‖² − 2·level/h_ab.
So P takes that factor to one of squared length 2Σw(s·r)²/μ. The norm of PBP is at most that of the K × K matrix which
holds, for each block, the product of its two lengths. And that of PGP is the norm of the residuals' Gram matrix.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from core.bounds.low_rank.outright import BACK_OFF
from core.bounds.low_rank.residuals import EIGEN_FLOP
from core.rows.arrays import EPSILON, Array, unit_of
from core.rows.source import Piece, Source
from core.rows.summary import Summary
from core.runtime.budget import CALL, FLOP, ROW_VISIT, TERM
from core.runtime.threads import interruptibly

_MOST_CLUSTERS = 1000  # For the proof. Each piece takes every pair of centres.


class _Sums(NamedTuple):
    """These sums are in units that make the cost and the total weight about 1. Only a proof needs the last three."""

    gram: Array
    lowest: Array  # min s·r, over the rows of a, at [a, b].
    squares: Array  # Σ w(s·r)²
    radii: Array  # max ‖r‖ in each cluster.


def one_pass_work(n_rows: int, n_features: float, n_clusters: int) -> float:
    """Estimate the work of `proved_share`: its pass, its eigenvalues, and its distances between the centres."""
    row = n_features * (8 * TERM + FLOP * (n_features + min(n_clusters, 100)) / 2)
    pairs = min(n_clusters, _MOST_CLUSTERS) * (2 * CALL + n_clusters * (20 * ROW_VISIT + 10 * n_features * TERM))
    return 50 * CALL + n_rows * row + EIGEN_FLOP * n_features**3 + pairs


def proved_share(source: Source, labels: np.ndarray, summary: Summary, wants_bound: bool) -> float:
    """Return the share of the cost that no partition can go below, which is 1 if this one is proved optimal.

    No cluster may be empty.
    """
    n_rows, n_features = source.shape
    n_clusters = len(summary.masses)
    weight_unit = unit_of(summary.masses.sum())
    unit = unit_of(np.sqrt(summary.cost) / np.sqrt(weight_unit))
    masses = summary.masses / weight_unit
    cost = summary.cost / weight_unit / unit / unit
    harmonic = 2 / np.add.outer(1 / masses, 1 / masses)
    is_pair = ~np.eye(n_clusters, dtype=bool)
    with np.errstate(over="ignore", invalid="ignore"):
        centres = summary.centres_from(int(masses.argmax())) / unit
        if not np.abs(centres).max() < 1e100:
            return 0.0
    centres -= masses @ centres / masses.sum()
    apart = np.zeros(0)
    if n_clusters <= _MOST_CLUSTERS:
        apart = np.array([np.square(summary.centres_from(a) / unit).sum(axis=1) for a in range(n_clusters)])
    may_prove = bool(apart.size) and (apart * harmonic)[is_pair].min() / 2 > 3 * cost / n_features
    if not (may_prove or (wants_bound and n_features >= n_clusters)):
        return 0.0

    job = partial(_add_up, summary, unit, weight_unit, may_prove)
    parts = source.map(job, labels, result_floats=n_features**2 + 2 * apart.size)
    sums = next(parts)
    for part in parts:
        lowest = np.minimum(sums.lowest, part.lowest)
        radii = np.maximum(sums.radii, part.radii)
        sums = _Sums(sums.gram + part.gram, lowest, sums.squares + part.squares, radii)
    # This is the error of any sum or eigenvalue here, over its trace.
    roundoff = 16 * EPSILON * (n_rows + n_features + n_clusters + 1000)
    if may_prove:
        within = interruptibly(np.linalg.eigvalsh, sums.gram)[-1] + roundoff * cost
        if _is_optimal(sums, within, apart, masses, harmonic, roundoff):
            return 1.0
    scatter = cost + float(masses @ np.square(centres).sum(axis=1))
    values = interruptibly(np.linalg.eigvalsh, sums.gram + centres.T * masses @ centres)
    return max(scatter - float(values[1 - n_clusters :].sum()) - roundoff * n_clusters * scatter, 0.0) / cost


def _is_optimal(sums: _Sums, within: float, apart: Array, masses: Array, harmonic: Array, roundoff: float) -> bool:
    is_pair = ~np.eye(len(masses), dtype=bool)
    n_features = len(sums.gram)
    # Above the error of any margin ‖s‖² + 2s·r, from the means, the residuals and the products together.
    error = 1024 * EPSILON * (n_features + 4) * np.square(np.sqrt(apart) + np.add.outer(sums.radii, sums.radii))
    level = BACK_OFF * float(((apart + 2 * sums.lowest - error) * harmonic)[is_pair].min()) / 2
    mean_height = np.where(is_pair, apart - error - 2 * level / harmonic * (1 + roundoff), np.inf)  # At most μ.
    if not (level > 0 and (mean_height > 0).all()):
        return False
    lengths = (np.sqrt(sums.squares) + np.sqrt(masses)[:, None] * error) * np.sqrt(2 / mean_height)
    coupling = np.linalg.eigvalsh(lengths * lengths.T)[-1]
    return bool((within + coupling) * (1 + roundoff * len(masses)) <= level)


def _add_up(summary: Summary, unit: float, weight_unit: float, may_prove: bool, piece: Piece) -> _Sums:
    assert piece.labels is not None
    count = len(summary.masses) if may_prove else 0
    order = np.flatnonzero(piece.weights)
    order = order[np.argsort(piece.labels[order], kind="stable")]
    labels, weights = piece.labels[order], piece.weights[order] / weight_unit
    residuals = piece.data[order].astype(np.float64, copy=False)
    lowest = np.full((count, count), np.inf)
    squares = np.zeros((count, count))
    radii = np.zeros(count)
    edges = np.searchsorted(labels, np.arange(len(summary.masses) + 1))
    for a in np.flatnonzero(np.diff(edges)).tolist():
        own = residuals[edges[a] : edges[a + 1]]
        own -= summary.anchors[a]
        own -= summary.offsets[a]
        own /= unit
        if may_prove:
            along = own @ (summary.centres_from(a) / -unit).T
            lowest[a], squares[a] = along.min(axis=0), weights[edges[a] : edges[a + 1]] @ np.square(along)
            radii[a] = np.sqrt(np.einsum("ij,ij->i", own, own).max())
    residuals *= np.sqrt(weights)[:, None]
    return _Sums(residuals.T @ residuals, lowest, squares, radii)
