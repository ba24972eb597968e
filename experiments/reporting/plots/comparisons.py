"""These panels compare methods. Each draws the rows of `run` that match `where`, and returns what its marks mean."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter, NullLocator, ScalarFormatter

from experiments.reporting.arrival import arrivals as arrival_of_each
from experiments.reporting.growth import exponent
from experiments.reporting.plots.style import Drawn, Look, dress, layout_of, look, quantity_of
from experiments.storing.tables import BROKEN, CAPPED, Run, select

Where = dict[str, Any] | None

_BAND = (0.1, 0.9)
_MEDIAN_AND_BAND = "Line: the median over trials; band: 10% to 90% of them."
_BOX = "Box: the quartiles and the median, with whiskers of up to 1.5 boxes; diamond: the mean; dot: a trial."
_GREY = "#666666"


def by_method(run: Run, frame: pd.DataFrame, column: str) -> list[tuple[Look, pd.DataFrame]]:
    """Return each solver's look with its rows that have a value in `column`. The figure names a solver with none."""
    rows = frame.dropna(subset=column) if column in frame else frame.iloc[:0]
    if isinstance(run, Drawn):
        run.offered.update(frame["solver"])
        run.shown.update(rows["solver"])
    return [(look(str(solver), run), own) for solver, own in rows.groupby("solver", sort=False)]


def spread(ax: Axes, run: Run, where: Where, *, y: str, most: float | None = None) -> str:
    """Draw a box plot for each method, with every trial as a dot.

    The axis ends at `most`, and any trials beyond it are counted there.
    """
    dress(ax, "x", y, run)
    trials = _without_repeats(select(run.trials, where))
    if most is not None and not (y in trials and trials[y].min() < most < trials[y].max()):
        most = None
    labels = []
    for place, (style, rows) in enumerate(by_method(run, trials, y)):
        line = {"color": style.colour}
        mean = {"marker": "D", "markersize": 3.5, "markerfacecolor": "white", "markeredgecolor": "black", "zorder": 4}
        ax.boxplot(
            rows[y], positions=[place], widths=0.7, orientation="horizontal", showfliers=False, manage_ticks=False,
            boxprops=line, whiskerprops=line, capprops=line, medianprops=line | {"linewidth": 2.5},
            showmeans=True, meanprops=mean,
        )  # fmt: skip
        heights = place + np.random.default_rng(0).uniform(-0.25, 0.25, len(rows))
        capped, broken = (rows["status"].isin(statuses).to_numpy() for statuses in (CAPPED, BROKEN))
        usual = ~(capped | broken)
        ax.scatter(rows[y][usual], heights[usual], s=7, color=style.colour, alpha=0.5, linewidths=0)
        ax.scatter(rows[y][capped], heights[capped], s=14, color=style.colour, marker="x", linewidths=0.7)
        ax.scatter(rows[y][broken], heights[broken], s=12, c="none", edgecolors=style.colour, marker="s", lw=0.6)
        if most is not None and len(beyond := rows[y][rows[y] > most]):
            largest = format(beyond.max(), ".0%" if quantity_of(y, run).percent else ".3g")
            text = f"{len(beyond)} beyond, up to {largest} →"
            ax.text(most, place, text, ha="right", va="center", fontsize=7.5, color=style.colour)
        labels.append(style.label.replace(" (PCA", "\n(PCA").replace(" (random", "\n(random"))
    ax.set_yticks(range(len(labels)), labels, fontsize=8)
    ax.set_ylim(max(len(labels), 1) - 0.4, -0.6)
    ax.grid(False, axis="y")
    is_wide = ax.dataLim.x0 < 0.03 and ax.dataLim.x1 > 0.1  # Most errors are small and a few are large.
    if y == "misclustering" and is_wide and most is None:
        ax.set_xscale("symlog", linthresh=0.01, linscale=0.5)
        ax.set_xticks([0, 0.01, 0.03, 0.1, 0.3, 1], ["0", "1%", "3%", "10%", "30%", "100%"])
        ax.xaxis.set_minor_locator(NullLocator())
        ax.set_xlim(0.7 * ax.dataLim.x0 - 0.001, 1.2 * max(ax.dataLim.x1, 0.02))
    elif ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    if most is not None:
        ax.set_xlim(ax.dataLim.x0 - 0.03 * (most - ax.dataLim.x0), most)
    crosses = " Cross: a trial that a limit stopped." * bool(trials["status"].isin(CAPPED).any())
    squares = " Hollow square: an infeasible or degenerate end." * bool(trials["status"].isin(BROKEN).any())
    return _BOX + crosses + squares


def _without_repeats(trials: pd.DataFrame) -> pd.DataFrame:
    """Drop the trials that repeat those of an earlier part.

    A user's solver runs in every part, and two parts may pose the same problem.
    """
    same = trials.groupby(["solver", "seed", "data_digest", "n_clusters", "cost"])
    return trials[(trials["part"] == same["part"].transform("first")) | trials["cost"].isna()]


def trace(
    ax: Axes,
    run: Run,
    where: Where,
    *,
    y: str,
    x: str = "iteration",
    each: bool = False,
    arrivals: bool = False,
    ends: bool = False,
    until: float | None = None,
    last: int | None = None,
) -> str:
    """Draw the path of `each` run, or else the median with a band, in which a finished run keeps its last value.

    `arrivals` marks where the median run reaches its final accuracy, and `ends` where it stops. With `until`, the x
    axis is linear, and reaches so many times as far as the last of those marks. With `last`, it shows only so
    many last iterations of each run, counted from its end.
    """
    dress(ax, "x", x, run)
    dress(ax, "y", y, run)
    traces = select(run.joined("traces"), where)
    if last is not None and len(traces):
        from_end = traces["iteration"] - traces.groupby("trial")["iteration"].transform("max")
        traces, x = traces.assign(from_end=from_end)[from_end >= -last], "from_end"
        dress(ax, "x", x, run)
    for index, (style, rows) in enumerate(by_method(run, traces, y)):
        paths = [path for _, path in rows.groupby("trial", sort=False)]
        layer = 3 if style.on_top else 2
        if arrivals and "misclustering" in rows:
            above: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "clip_on": False}
            ax.plot(
                arrival_of_each(rows, x).median(), 1.01 + 0.015 * index, "v", color=style.colour, markersize=6, **above
            )
        if each:
            opacity = max(0.25, len(paths) ** -0.3)
            for path in paths:
                ax.plot(path[x], path[y], color=style.colour, alpha=opacity, linewidth=0.9, zorder=layer)
            ax.plot([], [], color=style.colour, label=style.label)
            continue
        grid = np.unique(rows[x])
        if ends:
            end = np.median([path[[x, y]].iloc[-1] for path in paths], axis=0)
            ax.plot(*end, style.marker, color=style.colour, markersize=6, markeredgecolor="white", zorder=4)
        values = [path[y].to_numpy()[np.maximum(np.searchsorted(path[x], grid, "right") - 1, 0)] for path in paths]
        ax.plot(grid, np.median(values, axis=0), color=style.colour, label=style.label, zorder=layer)
        ax.fill_between(grid, *np.quantile(values, _BAND, axis=0), color=style.colour, alpha=0.18, linewidth=0)
    if x == "iteration":
        ax.set_xlim(left=0)
    trials = select(run.trials, where)
    untraced = trials[~trials["solver"].isin(traces["solver"])]
    levels = _levels(ax, run, untraced, y, mean=False)
    for style, rows in by_method(run, untraced, y) if x == "seconds" else ():
        ax.plot(rows[x].median(), rows[y].median(), "o", color=style.colour, markersize=6, zorder=4, clip_on=False)
    levels += " Dot on a dashed level: that method's median time." * bool(levels and x == "seconds")
    if until is not None and len(traces) and "misclustering" in traces:
        ax.set_xscale("linear")
        marks = traces.groupby("trial")[x].max() if ends else arrival_of_each(traces, x)
        ax.set_xlim(0, until * marks.groupby(traces.groupby("trial")["solver"].first()).median().max() or None)
    if arrivals:
        ax.set_title(ax.get_title(), pad=20)
    triangles = " Triangle above a panel: where the median trial reaches its final accuracy." * arrivals
    triangles += " Mark on a line: where the median trial converges." * ends
    return ("Thin line: one trial." if each else _MEDIAN_AND_BAND) + levels + triangles


def _levels(ax: Axes, run: Run, trials: pd.DataFrame, y: str, mean: bool) -> str:
    """Draw a dashed horizontal line for each method that has no place on the x axis, and return what it means."""
    methods = by_method(run, trials, y)
    for index, (style, rows) in enumerate(methods):
        level = rows[y].mean() if mean else rows[y].median()
        ax.axhline(level, color=style.colour, linestyle=(3 * index, (3, 4)), linewidth=1.3, label=style.label)
    return f" Dashed level: the {'mean' if mean else 'median'} of a method's final results." if methods else ""


def curve(
    ax: Axes,
    run: Run,
    where: Where,
    *,
    x: str,
    y: str,
    mean: bool = False,
    fit: bool | list[float] = False,
    slope: float | None = None,
    mark: dict[Any, str] | None = None,
) -> str:
    """Plot the median with a band, or the mean with its standard error, against a setting.

    `fit` adds each method's exponent, over all sizes or from one size to another. `slope` adds a power law to compare
    with, and `mark` named vertical lines.
    """
    trials = select(run.trials, where)
    dress(ax, "x", x, run)
    dress(ax, "y", y, run)
    if x not in trials:
        return ""
    placed = trials.dropna(subset=x)
    if not pd.api.types.is_numeric_dtype(placed[x]):
        placed = placed.assign(**{x: placed[x].astype(str)})
        ax.set_xscale("linear")
    of_means = f"{quantity_of(y, run).label}: the line is the mean over trials, and the band its standard error."
    key = of_means if mean else _MEDIAN_AND_BAND
    for index, (style, rows) in enumerate(by_method(run, placed, y)):
        groups = rows.groupby(x)[y]
        middle = groups.mean() if mean else groups.median()
        band = (middle - groups.sem(), middle + groups.sem()) if mean else [groups.quantile(share) for share in _BAND]
        # Methods often tie; smaller marks lie on larger ones. A lone mark has no line to be found by.
        size = 3.5 if style.on_top else max(8.2 - 1.2 * index, 4.5) if len(middle) > 1 else 8
        size = 3.5 if layout_of(run).get("is_papers") else size
        looks: dict[str, Any] = {"marker": style.marker, "color": style.colour, "label": style.label}
        looks["zorder"] = 3 if style.on_top else 2
        ax.plot(middle.index, middle, markersize=size, linewidth=size / 3.2, **looks)
        ax.fill_between(middle.index, *band, color=style.colour, alpha=0.18, linewidth=0)
        fitted = middle.loc[fit[0] : fit[1]] if isinstance(fit, list) else middle
        if fit and len(fitted) > 1:
            note, place = f"slope {exponent(fitted.index, fitted):.2f}", (4, -11 * index)
            ax.annotate(note, (0, 1), place, "axes fraction", "offset points", color=style.colour, va="top")
        if slope is not None and len(fitted) > 1 and index == 0:
            _power_law(ax, middle.index.to_numpy(float), fitted, slope)
            key += f" Dashed: slope {slope:g}{', as the paper states' * bool(run.config['exp'].get('paper'))}."
    if fit:
        symbol = quantity_of(x, run).symbol or "x"
        key += (
            f" Slopes are fitted {f'from {symbol} = {fit[0]:,} to {fit[1]:,}' if isinstance(fit, list) else 'to all'}."
        )
        ax.set_xscale("log")
        sizes = np.sort(placed[x].unique())
        if x != "n_samples" or (len(sizes) and sizes[-1] < 10 * sizes[0]):  # Less than a decade has too few ticks.
            ax.set_xticks(sizes[:: 1 + len(sizes) // 7])
            ax.xaxis.set_major_formatter(ScalarFormatter())
            ax.xaxis.set_minor_formatter(NullFormatter())
    elif pd.api.types.is_numeric_dtype(placed[x]) and (placed[x] % 1 == 0).all() and ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    for place, name in (mark or {}).items():
        ax.axvline(float(place), color=_GREY, linestyle=":", label=name.capitalize())
    return key + _levels(ax, run, trials[trials[x].isna()], y, mean)


def _power_law(ax: Axes, sizes: np.ndarray, fitted: pd.Series, slope: float) -> None:
    """Draw a power law through the geometric mean of the points that the measured slope is fitted to."""
    level = np.exp(np.mean(np.log(fitted.to_numpy(float)) - slope * np.log(fitted.index.to_numpy(float))))
    ax.plot(sizes, level * sizes**slope, color=_GREY, linestyle="--", linewidth=1)


def stages(
    ax: Axes, run: Run, where: Where, *, y: str, solver: str, xlabel: str, ticks: list[str] | None = None
) -> str:
    """Plot one method's result at the end of each of its stages, against the final results of the others."""
    dress(ax, "y", y, run)
    traces = select(run.joined("traces"), where)
    for style, rows in by_method(run, traces[traces["solver"] == solver], y):
        groups = rows.groupby(["trial", "stage"]).tail(1).groupby("stage")[y]
        means = groups.mean()
        ax.plot(means, marker=style.marker, color=style.colour, label=style.label)
        ax.plot(groups.median(), color=style.colour, linestyle=":")
        band = (groups.quantile(share) for share in _BAND)
        ax.fill_between(means.index, *band, color=style.colour, alpha=0.18, linewidth=0)
        last = format(means.iloc[-1], ".1%" if quantity_of(y, run).percent else ".2g")
        ax.annotate(last, (means.index[-1], means.iloc[-1]), (3, 7), textcoords="offset points", ha="right")
    trials = select(run.trials, where)
    levels = _levels(ax, run, trials[trials["solver"] != solver], y, mean=True)
    ax.set_xlabel(xlabel)
    if ticks:
        ax.set_xticks(range(len(ticks)), ticks)
    return "Solid line: the mean over trials; dotted: the median; band: 10% to 90% of them." + levels
