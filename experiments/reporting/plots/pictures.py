"""This panel shows the rows themselves."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from experiments.reporting.plots.comparisons import Where
from experiments.reporting.plots.style import look
from experiments.storing.tables import Run, select
from riemeans.style import COMPONENT_AXES, PALETTE


def points(
    ax: Axes, run: Run, where: Where, *, colour: str, axes: Sequence[str] = COMPONENT_AXES, apart: bool = False
) -> str:
    """Plot the rows of one trial, coloured by "class" or by "cluster". `apart` takes the plane of `points_apart`."""
    rows = select(run.joined("points"), where)
    x, y = ("x_apart", "y_apart") if apart else ("x", "y")
    ax.set(xlabel=axes[0], ylabel=axes[1])
    if rows.empty or colour not in rows or x not in rows:
        return ""
    rows = rows[rows["trial"] == rows["trial"].iloc[0]]
    ax.scatter(rows[x], rows[y], s=7, c=[PALETTE[int(k) % len(PALETTE)] for k in rows[colour]], linewidths=0)
    ax.set_aspect("equal", adjustable="datalim")
    if colour == "class":
        return "Scatter plot: the rows of one draw, coloured by their true class."
    if pd.notna(error := rows["misclustering"].iloc[0]):
        backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.9, "pad": 1}
        ax.text(0.97, 0.03, f"error on this draw: {error:.1%}", transform=ax.transAxes, ha="right", bbox=backing)
    return f"Scatter plot: the rows of one draw, coloured by the clusters of {look(rows['solver'].iloc[0], run).label}."
