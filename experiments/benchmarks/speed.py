"""`+exp=speed` measures time against size, with each method beside its rivals."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.linalg.blas import dsyrk

from experiments import measurement
from experiments.benchmarks.shared.bars import marks_by_case, name_rows
from experiments.benchmarks.shared.clock import Ratio, Seeds, ratio_table
from experiments.benchmarks.shared.measuring import median_seconds
from experiments.toolkit import Run, Where, select


@measurement
def syrk(X: np.ndarray, n_clusters: int, *, random_state: int = 0) -> dict[str, Any]:
    """Time the yardstick for a Newton step: AᵀA for an n × r(d + 2) matrix, by the faster of NumPy and SciPy."""
    matrix = np.random.default_rng(random_state).random((len(X), (n_clusters + 1) * (X.shape[1] + 2)))
    return {"seconds": min(map(median_seconds, (lambda: matrix.T @ matrix, lambda: dsyrk(1.0, matrix.T))))}


def ratios(run: Run) -> pd.DataFrame:
    """Each row is the ratio of two medians over seeds."""
    seeds = Seeds(run)
    return ratio_table(*_relaxations(seeds), *_estimator(seeds), *_growth(seeds), *_iterations(seeds))


def _relaxations(seeds: Seeds) -> Iterator[Ratio]:
    pairs = [
        ("n = 1,000", "small", "small", "nlr"),
        ("n = 1,000", "small", "small", "nlr_tuned"),
        ("n = 100,000", "large", "large", "nlr_tuned"),
        ("CyTOF", "cytof", "cytof", "nlr_tuned"),
        ("n = 200", "tiny", "dense", "sdp"),
    ]
    for case, part, rival_part, rival in pairs:
        name, theirs = f"solve, {case}: speed-up over {rival}", seeds.rival(rival_part, rival)
        yield Ratio(name, theirs, seeds.ours(part), seeds.misses((part, "simplex"), (rival_part, rival)))
        misses = seeds.misses((part, "simplex_random"))
        yield Ratio(f"{name}, from init=random", theirs, seeds.ours(part, "simplex_random"), misses)
        yield Ratio(f"{name}, running to our own convergence", theirs, seeds.of(part, "simplex", "seconds"))
    for rival in ("product_tuned", "product"):
        theirs, name = seeds.of("algorithm1", rival, "seconds"), f"solve, n = 500, μ = 0.01: speed-up over {rival}"
        yield Ratio(name, theirs, seeds.of("algorithm1", "simplex", "seconds"))
        yield Ratio(f"{name}, without the escape", theirs, seeds.of("algorithm1", "simplex_no_escape", "seconds"))
    iteration, syrk = seeds.of("large", "simplex", "seconds_per_iteration"), seeds.of("large", "syrk", "seconds")
    yield Ratio("One iteration, n = 100,000: time over syrk's", iteration, syrk, "rejected steps included")


def _estimator(seeds: Seeds) -> Iterator[Ratio]:
    cases = [
        ("n = 1,000,000, γ = 1.5", "proved", "kmeans10"),
        ("digits", "digits", "kmeans100"),
        ("n = 20,000, d = 768, K = 10", "wide", "kmeans10"),
        ("n = 100,000, d = 50, K = 50", "many", "kmeans10"),
    ]
    for case, part, rival in cases:
        for column, noun in (("seconds", "time"), ("cost", "cost")):
            ours, theirs = (seeds.of(part, solver, column) for solver in ("estimator", rival))
            yield Ratio(f"fit, {case}: {noun} over {rival}'s", ours, theirs)
    ours, theirs = (seeds.of("digits", solver, "seconds") for solver in ("estimator_unbounded", "kmeans100"))
    yield Ratio("fit without the bound, digits: time over kmeans100's", ours, theirs)
    name, proved = "fit, n = 1,000,000, γ = 1.5", partial(seeds.of, "proved", "estimator")
    certified = proved("certified")
    yield Ratio(f"{name}: certified", certified, note=f"{certified.sum():.0f} of {len(certified)} seeds")
    yield Ratio(f"{name}: extra memory over X's", proved("peak_bytes"), 8 * proved("n_samples") * proved("n_features"))


def _growth(seeds: Seeds) -> Iterator[Ratio]:
    span = "from n = 100,000 to 1,000,000"
    yield Ratio(f"solve, {span}: time", seeds.ours("million"), seeds.ours("large"))
    for name, solver, column, noun in (
        ("solve", "simplex", "seconds", "time to convergence"),
        ("solve", "simplex", "peak_bytes", "memory"),
        ("fit", "estimator", "seconds", "time"),
        ("fit", "estimator", "peak_bytes", "memory"),
    ):
        million, large = (seeds.of(part, solver, column) for part in ("million", "large"))
        yield Ratio(f"{name}, {span}: {noun}", million, large)


def _iterations(seeds: Seeds) -> Iterator[Ratio]:
    for n in (500, 10_000, 100_000):
        name = f"solve, n = {n:,}, γ = 1.2: iterations"
        yield Ratio(name, seeds.of("iterations", "simplex", "n_iter", n_samples=n))
        yield Ratio(f"{name}, from init=random", seeds.of("iterations", "simplex_random", "n_iter", n_samples=n))
    errors = seeds.of("cytof", "simplex", "misclustering")
    note = f"{(errors <= 0.025).sum()} of {len(errors)} starts"
    yield Ratio("solve, CyTOF: percent mis-clustered", 100 * errors, note=note)


def times_by_problem(ax: Axes, run: Run, where: Where) -> str:
    """Draw the times on problems of different kinds, in the order of their size nd."""
    trials = select(run.trials, where)
    trials = trials.loc[(trials["n_samples"] * trials["n_features"]).sort_values(kind="stable").index]
    cases = [f"{r.dataset}, {r.n_samples:,} × {r.n_features}, K = {r.n_clusters}" for r in trials.itertuples()]
    return marks_by_case(ax, run, trials.assign(case=cases), "seconds")


def targets(ax: Axes, run: Run, where: Where) -> str:
    """Draw the rows of summary.csv."""
    table = run.tables.get("summary", pd.DataFrame(columns=["measure", "value", "lowest", "highest"]))
    ax.hlines(range(len(table)), table["lowest"], table["highest"], color="#888888")
    ax.plot(table["value"], range(len(table)), "o", color="#000000")
    ax.set_xscale("log")
    name_rows(ax, table["measure"], "Value")
    return "Dot: a ratio of medians; bar: its range over seeds."
