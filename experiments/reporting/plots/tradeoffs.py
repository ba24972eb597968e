"""Panels that set what a method reaches against the time that it takes."""

import pandas as pd
from matplotlib.axes import Axes

from experiments.reporting.plots.comparisons import Where, by_method
from experiments.reporting.plots.style import dress
from experiments.storing.tables import Run, select

_PUBLISHED = "#666666"
_TIME_MARGIN = 3  # Keeps two powers of ten on the axis, so that no minor tick gets a label.


def gap_against_time(ax: Axes, run: Run, where: Where) -> str:
    dress(ax, "x", "seconds", run)
    dress(ax, "y", "gap", run)
    trials = select(run.trials, where)
    for style, rows in by_method(run, trials, "gap"):
        for is_priced, marker, bound in ((1, "o", "by prices"), (0, "x", "by another bound")):
            if len(own := rows[rows["by_prices"] == is_priced]):
                label = f"{style.label}, {bound}"
                ax.scatter(own["seconds"], own["gap"], s=18, marker=marker, color=style.colour, label=label)
    if "published_gap" in trials and trials["published_gap"].notna().any():
        label = "Column generation, as published from other machines"
        ax.scatter(
            trials["published_seconds"],
            trials["published_gap"],
            s=18,
            marker="s",
            facecolors="none",
            edgecolors=_PUBLISHED,
            label=label,
        )
    ax.set_ylim(-2e-6, 1)
    return "Mark: one trial."


def gap_with_effort(ax: Axes, run: Run, where: Where) -> str:
    dress(ax, "x", "seconds", run)
    dress(ax, "y", "gap", run)
    trials = select(run.trials, where)
    for style, rows in by_method(run, trials, "gap"):
        ax.plot(rows["seconds"], rows["gap"], marker=style.marker, color=style.colour, label=style.label)
    ax.set_xlim(trials["seconds"].min() / _TIME_MARGIN, trials["seconds"].max() * _TIME_MARGIN)
    return "A line joins the efforts of one bound."


def cost_against_time(ax: Axes, run: Run, where: Where) -> str:
    dress(ax, "x", "seconds", run)
    dress(ax, "y", "above_best", run)
    trials = select(run.trials, where)
    cases = trials[["dataset", "n_clusters"]].drop_duplicates().to_numpy()
    ax.set_title("; ".join(f"{name.replace('_', ' ')}, K = {count:,.0f}" for name, count in cases))
    trials = trials.assign(above_best=trials["cost"] / trials["cost"].min() - 1)
    medians = trials.groupby("solver")[["seconds", "above_best"]].median()
    for family in ("estimator", "kmeans"):
        is_member = medians.index.str.startswith(family) & (medians.index != "estimator")  # Its time includes a bound.
        line: pd.DataFrame = medians[is_member].sort_values("seconds")
        ax.plot(line["seconds"], line["above_best"], color="#bbbbbb", linewidth=1, zorder=1)
    for style, rows in by_method(run, trials, "cost"):
        ax.scatter(rows["seconds"], rows["above_best"], s=5, color=style.colour, alpha=0.4, linewidths=0)
        middle = rows[["seconds", "above_best"]].median()
        ax.plot(*middle, marker=style.marker, markersize=7, color=style.colour, linestyle="", label=style.label)
    if len(trials):
        ax.set_xlim(trials["seconds"].min() / _TIME_MARGIN, trials["seconds"].max() * _TIME_MARGIN)
    return "Large mark: the median over seeds; dot: one seed. A grey line joins the settings of one method."
