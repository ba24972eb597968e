"""These panels show the data and the solutions themselves."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from experiments.reporting.plots.comparisons import Where
from experiments.reporting.plots.style import look
from experiments.running.scoring import membership_distance
from experiments.storing.tables import Run, select
from riemeans.style import COMPONENT_AXES, PALETTE

_SHOWN_ROWS = 25
_SMALLEST_SCALE = 1e-3  # Of distances, so that rounding error between equal solutions is not drawn as a pattern.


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


def _factors(run: Run, where: Where) -> tuple[list[np.ndarray], pd.DataFrame]:
    """Return the stored factor U of each trial, and a table with a row for each of those trials.

    Both are sorted by the smallest Hessian eigenvalue that is not zero by symmetry.
    """
    rows = select(run.joined("factors"), where)
    if rows.empty:
        return [], rows
    groups = rows.sort_values("min_proper_eigenvalue", kind="stable").groupby("trial", sort=False)
    return [group.filter(regex=r"^u\d+$").dropna(axis=1).to_numpy() for _, group in groups], groups.head(1)


def factor_rows(ax: Axes, run: Run, where: Where) -> str:
    """Draw the first rows of the factors of three solutions, side by side."""
    factors, trials = _factors(run, where)
    if not factors:
        return ""
    chosen, rank = (0, len(factors) // 2, len(factors) - 1), factors[0].shape[1]
    blocks = [np.pad(factors[index][:_SHOWN_ROWS], ((0, 0), (0, 1)), constant_values=np.nan) for index in chosen]
    image = ax.imshow(np.hstack(blocks)[:, :-1], aspect="auto", cmap="cividis", norm=LogNorm())
    ax.set_xticks(
        [(rank + 1) * place + (rank - 1) / 2 for place in range(3)],
        [f"start {trials['seed'].iloc[index]}" for index in chosen],
    )
    ax.set(xlabel="Columns of U", ylabel="Row", title=look(trials["solver"].iloc[0], run).label)
    ax.grid(False)
    ax.figure.colorbar(image, ax=ax, label="Entry of U")
    return "Entries of U: the first rows of three final factors."


def membership_distances(ax: Axes, run: Run, where: Where) -> str:
    """Draw the distance ‖Z − Z′‖ between each pair of solutions as a heat map."""
    factors, trials = _factors(run, where)
    if not factors:
        return ""
    distances = np.zeros((len(factors), len(factors)))
    for i, j in combinations(range(len(factors)), 2):
        distances[i, j] = distances[j, i] = membership_distance(factors[i], factors[j])
    image = ax.imshow(distances, aspect="auto", cmap="cividis", vmax=max(distances.max(), _SMALLEST_SCALE))
    ticks = np.unique(np.linspace(0, len(factors) - 1, 4).astype(int))
    ax.set_xticks(ticks, [f"{value:.0f}" for value in trials["min_proper_eigenvalue"].iloc[ticks]])
    ax.set(xlabel="Smallest nonzero Hessian eigenvalue", ylabel="Start, sorted by that eigenvalue")
    ax.set_title(look(trials["solver"].iloc[0], run).label)
    ax.grid(False)
    ax.figure.colorbar(image, ax=ax, label="‖Z − Z′‖")
    return "‖Z − Z′‖: the distance between the final UUᵀ of each pair of starts."
