"""These panels show the solutions of the paper's relaxation. The labels of its simplex form are worded here too."""

from itertools import combinations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from experiments.reporting.plots.comparisons import Where
from experiments.reporting.plots.style import look
from experiments.running.scoring import membership_distance
from experiments.storing.tables import Run, select

_SHOWN_ROWS = 25
_SMALLEST_SCALE = 1e-3  # Of distances, so that rounding error between equal solutions is not drawn as a pattern.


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


def simplex_marks(run: Run, solver: str) -> list[str]:
    """List the words for a simplex solver's label that say how it starts and whether it has the escape.

    A setting that a part or a sweep varies is left out, since the stored config holds only one of its values.
    """
    settings = run.config.get("solver", {}).get(solver, {})
    if settings.get("_target_") != "core.solve" or settings.get("method", "simplex") != "simplex":
        return []
    varied = set(run.provenance["swept"])
    for part in run.config["exp"]["parts"].values():
        varied |= {key for section in ("set", "grid") for key in (part or {}).get(section, {})}
    start = {"auto": "PCA start", "spectral": "PCA start", "random": "random start"}
    marks = {
        "init": start.get(str(settings.get("init", "auto")), "given start"),
        "escape": "no escape" if settings.get("escape", False) is False else "with escape",  # Null is on.
    }
    return [mark for key, mark in marks.items() if not varied & {key, f"solver.{solver}.{key}"}]
