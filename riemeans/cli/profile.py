"""The profile says how tight, how distinct and how stable each cluster is.

It takes a second or so, and only the report asks for it.
"""

from dataclasses import dataclass

import numpy as np

from core.estimator.evidence import Evidence
from core.estimator.silhouette import Silhouettes
from core.rows.sample import make_sample
from core.runtime.budget import Budget
from riemeans.cli.outcome import Outcome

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
    weights = np.ones(len(outcome.labels)) if features.weights is None else features.weights
    unit = outcome.distances.max() or 1.0
    with np.errstate(invalid="ignore"):
        squares = np.bincount(outcome.labels, weights * np.square(outcome.distances / unit), count)
        spreads = unit * np.sqrt(squares / np.bincount(outcome.labels, weights, count))
    rows = np.flatnonzero(weights)
    rows = rows if len(rows) <= _MOST_ROWS else np.sort(rng.choice(rows, _MOST_ROWS, replace=False))
    sample = make_sample(features.take(rows), weights[rows])
    labels, stabilities = sample.gather(outcome.labels[rows]), np.empty(0)
    silhouettes = Silhouettes(sample, rng).by_cluster(labels)
    if outcome.choice is not None and outcome.choice.best.support is not None:
        stabilities = outcome.choice.best.support.stabilities
    elif outcome.proof is not None and outcome.limits is None and count <= MOST_RESAMPLED_CLUSTERS:
        # The resamples are clustered without limits, so they say nothing of clusters within limits.
        evidence = Evidence(sample, count, np.zeros(len(labels), bool), rng)
        stabilities = evidence.of(labels, Budget(np.inf), with_reference=False).stabilities

    def padded(values: np.ndarray) -> np.ndarray:
        return np.pad(values, (0, count - len(values)), constant_values=np.nan)

    is_scored = ~np.isnan(silhouettes := padded(silhouettes))
    mean = float(np.average(silhouettes[is_scored], weights=outcome.masses[is_scored])) if is_scored.any() else np.nan
    mean = mean if outcome.choice is None else outcome.choice.best.silhouette
    return Profile(spreads, silhouettes, padded(stabilities), mean)
