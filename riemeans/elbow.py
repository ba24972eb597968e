"""The elbow plot compares the fits for a range of K."""

import math
from typing import TYPE_CHECKING

import matplotlib
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator

from riemeans.style import PALETTE, RC

if TYPE_CHECKING:
    from core import KChoice

_EVIDENCE = {"cost_ratio": "Cost ratio (low is good)", "stability": "Stability", "silhouette": "Mean silhouette"}


def plot_elbow(choice: "KChoice", figure: Figure | SubFigure | None = None) -> Figure | SubFigure:
    """Plot the cost and the evidence for each K that `choose_k` compared.

    The upper panel shows the cost and its lower bound, with the band between them in which the optimal cost lies. The
    lower panel shows the cost ratio, the stability and the mean silhouette. A dotted line marks the suggested K.

    Parameters
    ----------
    choice : KChoice
        This is the result of `choose_k`.
    figure : matplotlib Figure or SubFigure, optional
        The panels are drawn in this figure. By default a new one is created.

    Returns
    -------
    matplotlib Figure or SubFigure
        This is the figure that holds the two panels.
    """
    table = choice.table
    counts, costs, bounds = table["n_clusters"], table["cost"], table["lower_bound"]
    with matplotlib.rc_context(RC):
        figure = figure or Figure(figsize=(7, 4.8), layout="constrained")
        upper, lower = figure.subplots(2, sharex=True)
        upper.plot(counts, costs, "o-", color=PALETTE[0], label="Cost found")
        upper.plot(counts, bounds, "--", color=PALETTE[0], linewidth=1, label="Proved lower bound")
        upper.fill_between(counts, bounds, costs, color=PALETTE[0], alpha=0.2, lw=0, label="The optimum lies here")
        for (column, label), colour, marker in zip(_EVIDENCE.items(), PALETTE[2:], "s^o", strict=False):
            if not all(map(math.isnan, table[column])):
                lower.plot(counts, table[column], marker=marker, color=colour, label=label)
        if lower.lines:
            lower.legend(loc="upper center", bbox_to_anchor=(0.5, -0.25), ncols=2)
        verdict = "Suggested K" if choice.stands_out else "Least bad K"
        for ax in (upper, lower):
            ax.axvline(choice.n_clusters, color=PALETTE[1], linestyle=":", label=verdict)
        upper.set(ylabel="Cost", ylim=(0, None))
        upper.legend()
        lower.set(xlabel="Number of clusters, K", ylabel="Evidence")
        lower.xaxis.set_major_locator(MaxNLocator(15, integer=True))
    return figure
