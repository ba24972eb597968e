"""The ablation runs the search with one of its mechanisms switched off, which `fit` does not offer."""

from dataclasses import replace

import numpy as np

from core.estimator.fitting import Fit
from core.estimator.kmeans import RiemannianKMeans
from core.rows.arrays import Array, Labels, check_n_clusters
from core.rows.source import Source
from core.runtime.budget import Budget
from core.search.plan import MECHANISMS


def search_without(X: Array, n_clusters: int, mechanism: str | None, random_state: int) -> Labels:
    """Return the labels that the default search finds without this mechanism, or with all of them for None."""
    if mechanism is not None and mechanism not in MECHANISMS:
        raise ValueError(f"without must be null or one of {', '.join(MECHANISMS)}, not {mechanism!r}.")
    settings = RiemannianKMeans(check_n_clusters(n_clusters, X.shape[0]), tol=1)._settings()
    settings = replace(settings, without=frozenset({mechanism or ""}))
    fit = Fit.of(Source(X, None), settings, None, np.random.default_rng(random_state))
    return fit.run(settings, lambda sample: "auto", Budget(np.inf)).labels
