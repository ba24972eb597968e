"""The panels of `+exp=speed`."""

import pandas as pd
from matplotlib.axes import Axes

from experiments.reporting.plots.comparisons import Where, by_method, curve
from experiments.reporting.plots.style import dress
from experiments.reporting.summaries.speed import clocks
from experiments.storing.tables import Run, select


def time_to_rule(ax: Axes, run: Run, where: Where) -> str:
    """Against n. A method that ran at several tolerances counts with the fastest that meets the rule."""
    trials = select(clocks(run), where).sort_values("clock", kind="stable")
    fastest = trials.drop_duplicates(["solver", "data_digest", "seed"]).sort_index()
    key = curve(ax, Run({"trials": fastest}, run.config, run.provenance), None, x="n_samples", y="clock")
    if n_left_out := (~fastest["reached"]).sum():
        key += f" Trials that never came that near are left out: {n_left_out}."
    return key


def times_by_problem(ax: Axes, run: Run, where: Where) -> str:
    """Problems of different kinds, in the order of their size nd."""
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


def ratios(ax: Axes, run: Run, where: Where) -> str:
    """The rows of summary.csv."""
    table = (
        run.tables.get("summary", pd.DataFrame()).reindex(columns=["measure", "value", "lowest", "highest"]).dropna()
    )
    ax.hlines(range(len(table)), table["lowest"], table["highest"], color="#888888")
    ax.plot(table["value"], range(len(table)), "o", color="#000000")
    ax.set(xscale="log", xlabel="Value")
    ax.set_yticks(range(len(table)), table["measure"], fontsize=8)
    ax.invert_yaxis()
    return "Dot: a ratio of medians; bar: its range over seeds."
