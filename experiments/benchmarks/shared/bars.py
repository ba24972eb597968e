"""These panels and their parts draw a horizontal bar for each named case."""

import textwrap
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from experiments.toolkit import Run, Where, by_method, select, with_columns

_COLOUR, _GREY = "#0072B2", "#666666"
_LABEL_LETTERS = 44  # A longer label would leave its panel no room.
_ROW_HEIGHT = 0.75  # The bars of one row take this share of the distance to the next.
_BARS = "Bar: the median over trials; dot: a trial."


def values(
    ax: Axes,
    run: Run,
    where: Where,
    *,
    x: str | dict[str, str],
    label: str,
    by: str = "case",
    mark: float | None = None,
) -> str:
    """Draw a bar of the column `x` for each value of `by`, or a bar for each of several columns with its name."""
    trials = select(run.trials, where)
    if isinstance(x, dict):
        bars = {name: trials[column].dropna() for column, name in x.items() if column in trials}
    else:
        bars = dict(list(trials.reindex(columns=[by, x]).dropna().groupby(by, sort=False)[x]))
    for place, measured in enumerate(bars.values()):
        _bar(ax, place, measured, _ROW_HEIGHT, _COLOUR)
    if mark is not None:
        ax.axvline(mark, color=_GREY, linewidth=0.8)
    name_rows(ax, bars, label)
    return _BARS


def values_by_method(ax: Axes, run: Run, where: Where, *, x: str, label: str) -> str:
    """Draw a group of bars for each case, with a bar for each method."""
    trials = with_columns(select(run.trials, where), "case")
    cases, methods = trials["case"].dropna().unique().tolist(), by_method(run, trials, x)
    for index, (style, rows) in enumerate(methods):
        height = _ROW_HEIGHT / len(methods)
        for case, measured in rows.groupby("case", sort=False)[x]:
            place = cases.index(case) + (index + 0.5) * height - _ROW_HEIGHT / 2
            _bar(ax, place, measured, height, style.colour, style.label)
    name_rows(ax, cases, label)
    return _BARS


def _bar(ax: Axes, place: float, measured: Iterable[float], height: float, colour: str, label: str = "") -> None:
    trials = list(measured)
    ax.barh(place, np.median(trials), height, color=colour, alpha=0.7, label=label)
    ax.plot(trials, [place] * len(trials), "o", color="black", markersize=2.5)


def count_bars(ax: Axes, counts: dict[str, int], total: int, label: str) -> None:
    """Draw a bar with its number for each count out of a total."""
    ax.bar_label(ax.barh(range(len(counts)), list(counts.values()), _ROW_HEIGHT, color=_COLOUR, alpha=0.7), padding=3)
    ax.set_xlim(0, 1.1 * total)  # The margin holds the number beside a full bar.
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    name_rows(ax, counts, label)


def name_rows(ax: Axes, names: Iterable[object], label: str) -> None:
    """Name the rows of a panel from the top down, and label its x axis."""
    labels = [textwrap.fill(str(name), _LABEL_LETTERS) for name in names]
    ax.set_yticks(range(len(labels)), labels)
    ax.set(xlabel=label, ylim=(max(len(labels), 1) - 0.5, -0.5))
    ax.grid(False, axis="y")
