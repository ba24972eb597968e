"""`+exp=sizes` measures fits and bounds under size limits, and how the time of such a fit grows."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.spatial.distance import cdist

from core import Result, RiemannianKMeans, certify
from core.internal import Array, check_data, check_n_clusters, split_cost
from data_prep.dataset import Dataset
from experiments.adapters import ExtendedResult, columns_of
from experiments.benchmarks.shared.measuring import timed
from experiments.toolkit import Run, Solved, Where, exponent, select, significant, with_columns
from riemeans.style import PALETTE

_MEASURED = ["cost", "seconds", "gap", "peak_bytes", "above_split", "fullest"]
_SOLVERS = ["estimator_equal", "kmeans_constrained", "estimator_unbounded", "certify_equal", "estimator_capacities"]
_CASE = ["part", "dataset", "n_samples", "n_clusters"]
_GROWING = {"growth_in_n": "n_samples", "growth_in_k": "n_clusters", "groups_of_four": "n_samples"}  # By part.


def noise(*, n: int, d: int, skew: float = 0.0, n_clusters: int = 20, seed: int = 0) -> Dataset:
    """Draw normal rows z, or the rows exp(skew·z), whose free clusters would have very unequal sizes."""
    rows = np.random.default_rng(seed).standard_normal((n, d))
    name, features = ("skewed noise", np.exp(skew * rows)) if skew else ("normal noise", rows)
    return Dataset(name=name, features=features, n_clusters=n_clusters)


def small_groups(*, n: int, d: int, size: int, seed: int = 0) -> Dataset:
    """Draw normal rows that are to form groups of `size`, so that K grows with n."""
    return noise(n=n, d=d, n_clusters=n // size, seed=seed)


def equal_sizes(X: Array, n_clusters: int, *, effort: float = 1.0, random_state: int = 0) -> Result:
    """Fit clusters of ⌊n/K⌋ or ⌈n/K⌉ rows, without a bound."""
    model = RiemannianKMeans(n_clusters, **_equal(X, n_clusters), effort=effort, tol=1, random_state=random_state)
    labels, seconds = timed(model.fit_predict, X)
    return ExtendedResult(labels=labels, seconds=seconds)


def certificate(X: Array, n_clusters: int, *, random_state: int = 0) -> Result:
    """Run `certify` at its defaults on the partition that `fit` finds at its own. Only `certify` is timed."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # About the bound of `fit`, which is not used.
        labels = RiemannianKMeans(n_clusters, **_equal(X, n_clusters), random_state=random_state).fit_predict(X)
    proof, seconds = timed(lambda: certify(X, labels, **_equal(X, n_clusters)))
    return ExtendedResult(labels=labels, seconds=seconds, extras=columns_of(proof))


def capacities(X: Array, n_clusters: int, *, slack: float = 0.02, random_state: int = 0) -> Result:
    """Fit lognormal weights into equal capacities. Then, untimed, descend from there with rows allowed to split."""
    data = check_data(X)
    weights = np.random.default_rng(random_state).lognormal(size=len(data))
    capacity = (1 + slack) * weights.sum() / check_n_clusters(n_clusters, len(data))
    model = RiemannianKMeans(n_clusters, size_max=capacity, tol=1, random_state=random_state)
    labels, seconds = timed(lambda: model.fit_predict(data, sample_weight=weights))
    split = split_cost(data, weights, capacity, model.cluster_centers_, labels)
    extras = {"above_split": model.inertia_ / split - 1, "fullest": np.bincount(labels, weights).max() / capacity}
    return ExtendedResult(labels=labels, seconds=seconds, extras=extras)


def size_range(solved: Solved) -> dict[str, Any]:
    """Measure how many more rows the largest cluster has than the smallest."""
    return {"size_range": int(np.ptp(np.bincount(solved.result.labels)))}


def _equal(X: Array, n_clusters: int) -> dict[str, Any]:
    return {"size_min": len(X) // n_clusters, "size_max": -(-len(X) // n_clusters)}


def ratios(run: Run) -> pd.DataFrame:
    """Return a row for each case, from the medians over its seeds."""
    trials = with_columns(run.tables["trials"], *_MEASURED)
    trials["part"] = trials["part"].replace("gaps", "instances")
    is_only_rival = (trials["part"] == "workloads") & (trials["solver"] == "kmeans_constrained1")
    trials.loc[is_only_rival, "solver"] = "kmeans_constrained"
    is_growing = trials["part"].isin(list(_GROWING)) & (trials["solver"] == "estimator_equal_quick")
    trials.loc[is_growing, "solver"] = "estimator_equal"
    medians = trials.groupby([*_CASE, "solver"])[_MEASURED].median().unstack()
    medians = medians.reindex(columns=pd.MultiIndex.from_product([_MEASURED, _SOLVERS]))
    ours, rival, free, proof, weighted = (medians.xs(name, axis=1, level=1) for name in _SOLVERS)
    table = pd.DataFrame(
        {
            "cost": ours["cost"],
            "seconds": ours["seconds"].fillna(weighted["seconds"]),
            "default_cost": proof["cost"],
            "gap": proof["gap"],
            "cost_ratio": ours["cost"] / rival["cost"],
            "time_ratio": ours["seconds"] / rival["seconds"],
            "times_free": ours["seconds"] / free["seconds"],
            "peak_bytes": ours["peak_bytes"],
            "above_split": weighted["above_split"],
            "fullest": weighted["fullest"],
        }
    )
    table = significant(table.dropna(how="all"), 7).reset_index()
    for (part, _), sizes in select(table, {"part": list(_GROWING)}).groupby(["part", "dataset"]):
        if len(sizes) > 1:
            table.loc[sizes.index, "exponent"] = exponent(sizes[_GROWING[str(part)]], sizes["seconds"]).round(2)
    return table


def territories(ax: Axes, run: Run, where: Where) -> str:
    """Draw the rows of one trial. Each cluster takes the colour whose nearest use so far is the farthest away."""
    rows = select(run.joined("points"), where)
    ax.set(xticks=[], yticks=[], aspect="equal")
    ax.spines[:].set_visible(False)
    if rows.empty:
        return ""
    clusters = rows[rows["trial"] == rows["trial"].iloc[0]].groupby("cluster")
    centres = clusters[["x", "y"]].mean().to_numpy()
    nearest_use = np.full((len(PALETTE), len(centres)), np.inf)
    for place, ((_, own), distances) in enumerate(zip(clusters, cdist(centres, centres), strict=True)):
        colour = nearest_use[:, place].argmax()
        nearest_use[colour] = np.minimum(nearest_use[colour], distances)
        x, y = centres[place]
        ax.scatter(own["x"], own["y"], s=3, color=PALETTE[colour], linewidths=0, rasterized=True)
        ax.text(x, y, str(len(own)), ha="center", va="center", bbox={"color": "white", "alpha": 0.8, "pad": 1})
    return "Dot: a row, coloured by its cluster. Number: the rows of that cluster."
