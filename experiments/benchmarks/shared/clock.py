"""`speed` and `solver_speed` stop the clock of every method of the relaxation by one rule, and report ratios."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from experiments.toolkit import FEASIBLE, Run, Where, curve, select, significant, with_columns

_CLOSE = 1e-4


def clocks(run: Run) -> pd.DataFrame:
    """Add to the trials the `clock`: the first time at which an iterate is feasible and within 1e-4 of the best.

    The best is the largest final, feasible ‖XᵀU‖² of any solver on that draw at that rank; the SDP has no rank,
    and its best is that of its tightest tolerance. `reached` is false where the rule is never met.
    """
    trials = with_columns(run.trials, "explained", "infeasibility", "rank")
    is_sdp = trials["solver"] == "sdp"
    final = trials["explained"].where(trials["infeasibility"] < FEASIBLE)
    if "solver.sdp.tol" in trials:
        final = final.where(~is_sdp | (trials["solver.sdp.tol"] == trials["solver.sdp.tol"].min()))
    trials["best"] = final.groupby([trials["data_digest"], trials["rank"].mask(is_sdp, 0)]).transform("max")
    columns = ["trial", "seconds", "explained", "infeasibility"]
    iterates = pd.concat([run.tables["traces"].reindex(columns=columns), trials.loc[is_sdp, columns]])
    path = iterates.merge(trials[["trial", "best"]])
    met = path[(path["infeasibility"] < FEASIBLE) & ((path["explained"] / path["best"] - 1).abs() <= _CLOSE)]
    trials["clock"] = trials["trial"].map(met.groupby("trial")["seconds"].min()).astype(float)
    trials["reached"] = trials["clock"].notna()
    return trials


class Seeds:
    """Gives a column of the trials as a series with one number for each seed."""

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
        missed = {solver: self.of(part, solver, "clock").isna() for part, solver in runs}
        return "; ".join(f"{name} never met the rule in {m.sum()} of {len(m)}" for name, m in missed.items() if m.any())


class Ratio(NamedTuple):
    measure: str
    top: pd.Series  # A number for each seed.
    bottom: Any = 1.0
    note: str = ""


def ratio_table(*ratios: Ratio) -> pd.DataFrame:
    """Give each ratio of two medians with its range over seeds. One for which no seed has both is left out."""
    rows = []
    for measure, top, bottom, note in ratios:
        if len(each := (top / bottom).dropna()):
            medians = top.median(), np.median(bottom)
            rows.append((measure, medians[0] / medians[1], each.min(), each.max(), *medians, note))
    columns = ["measure", "value", "lowest", "highest", "numerator", "denominator", "note"]
    return significant(pd.DataFrame(rows, columns=columns), 6)


def time_to_rule(ax: Axes, run: Run, where: Where) -> str:
    """Plot the clock against n. A method that ran at several tolerances counts with its fastest."""
    trials = select(clocks(run), where).sort_values("clock", kind="stable")
    fastest = trials.drop_duplicates(["solver", "data_digest", "seed"]).sort_index()
    key = curve(ax, replace(run, tables={"trials": fastest}), None, x="n_samples", y="clock")
    if n_left_out := (~fastest["reached"]).sum():
        key += f" Trials that never came that near are left out: {n_left_out}."
    return key
