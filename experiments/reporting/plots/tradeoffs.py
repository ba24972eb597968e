"""These panels plot what a method reaches against the time that it takes."""

from matplotlib.axes import Axes

from experiments.reporting.plots.comparisons import Where, by_method
from experiments.reporting.plots.style import Look, dress, look
from experiments.reporting.rivals import RACE, with_rivals
from experiments.storing.tables import Run, select

_PUBLISHED = "#666666"
_TIME_MARGIN = 3  # Keeps two powers of ten on the axis, so that no minor tick gets a label.
_ROOM_BELOW_ZERO = 0.1  # Of the axis's linear part, so that a mark at zero shows whole.
_CURVES = {  # By the start of their solvers' names. The first that fits counts.
    "estimator": Look("Ours, by effort", "#661100", "P"),
    RACE: Look("Ours, under a deadline", "#E4002B", "o"),
    "faiss": Look("faiss", "#3FA9F5", "s"),
    "superkmeans": Look("SuperKMeans", "#1B7F3B", "X"),
    "kmeans_constrained": Look("k-means-constrained", "#4F9DC4", "x"),
    "kmeans": Look("KMeans", "#000000", "x"),
}
_DEFAULTS = ["estimator", "faiss", "superkmeans", "kmeans1"]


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
    return "The mark of a gap is one trial."


def gap_with_effort(ax: Axes, run: Run, where: Where) -> str:
    dress(ax, "x", "seconds", run)
    dress(ax, "y", "gap", run)
    trials = select(run.trials, where)
    for style, rows in by_method(run, trials, "gap"):
        ax.plot(rows["seconds"], rows["gap"], marker=style.marker, color=style.colour, label=style.label)
    ax.set_xlim(trials["seconds"].min() / _TIME_MARGIN, trials["seconds"].max() * _TIME_MARGIN)
    return "A line joins the efforts of one bound."


def cost_against_time(ax: Axes, run: Run, where: Where) -> str:
    """Draw a curve through the settings of each method, and a mark for each of our calls under a deadline."""
    dress(ax, "x", "seconds", run)
    dress(ax, "y", "above_best", run)
    trials = with_rivals(select(run.trials, where)).dropna(subset="cost")
    if trials.empty:
        return ""
    cases = trials[["dataset", "n_clusters"]].drop_duplicates().to_numpy()
    ax.set_title("; ".join(f"{name.replace('_', ' ')}, K = {count:,.0f}" for name, count in cases))
    trials = trials.assign(above_best=trials["cost"] / trials["cost"].min() - 1)
    medians = trials.groupby("solver")[["seconds", "above_best"]].median().sort_values("seconds")
    for curve, own in medians.groupby(_curve_of, sort=False):
        style, is_ours = _CURVES.get(curve) or look(str(curve), run), curve in (RACE, "estimator")
        seconds, excess, width = own["seconds"], own["above_best"], 1.6 if is_ours else 1.0
        ax.plot(seconds, excess, label=style.label, color=style.colour, marker=style.marker, linewidth=width, ms=4)
        for default in own[own.index.isin(_DEFAULTS)].itertuples(index=False):
            ax.plot(*default, marker="o", markersize=10, markerfacecolor="none", markeredgecolor=style.colour)
    ax.set_xlim(medians["seconds"].min() / _TIME_MARGIN, medians["seconds"].max() * _TIME_MARGIN)
    ax.set_ylim(bottom=-_ROOM_BELOW_ZERO * getattr(ax.yaxis.get_transform(), "linthresh", 0))
    rings = " Ring: the method's defaults." if medians.index.isin(_DEFAULTS).any() else ""
    return f"Mark: one setting, as the median over seeds of a single call.{rings}"


def _curve_of(solver: str) -> str:
    return next((prefix for prefix in _CURVES if solver.startswith(prefix)), solver)
