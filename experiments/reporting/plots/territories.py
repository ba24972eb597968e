"""This panel shows a map cut into clusters."""

import numpy as np
from matplotlib.axes import Axes
from scipy.spatial.distance import cdist

from experiments.reporting.plots.comparisons import Where
from experiments.storing.tables import Run, select
from riemeans.style import PALETTE


def territories(ax: Axes, run: Run, where: Where) -> str:
    """Draw the rows of one trial. Each cluster takes the colour whose nearest use so far is the farthest away."""
    rows = select(run.joined("points"), where)
    ax.set(xticks=[], yticks=[], aspect="equal")
    ax.spines[:].set_visible(False)
    if rows.empty:
        return ""
    clusters = rows[rows["trial"] == rows["trial"].iloc[0]].groupby("cluster")
    centres = clusters[["x", "y"]].mean().to_numpy()
    nearest_use = np.full((len(PALETTE), len(centres)), np.inf)
    for place, ((_, own), distances) in enumerate(zip(clusters, cdist(centres, centres), strict=True)):
        colour = nearest_use[:, place].argmax()
        nearest_use[colour] = np.minimum(nearest_use[colour], distances)
        x, y = centres[place]
        ax.scatter(own["x"], own["y"], s=3, color=PALETTE[colour], linewidths=0, rasterized=True)
        ax.text(x, y, str(len(own)), ha="center", va="center", bbox={"color": "white", "alpha": 0.8, "pad": 1})
    return "Dot: a row, coloured by its cluster. Number: the rows of that cluster."
