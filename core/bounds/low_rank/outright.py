"""This test proves a partition optimal outright.

If B ≥ 0 has zero diagonal blocks and the row sums of the closed form, the partition's Z spans an eigenspace of
J(G + B)J with eigenvalue `level`. The bound then equals the cost exactly when no eigenvalue of P(G + B)P, on the
rest of the space, is larger. That is an inequality with room to spare, so roundoff can be allowed for in full.
"""

import numpy as np

from core.bounds.low_rank.factors import CONE_SLACK, Factors, closed_form, in_cone
from core.bounds.low_rank.residuals import Residuals
from core.bounds.low_rank.spectrum import Spectrum
from core.rows.arrays import EPSILON

BACK_OFF = 0.995
"""The level stays this share of its maximum, so that every t is safely positive."""

_STRENGTHS = (1.0, 0.6, 1.5)


def proves_optimal(partition: Residuals, width: int) -> bool:
    """Try the closed form, then factors of this width at a few strengths."""
    clusters, smallest, level = range(partition.n_clusters), [], np.inf
    for a in clusters:
        smallest.append(partition.margins(a).min(axis=1))
        level = min(level, BACK_OFF * float((smallest[a] * partition.harmonic_sizes(a)).min()) / 2)
        if not partition.cost / partition.n_features <= partition.n_clusters * level:  # The test below, for less.
            return False
    # B cannot lower the diagonal blocks, one of which holds at least a K-th of the largest eigenvalue of X̃X̃ᵀ.
    if partition.principal_axes[0][0] > partition.n_clusters * level:
        return False
    error = max(_relative_error(partition, a, smallest[a], level) for a in clusters)
    if not error < CONE_SLACK / 10:
        return False
    attempts = [(1, 0.0)] + [(width, strength) for strength in _STRENGTHS if width > 1]
    return any(_passes(partition, closed_form(partition, level, *attempt), level, error) for attempt in attempts)


def _passes(partition: Residuals, factors: Factors, level: float, error: float) -> bool:
    spectrum = Spectrum(partition, factors, within=True)
    sums = spectrum.sums.reshape(-1, factors[0].shape[1])
    keeps_row_sums = (np.linalg.norm(sums[:, 1:], axis=1) <= error * sums[:, 0]).all()
    allowance = 8 * error * (spectrum.gain + partition.cost)
    return bool(keeps_row_sums and in_cone(factors) and spectrum.values[-1] + allowance <= level)


def _relative_error(partition: Residuals, cluster: int, smallest_margins: np.ndarray, level: float) -> float:
    """Return how far a computed factor entry can be from that of an exact certificate, relative to its t."""
    reach = np.linalg.norm(partition.separations(cluster), axis=1) + partition.radius
    margin_error = 4 * reach * (partition.centre_error + EPSILON * (partition.n_features + 4) * reach)
    lowest = smallest_margins - 2 * level / partition.harmonic_sizes(cluster)
    return float(2 * (margin_error / lowest).max() + 256 * EPSILON)
