"""`+exp=exact` measures the gaps that `certify` proves on the cases of the exact solvers, and each bound alone."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from core import Result, RiemannianKMeans
from core.internal import certify_with
from data_prep.instances.cases import PLANAR
from experiments.adapters import ExtendedResult, columns_of
from experiments.benchmarks.shared.measuring import timed
from experiments.benchmarks.shared.tradeoffs import TIME_MARGIN
from experiments.toolkit import Run, Solved, Where, baseline, curve, look, select, summarise, with_columns

_GAPS = {"within_1e-4": 1e-4, "within_1e-3": 1e-3, "within_5e-3": 5e-3, "within_1e-2": 1e-2}
_SETS = ("standard", "planar", "wide")


def one_bound(X: np.ndarray, n_clusters: int, *, bound: str, effort: float = 1.0, random_state: int = 0) -> Result:
    """Certify the estimator's partition with one bound: "prices", "low_rank", "semidefinite" or "no_cuts".

    Each bound gets the same budget of work.
    """
    labels = RiemannianKMeans(n_clusters, tol=1, random_state=random_state).fit_predict(X)
    proof, seconds = timed(certify_with, X, labels, bound, effort)
    extras = columns_of(proof) | {"by_prices": int(bound == "prices")}
    return ExtendedResult(labels=labels, seconds=seconds, extras=extras)


def planar(solved: Solved) -> dict[str, Any]:
    """Put the published figures of a planar case beside ours."""
    dataset, n_clusters = solved.dataset, len(set(solved.result.labels.tolist()))
    figures = PLANAR.get(f"{dataset.name}.txt", {}).get(n_clusters)
    if figures is None or dataset.stand_in:
        return {}
    return {"published_gap": figures[0] / 100, "published_seconds": figures[1], "sos_sdp_seconds": figures[2]}


def gaps(run: Run) -> pd.DataFrame:
    """Return a row for each set of cases, and for each other case. A case without a result is within no gap."""
    trials = with_columns(run.tables["trials"], "gap", "published_seconds")
    case = [f"{row.dataset}, n = {row.n_samples:,}, K = {row.n_clusters}" for row in trials.itertuples()]
    trials = trials.assign(
        cases=trials["part"].where(trials["part"].isin(_SETS), case),
        speed_up=trials["published_seconds"] / trials["seconds"],
        over_ten=trials["seconds"] / baseline(trials, "seconds", {"solver": "kmeans10"}, ["dataset", "n_clusters"]),
        **{name: trials["gap"] <= gap for name, gap in _GAPS.items()},
    )
    others = [name for name in trials["solver"].unique() if name == "kmeans10" or look(name, run).family == "one_bound"]
    return summarise(
        trials[~trials["solver"].isin(others)],
        ["cases", "solver"],
        trials=("gap", "size"),
        **{name: (name, "sum") for name in _GAPS},
        largest_gap=("gap", "max"),
        median_seconds=("seconds", "median"),
        longest_seconds=("seconds", "max"),
        least_speed_up=("speed_up", "min"),
        times_ten_starts=("over_ten", "max"),
        peak_bytes=("peak_bytes", "max"),
    )


def gap_with_effort(ax: Axes, run: Run, where: Where) -> str:
    """Draw a line through the efforts of each bound."""
    curve(ax, run, where, x="seconds", y="gap")
    seconds = select(run.trials, where)["seconds"]
    ax.set_xlim(seconds.min() / TIME_MARGIN, seconds.max() * TIME_MARGIN)
    return "A line joins the efforts of one bound."
