"""`+exp=ablation` measures what each mechanism of the search gains, and what the relaxation adds to the estimator."""

import time

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from core import Result, RiemannianKMeans, solve
from core.internal import Array, centre, certify_from_prices, check_data, search_without
from data_prep.dataset import Dataset
from data_prep.instances import benchmark
from experiments.adapters import ExtendedResult, columns_of
from experiments.benchmarks.shared.bars import name_rows
from experiments.benchmarks.shared.measuring import timed
from experiments.toolkit import Run, Where, above_lowest, baseline, select, summarise, with_columns

_WITHOUT = "solver.ablated.without"
_WHOLE = "nothing"  # What the whole search is without.
_REACHED = 1e-4
_MANY_CLUSTERS = 30


def with_many_clusters(*, cases: str, path: str | None = None) -> list[Dataset]:
    """Return those of a set of published cases that ask for 30 clusters or more."""
    return [case for case in benchmark(cases=cases, path=path) if (case.n_clusters or 0) >= _MANY_CLUSTERS]


def ablated(X: Array, n_clusters: int, *, without: str | None = None, random_state: int = 0) -> Result:
    """Run the estimator's search with one of its mechanisms switched off, or with none. There is no bound."""
    started = time.process_time()
    labels = search_without(X, n_clusters, without, random_state)
    return ExtendedResult(labels=labels, seconds=time.process_time() - started)


def ascent_start(X: Array, n_clusters: int, *, multipliers: bool = True, random_state: int = 0) -> Result:
    """Run the default bounds, with or without the relaxation's multipliers as the starting prices.

    The call of `solve` that gives the multipliers is not timed.
    """
    labels = RiemannianKMeans(n_clusters, tol=1, random_state=random_state).fit_predict(X)
    prices = row_prices(X, solve(X, n_clusters, random_state=random_state))[0] if multipliers else None
    (labels, proof), seconds = timed(certify_from_prices, X, labels, prices)
    return ExtendedResult(labels=labels, seconds=seconds, extras=columns_of(proof))


def row_prices(X: ArrayLike, result: Result) -> tuple[Array, float]:
    """Return the multiplier λ_i of each row's sum constraint, and α of the trace constraint, in X's squared units.

    At a critical point, λ_i = ‖x_i − c_k‖² − μ/p_ik + μn/(2m_k) + α(2p_ik/m_k − ‖p_k‖²/m_k²) for every column k.
    Elsewhere this is fitted by least squares with weights P. But for the barrier, each column of the solution earns
    the profit α at these prices, and Σλ − Kα is the relaxed cost. Other sets of rows may earn more.
    """
    data = centre(check_data(X))
    if result.factor is None or result.mu is None or len(result.factor) != len(data) or not result.factor.min() > 0:
        raise ValueError("Prices need the positive factor and the mu that `solve` returned for this X.")
    columns = (result.factor * result.factor.sum(axis=0)).T  # Pᵀ, where P = U·diag(Uᵀ1).
    masses = columns.sum(axis=1, keepdims=True)
    distances = cdist(columns @ data / masses, data, "sqeuclidean")
    of_f = distances + result.mu * (len(data) / (2 * masses) - 1 / columns)
    of_h = (2 * columns - np.square(columns).sum(axis=1, keepdims=True) / masses) / masses
    mean_of_f, mean_of_h = (columns * of_f).sum(axis=0), (columns * of_h).sum(axis=0)
    weighted = columns * (of_h - mean_of_h)
    spread = float(np.vdot(weighted, of_h - mean_of_h))
    alpha = -float(np.vdot(weighted, of_f - mean_of_f)) / spread if spread > 0 else 0.0
    return mean_of_f + alpha * mean_of_h, alpha


def ablation(run: Run) -> pd.DataFrame:
    """For each part and method, give the cost against the lowest on that draw and against the whole search's."""
    trials, keys = with_columns(_against_whole(run.trials), "certified"), ["part", "solver", "without"]
    trials["above"], trials["proof"] = above_lowest(trials), trials["seconds"].where(trials["certified"] == 1)
    totals = trials.groupby(keys, dropna=False)[["seconds", "whole_seconds"]].transform("sum", min_count=1)
    return summarise(
        trials.assign(time_ratio=totals["seconds"] / totals["whole_seconds"]),
        keys,
        draws=("cost", "size"),
        at_lowest=("above", lambda above: (above <= _REACHED).sum()),
        mean_above_lowest=("above", "mean"),
        mean_change=("change", "mean"),
        worst_change=("change", "max"),
        proved=("certified", lambda flags: flags.sum(min_count=1)),
        median_gap=("gap", "median"),
        median_seconds=("seconds", "median"),
        median_seconds_to_proof=("proof", "median"),
        adjusted_rand=("adjusted_rand", "mean"),
        time_ratio=("time_ratio", "first"),
    )


def cost_without(ax: Axes, run: Run, where: Where) -> str:
    """Draw what it costs to switch off each mechanism of the search."""
    trials = select(_against_whole(run.trials), where)
    groups = list(trials[trials["without"] != _WHOLE].groupby("without", sort=False)["change"])
    for place, (_, changes) in enumerate(groups):
        ax.plot(100 * changes, [place] * len(changes), "o", color="#0072B2", alpha=0.5)
        ax.plot(100 * changes.mean(), place, "D", color="white", markeredgecolor="black")
    names = [f"without {name}".replace("_", " ") for name, _ in groups]
    name_rows(ax, names, "Rise in cost (%)")
    ax.axvline(0, color="#666666", linewidth=0.8)
    return "Dot: one draw and seed; diamond: their mean."


def _against_whole(trials: pd.DataFrame) -> pd.DataFrame:
    """Add the mechanism that each trial lacks, and the relative change from the whole search's cost on that draw."""
    trials = trials.assign(without=with_columns(trials, _WITHOUT)[_WITHOUT].astype(object).replace("default", _WHOLE))
    draw = ["part", "data_digest", "n_clusters", "seed"]
    cost, seconds = (baseline(trials, column, {"without": _WHOLE}, draw) for column in ("cost", "seconds"))
    return trials.assign(change=trials["cost"] / cost - 1, whole_seconds=seconds)
