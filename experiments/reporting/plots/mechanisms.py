"""This panel of `+exp=ablation` shows what it costs to switch off each mechanism of the search."""

from matplotlib.axes import Axes

from experiments.reporting.plots.comparisons import Where
from experiments.reporting.summaries.estimator import WHOLE, against_whole
from experiments.storing.tables import Run, select


def cost_without(ax: Axes, run: Run, where: Where) -> str:
    trials = select(against_whole(run.trials), where)
    groups = list(trials[trials["without"] != WHOLE].groupby("without", sort=False)["change"])
    for place, (_, changes) in enumerate(groups):
        ax.plot(100 * changes, [place] * len(changes), "o", color="#0072B2", alpha=0.5)
        ax.plot(100 * changes.mean(), place, "D", color="white", markeredgecolor="black")
    ax.set_yticks(range(len(groups)), [f"without {name}".replace("_", " ") for name, _ in groups])
    ax.set(xlabel="Cost above that of the whole search (%)", ylim=(max(len(groups), 1) - 0.5, -0.5))
    ax.axvline(0, color="#666666", linewidth=0.8)
    return "Dot: one draw and seed; diamond: their mean."
