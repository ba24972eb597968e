"""`+exp=speed` measures time against size, with each method beside its rivals."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.linalg.blas import dsyrk

from experiments import measurement
from experiments.benchmarks.shared.clock import Seeds, ratio_row
from experiments.benchmarks.shared.measuring import median_seconds
from experiments.toolkit import Run, Where, by_method, dress, select


@measurement
def syrk(X: np.ndarray, n_clusters: int, *, random_state: int = 0) -> dict[str, Any]:
    """Time the yardstick for a Newton step: AᵀA for an n × r(d + 2) matrix, by the faster of NumPy and SciPy."""
    matrix = np.random.default_rng(random_state).random((len(X), (n_clusters + 1) * (X.shape[1] + 2)))
    return {"seconds": min(map(median_seconds, (lambda: matrix.T @ matrix, lambda: dsyrk(1.0, matrix.T))))}


def ratios(run: Run) -> pd.DataFrame:
    """Each row is the ratio of two medians over seeds."""
    seeds = Seeds(run)
    rows = [*_relaxations(seeds), *_estimator(seeds), *_growth(seeds), *_iterations(seeds)]
    return pd.DataFrame([row for row in rows if row])


def _relaxations(seeds: Seeds) -> Iterator[dict[str, Any]]:
    pairs = [
        ("n = 1,000", "small", "small", "nlr"),
        ("n = 1,000", "small", "small", "nlr_tuned"),
        ("n = 100,000", "large", "large", "nlr_tuned"),
        ("CyTOF", "cytof", "cytof", "nlr_tuned"),
        ("n = 200", "tiny", "dense", "sdp"),
    ]
    for case, part, rival_part, rival in pairs:
        name, theirs = f"solve, {case}: speed-up over {rival}", seeds.rival(rival_part, rival)
        yield ratio_row(name, theirs, seeds.ours(part), seeds.misses((part, "simplex"), (rival_part, rival)))
        misses = seeds.misses((part, "simplex_random"))
        yield ratio_row(f"{name}, from init=random", theirs, seeds.ours(part, "simplex_random"), misses)
        yield ratio_row(f"{name}, running to our own convergence", theirs, seeds.of(part, "simplex", "seconds"))
    for rival in ("product_tuned", "product"):
        theirs, name = seeds.of("algorithm1", rival, "seconds"), f"solve, n = 500, μ = 0.01: speed-up over {rival}"
        yield ratio_row(name, theirs, seeds.of("algorithm1", "simplex", "seconds"))
        yield ratio_row(f"{name}, without the escape", theirs, seeds.of("algorithm1", "simplex_no_escape", "seconds"))
    iteration, syrk = seeds.of("large", "simplex", "seconds_per_iteration"), seeds.of("large", "syrk", "seconds")
    yield ratio_row("One iteration, n = 100,000: time over syrk's", iteration, syrk, "rejected steps included")


def _estimator(seeds: Seeds) -> Iterator[dict[str, Any]]:
    cases = [
        ("n = 1,000,000, γ = 1.5", "proved", "kmeans10"),
        ("digits", "digits", "kmeans100"),
        ("n = 20,000, d = 768, K = 10", "wide", "kmeans10"),
        ("n = 100,000, d = 50, K = 50", "many", "kmeans10"),
    ]
    for case, part, rival in cases:
        for column, noun in (("seconds", "time"), ("cost", "cost")):
            ours, theirs = (seeds.of(part, solver, column) for solver in ("estimator", rival))
            yield ratio_row(f"fit, {case}: {noun} over {rival}'s", ours, theirs)
    ours, theirs = (seeds.of("digits", solver, "seconds") for solver in ("estimator_unbounded", "kmeans100"))
    yield ratio_row("fit without the bound, digits: time over kmeans100's", ours, theirs)
    certified = seeds.of("proved", "estimator", "certified")
    note = f"{certified.sum():.0f} of {len(certified)} seeds"
    yield ratio_row("fit, n = 1,000,000, γ = 1.5: certified", certified, 1.0, note)
    size = 8 * seeds.of("proved", "estimator", "n_samples") * seeds.of("proved", "estimator", "n_features")
    peak = seeds.of("proved", "estimator", "peak_bytes")
    yield ratio_row("fit, n = 1,000,000, γ = 1.5: extra memory over X's", peak, size)


def _growth(seeds: Seeds) -> Iterator[dict[str, Any]]:
    span = "from n = 100,000 to 1,000,000"
    yield ratio_row(f"solve, {span}: time", seeds.ours("million"), seeds.ours("large"))
    for name, solver, column, noun in (
        ("solve", "simplex", "seconds", "time to convergence"),
        ("solve", "simplex", "peak_bytes", "memory"),
        ("fit", "estimator", "seconds", "time"),
        ("fit", "estimator", "peak_bytes", "memory"),
    ):
        million, large = (seeds.of(part, solver, column) for part in ("million", "large"))
        yield ratio_row(f"{name}, {span}: {noun}", million, large)


def _iterations(seeds: Seeds) -> Iterator[dict[str, Any]]:
    for n in (500, 10_000, 100_000):
        name = f"solve, n = {n:,}, γ = 1.2: iterations"
        yield ratio_row(name, seeds.of("iterations", "simplex", "n_iter", n_samples=n), 1.0)
        yield ratio_row(f"{name}, from init=random", seeds.of("iterations", "simplex_random", "n_iter", n_samples=n))
    errors = seeds.of("cytof", "simplex", "misclustering")
    note = f"{(errors <= 0.025).sum()} of {len(errors)} starts"
    yield ratio_row("solve, CyTOF: percent mis-clustered", 100 * errors, note=note)


def times_by_problem(ax: Axes, run: Run, where: Where) -> str:
    """Draw the times on problems of different kinds, in the order of their size nd."""
    trials = select(run.trials, where)
    trials = trials.assign(size=trials["n_samples"] * trials["n_features"])
    problems = trials.drop_duplicates("part").sort_values("size")
    places = pd.Series(range(len(problems)), problems["part"])
    dress(ax, "x", "seconds", run)
    for index, (style, rows) in enumerate(by_method(run, trials, "seconds")):
        groups = rows.groupby("part")["seconds"]
        heights = places[groups.median().index] + 0.2 * (index - 1)
        ax.hlines(heights, groups.min(), groups.max(), color=style.colour)
        ax.plot(groups.median(), heights, style.marker, color=style.colour, markersize=6, label=style.label)
    names = [
        f"{row.dataset}, n = {row.n_samples:,}\nd = {row.n_features}, K = {row.n_clusters}"
        for row in problems.itertuples()
    ]
    ax.set_yticks(places, names, fontsize=8)
    ax.set_ylim(max(len(names), 1) - 0.5, -0.5)
    return "Mark on a bar: the median over trials, and their range."


def targets(ax: Axes, run: Run, where: Where) -> str:
    """Draw the rows of summary.csv."""
    table = (
        run.tables.get("summary", pd.DataFrame()).reindex(columns=["measure", "value", "lowest", "highest"]).dropna()
    )
    ax.hlines(range(len(table)), table["lowest"], table["highest"], color="#888888")
    ax.plot(table["value"], range(len(table)), "o", color="#000000")
    ax.set(xscale="log", xlabel="Value")
    ax.set_yticks(range(len(table)), table["measure"], fontsize=8)
    ax.invert_yaxis()
    return "Dot: a ratio of medians; bar: its range over seeds."
