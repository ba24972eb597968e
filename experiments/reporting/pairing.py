"""Compares solvers draw by draw, and at equal accuracy."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import binom

from experiments.reporting.problems import problems, with_unreached
from experiments.reporting.summarising import with_columns
from experiments.running.yardstick import TOLERANCES
from experiments.storing.tables import Run, has_result, select

_TAIL = 0.025  # On each side of a 95% interval.


def by_draw(run: Run, where: dict[str, Any] | None, column: str) -> pd.DataFrame:
    """Return a column as a table with a row for each draw and start, and a column for each solver that has it.

    A trial without a result has met no tolerance, so its time to one is infinite.
    """
    trials = with_columns(select(run.trials, where), column).dropna(subset=column)
    if column in TOLERANCES:
        planned = select(run.tables["trials"], (where or {}) | {"solver": trials["solver"].unique().tolist()})
        trials = pd.concat([trials, planned[~has_result(planned)].assign(**{column: np.inf})])
    groups = trials.groupby(["data_digest", "n_clusters", "seed", "solver"], dropna=False)
    return groups[column].median().unstack()[trials["solver"].unique()]


def paired(differences: pd.Series) -> tuple[float, float, float]:
    """Return the median of paired differences or ratios, and the ends of its 95% interval, which needs six draws.

    The interval is that of the sign test, which rests on ranks alone, and so allows for infinite times. A draw on which
    both solvers took for ever is NaN, and is left out.
    """
    ordered = differences.dropna().sort_values()
    rank = int(binom.ppf(_TAIL, len(ordered), 0.5)) if len(ordered) else 0
    low, high = (ordered.iloc[rank - 1], ordered.iloc[-rank]) if rank else (np.nan, np.nan)
    return ordered.median(), low, high


def accuracy_tables(run: Run) -> dict[str, pd.DataFrame]:
    """Return, by heading, a table for each part in which several solvers have a gap to the SDP."""
    trials, tables = with_columns(run.trials, *TOLERANCES).dropna(subset=list(TOLERANCES)), {}
    for part, own in trials.groupby("part", sort=False):
        if own["solver"].nunique() > 1:
            rows = [row for where in problems(run) if where["part"] == part for row in _accuracy_rows(run, where)]
            heading = f"part {part}: medians at equal accuracy, with the draws that get there"
            tables[heading] = pd.DataFrame(rows).drop(columns="part").dropna(axis=1, how="all")
    return tables


def _accuracy_rows(run: Run, problem: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Describe each solver on one problem, beside the leader at the finest tolerance that any mostly meets."""
    where = with_unreached(run, problem)
    times = {name: by_draw(run, where, name) for name in TOLERANCES}
    met = [name for name in times if np.isfinite(times[name].median().min())]
    for solver, trials in select(run.trials, where).dropna(subset=list(TOLERANCES)).groupby("solver", sort=False):
        row = problem | {"solver": solver} | trials[["sdp_gap", "infeasibility"]].median().to_dict()
        row |= {name: _time_in_words(table[solver].dropna()) for name, table in times.items()}
        if met:
            table = times[met[-1]]
            leader = table.median().idxmin()
            words = "leads" if solver == leader else _ratio_in_words(table[solver] / table[leader])
            row["time_over_leader"] = f"{words} at {met[-1].rpartition('_')[2]}"
        n_loose = len(select(trials, {"sdp_converged": 0}))
        yield row | {"bound": f"may be loose in {n_loose}" if n_loose else None}


def _time_in_words(seconds: pd.Series) -> str:
    median = f"{seconds.median():.3g}" if np.isfinite(seconds.median()) else "never"
    return f"{median} ({np.isfinite(seconds).sum()} of {len(seconds)})"


def _ratio_in_words(ratios: pd.Series) -> str:
    median, low, high = paired(ratios)
    if not np.isfinite(median):
        return "never"
    return f"{median:.3g}×" + f" ({low:.3g} to {high:.3g})" * (not np.isnan(low))
