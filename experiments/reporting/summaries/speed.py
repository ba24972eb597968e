"""The ratios of `+exp=speed`, computed from its stored trials and traces."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from experiments.running.tracing import FEASIBLE
from experiments.storing.tables import Run, select

_CLOSE = 1e-4


def clocks(run: Run) -> pd.DataFrame:
    """The trials, with the `clock`: the first time at which an iterate is feasible and within 1e-4 of the best.

    The best is the largest final, feasible ‖XᵀU‖² of any solver on that draw at that rank; the SDP has no rank,
    and its best is that of its tightest tolerance. `reached` is false where the rule is never met.
    """
    trials = run.trials.reindex(columns=run.trials.columns.union(["explained", "infeasibility", "rank"], sort=False))
    is_sdp = trials["solver"] == "sdp"
    final = trials["explained"].where(trials["infeasibility"] < FEASIBLE)
    if "solver.sdp.tol" in trials:
        final = final.where(~is_sdp | (trials["solver.sdp.tol"] == trials["solver.sdp.tol"].min()))
    trials["best"] = final.groupby([trials["data_digest"], trials["rank"].mask(is_sdp, 0)]).transform("max")
    columns = ["trial", "seconds", "explained", "infeasibility"]
    path = pd.concat([run.tables["traces"].reindex(columns=columns), trials.loc[is_sdp, columns]]).merge(
        trials[["trial", "best"]]
    )
    met = path[(path["infeasibility"] < FEASIBLE) & ((path["explained"] / path["best"] - 1).abs() <= _CLOSE)]
    trials["clock"] = trials["trial"].map(met.groupby("trial")["seconds"].min()).astype(float)
    trials["reached"] = trials["clock"].notna()
    return trials


class Seeds:
    """One number for each seed."""

    def __init__(self, run: Run) -> None:
        self._trials = clocks(run)

    def of(self, part: str, solver: str, column: str, **where: Any) -> pd.Series:
        rows = select(self._trials, {"part": part, "solver": solver} | where)
        return rows.reindex(columns=["seed", column]).groupby("seed")[column].min().astype(float)

    def ours(self, part: str, solver: str = "simplex") -> pd.Series:
        """A run of ours that never meets the rule counts as infinitely slow."""
        return self.of(part, solver, "clock").fillna(np.inf)

    def rival(self, part: str, solver: str) -> pd.Series:
        """A rival that never meets the rule is charged only the time that it ran."""
        return self.of(part, solver, "clock").fillna(self.of(part, solver, "seconds"))

    def misses(self, *runs: tuple[str, str]) -> str:
        reached = {solver: self.of(part, solver, "clock") for part, solver in runs}
        return "; ".join(
            f"{name} never met the rule in {c.isna().sum()} of {len(c)}"
            for name, c in reached.items()
            if c.isna().any()
        )


def ratios(run: Run) -> pd.DataFrame:
    """Each row is the ratio of two medians over seeds."""
    seeds = Seeds(run)
    rows = [*_relaxations(seeds), *_estimator(seeds), *_growth(seeds), *_iterations(seeds)]
    return pd.DataFrame([row for row in rows if row])


def ratio_row(measure: str, top: pd.Series, bottom: Any = 1.0, note: str = "") -> dict[str, Any]:
    each = (top / bottom).dropna()
    if each.empty:
        return {}
    value = top.median() / np.median(bottom)
    numbers = {
        "value": value,
        "lowest": each.min(),
        "highest": each.max(),
        "numerator": top.median(),
        "denominator": np.median(bottom),
    }
    rounded = {name: float(f"{number:.6g}") for name, number in numbers.items()}
    return {"measure": measure, **rounded, "note": note}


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
        yield ratio_row(
            f"{name}, from init=random",
            theirs,
            seeds.ours(part, "simplex_random"),
            note=seeds.misses((part, "simplex_random")),
        )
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
    yield ratio_row(
        "fit, n = 1,000,000, γ = 1.5: extra memory over X's",
        seeds.of("proved", "estimator", "peak_bytes"),
        size,
    )


def _growth(seeds: Seeds) -> Iterator[dict[str, Any]]:
    span = "from n = 100,000 to 1,000,000"
    yield ratio_row(f"solve, {span}: time", seeds.ours("million"), seeds.ours("large"))
    for name, solver, column, noun in (
        ("solve", "simplex", "seconds", "time to convergence"),
        ("solve", "simplex", "peak_bytes", "memory"),
        ("fit", "estimator", "seconds", "time"),
        ("fit", "estimator", "peak_bytes", "memory"),
    ):
        yield ratio_row(
            f"{name}, {span}: {noun}",
            seeds.of("million", solver, column),
            seeds.of("large", solver, column),
        )


def _iterations(seeds: Seeds) -> Iterator[dict[str, Any]]:
    for n in (500, 10_000, 100_000):
        name = f"solve, n = {n:,}, γ = 1.2: iterations"
        yield ratio_row(name, seeds.of("iterations", "simplex", "n_iter", n_samples=n), 1.0)
        yield ratio_row(f"{name}, from init=random", seeds.of("iterations", "simplex_random", "n_iter", n_samples=n))
    errors = seeds.of("cytof", "simplex", "misclustering")
    yield ratio_row(
        "solve, CyTOF: percent mis-clustered",
        100 * errors,
        1.0,
        f"{(errors <= 0.025).sum()} of {len(errors)} starts",
    )
