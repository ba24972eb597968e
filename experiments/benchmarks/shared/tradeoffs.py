"""These panels plot what a method reaches against the time that it takes."""

import pandas as pd
from matplotlib.axes import Axes

from experiments.toolkit import Look, Run, Where, by_method, dress, look, select, with_columns

TIME_MARGIN = 3
"""This factor keeps two powers of ten on an axis of time, so that no minor tick gets a label."""

_PUBLISHED = "#666666"
_ROOM_BELOW_ZERO = 0.1  # Of the axis's linear part, so that a mark at zero shows whole.
_OUR_CURVES = {
    "effort": Look("Ours, by effort", "#661100", "P"),
    "deadline": Look("Ours, under a deadline", "#E4002B", "o"),
}
_CURVES = _OUR_CURVES | {
    "faiss": Look("faiss", "#3FA9F5", "s"),
    "faiss_super": Look("faiss.SuperKmeans", "#B8860B", "D"),
    "superkmeans": Look("SuperKMeans", "#1B7F3B", "X"),
    "kmeans_constrained": Look("k-means-constrained", "#4F9DC4", "x"),
    "kmeans": Look("KMeans", "#000000", "x"),
}


def with_rivals(run: Run, trials: pd.DataFrame) -> pd.DataFrame:
    """Add a row for the rival of each race, with its time and its cost. Every row gets the `curve` that it lies on."""
    looks = {solver: look(solver, run) for solver in trials["solver"].unique()}
    trials = with_columns(trials, "rival_seconds", "rival_cost")
    trials["curve"] = trials["solver"].map({solver: own.curve or solver for solver, own in looks.items()})
    races = trials.dropna(subset="rival_seconds")
    names = races["solver"].map({solver: rival_of(run, solver) for solver in looks})
    curves = races["solver"].map({solver: own.family or rival_of(run, solver) for solver, own in looks.items()})
    theirs = {"seconds": races["rival_seconds"], "cost": races["rival_cost"], "won": float("nan")}
    rivals = races.assign(solver=names, curve=curves, **theirs)
    return pd.concat([trials, rivals], ignore_index=True) if len(races) else trials


def rival_of(run: Run, race: str) -> str:
    """Return the name of a race's rival."""
    return look(race, run).rival or f"rival in {race}"


def gap_against_time(ax: Axes, run: Run, where: Where) -> str:
    """Mark the gap of each trial, beside the published one where there is one."""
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
        seconds, gaps = trials["published_seconds"], trials["published_gap"]
        ax.scatter(seconds, gaps, s=18, marker="s", facecolors="none", edgecolors=_PUBLISHED, label=label)
    ax.set_ylim(-2e-6, 1)
    return "The mark of a gap is one trial."


def cost_against_time(ax: Axes, run: Run, where: Where) -> str:
    """Draw a curve through the settings of each method, and a mark for each of our calls under a deadline."""
    dress(ax, "x", "seconds", run)
    dress(ax, "y", "above_best", run)
    trials = with_rivals(run, select(run.trials, where)).dropna(subset="cost")
    if trials.empty:
        return ""
    cases = trials[["dataset", "n_clusters"]].drop_duplicates().to_numpy()
    ax.set_title("; ".join(f"{name.replace('_', ' ')}, K = {count:,.0f}" for name, count in cases))
    trials = trials.assign(above_best=trials["cost"] / trials["cost"].min() - 1)
    medians = trials.groupby(["solver", "curve"])[["seconds", "above_best"]].median().sort_values("seconds")
    medians["is_default"] = [look(solver, run).is_default for solver, _ in medians.index]
    for curve, own in medians.groupby("curve", sort=False):
        style, is_ours = _CURVES.get(str(curve)) or look(str(curve), run), curve in _OUR_CURVES
        seconds, excess, width = own["seconds"], own["above_best"], 1.6 if is_ours else 1.0
        ax.plot(seconds, excess, label=style.label, color=style.colour, marker=style.marker, linewidth=width, ms=4)
        ringed = own.loc[own["is_default"], ["seconds", "above_best"]].to_numpy().T
        ax.plot(*ringed, "o", markersize=10, markerfacecolor="none", markeredgecolor=style.colour)
    ax.set_xlim(medians["seconds"].min() / TIME_MARGIN, medians["seconds"].max() * TIME_MARGIN)
    ax.set_ylim(bottom=-_ROOM_BELOW_ZERO * getattr(ax.yaxis.get_transform(), "linthresh", 0))
    rings = " Ring: the method's defaults." if medians["is_default"].any() else ""
    return f"Mark: one setting, as the median over seeds of a single call.{rings}"
