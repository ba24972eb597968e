"""The profile says how tight, how distinct and how stable each cluster is.

It takes a second or so, and only the report asks for it.
"""

from dataclasses import dataclass

import numpy as np

from core.internal import cluster_scores
from riemeans.cli.outcome import Outcome, weights_of

MOST_RESAMPLED_CLUSTERS = 200
_MOST_ROWS = 20_000  # Several times as many as the silhouettes and the stabilities draw from them.


@dataclass(frozen=True)
class Profile:
    """A profile holds the measures of each cluster. NaN stands for what could not be measured."""

    spreads: np.ndarray  # The root mean square distance from the centre.
    silhouettes: np.ndarray
    stabilities: np.ndarray
    silhouette: float


def profile_of(outcome: Outcome) -> Profile:
    features, count, rng = outcome.features, len(outcome.sizes), np.random.default_rng(0)
    weights = weights_of(features)
    unit = outcome.distances.max() or 1.0
    with np.errstate(invalid="ignore"):
        squares = np.bincount(outcome.labels, weights * np.square(outcome.distances / unit), count)
        spreads = unit * np.sqrt(squares / np.bincount(outcome.labels, weights, count))
    rows = np.flatnonzero(weights)
    rows = rows if len(rows) <= _MOST_ROWS else np.sort(rng.choice(rows, _MOST_ROWS, replace=False))
    known = None if outcome.choice is None else outcome.choice.best.support
    # The resamples are clustered without limits, so they say nothing of clusters within limits.
    resamples = outcome.proof is not None and outcome.limits is None and count <= MOST_RESAMPLED_CLUSTERS
    scored = features.take(rows), weights[rows], outcome.labels[rows]
    silhouettes, stabilities = cluster_scores(*scored, count, resamples and known is None)
    if known is not None:
        stabilities = np.pad(known.stabilities, (0, count - len(known.stabilities)), constant_values=np.nan)
    is_scored = ~np.isnan(silhouettes)
    mean = float(np.average(silhouettes[is_scored], weights=outcome.masses[is_scored])) if is_scored.any() else np.nan
    mean = mean if outcome.choice is None else outcome.choice.best.silhouette
    return Profile(spreads, silhouettes, stabilities, mean)
