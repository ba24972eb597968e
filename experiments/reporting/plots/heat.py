"""Draws heat maps of an outcome against two settings."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.ticker import PercentFormatter

from experiments.reporting.plots.comparisons import Where
from experiments.reporting.plots.style import caption, look, quantity_of
from experiments.reporting.problems import problems, with_unreached
from experiments.storing.tables import Run, select

_MOST_ROWS = 12  # Of panels. A taller figure cannot be read.
_MOST_LABELLED = 8  # Cells along a side. With more, their numbers would run into each other.


def heat_map(ax: Axes, run: Run, where: Where, *, x: str, y: str, value: str, mean: bool = False) -> str:
    """Draw the median of `value`, or its mean, for each pair of settings. `where` should keep one method."""
    trials, quantity = select(run.trials, where), quantity_of(value, run)
    ax.set(xlabel=quantity_of(x, run).label, ylabel=quantity_of(y, run).label)
    if not {x, y, value} <= set(trials) or (trials := trials.dropna(subset=[x, y, value])).empty:
        return ""
    table = trials.groupby([y, x], sort=False)[value].agg("mean" if mean else "median").unstack(sort=False)
    table = table.reindex(index=_in_order(trials[y]), columns=_in_order(trials[x]))
    cells = table.to_numpy(float)
    is_wide = quantity.scale == "log" and 0 < 10 * np.nanmin(cells) < np.nanmax(cells)
    image = ax.imshow(cells, origin="lower", aspect="auto", cmap="cividis", norm=LogNorm() if is_wide else Normalize())
    ax.set_xticks(range(cells.shape[1]), map(_tick, table.columns), rotation=90 * (cells.shape[1] > _MOST_LABELLED))
    ax.set_yticks(range(cells.shape[0]), map(_tick, table.index))
    ax.grid(False)
    ax.figure.colorbar(image, ax=ax, label=quantity.label, format=PercentFormatter(1.0) if quantity.percent else None)
    for row, column in np.argwhere(np.isfinite(cells)) if max(cells.shape) <= _MOST_LABELLED else ():
        cell = cells[row, column]
        text = f"{100 * cell:.3g}%" if quantity.percent else f"{cell:.3g}"
        colour = "black" if np.asarray(image.norm(cell)) > 0.6 else "white"
        ax.text(column, row, text, ha="center", va="center", fontsize=7.5, color=colour)
    return f"Cell: the {'mean' if mean else 'median'} over trials."


def sweep_layout(run: Run) -> dict[str, Any] | None:
    """Lay out a row for each problem and method that the first two swept keys both reach, if there is one."""
    keys = [key for key in run.swept_settings if run.trials[key].nunique() > 1][:2]
    if len(keys) < 2:
        return None
    outcomes = ["misclustering"] * bool(run.trials["misclustering"].notna().any()) + ["cost", "seconds"]
    rows = []
    for where in problems(run, along=keys):
        named = [caption(key, where[key], run) for key in where if key != "part" or run.trials["part"].nunique() > 1]
        where = with_unreached(run, where)
        for solver in select(run.trials, where).dropna(subset=keys)["solver"].unique():
            title = "\n".join(filter(None, [look(solver, run).label, ", ".join(named)]))
            panel = {"kind": "heat_map", "x": keys[0], "y": keys[1], "where": where | {"solver": solver}}
            rows.append([panel | {"value": outcome, "title": title} for outcome in outcomes])
    note = f"The first {_MOST_ROWS} of {len(rows)} rows are drawn." * (len(rows) > _MOST_ROWS)
    panels = [panel for row in rows[:_MOST_ROWS] for panel in row]
    return {"columns": len(outcomes), "panels": panels, "note": note, "spans_the_sweep": True} if rows else None


def _in_order(values: Any) -> list[Any]:
    """Sort numbers, and leave other settings in the order of the command."""
    distinct = values.unique().tolist()
    return sorted(distinct) if all(isinstance(value, int | float) for value in distinct) else distinct


def _tick(value: Any) -> str:
    return f"{value:,g}" if isinstance(value, int | float) else str(value)
