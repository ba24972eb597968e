"""These panels and their parts give each named case a row, with a bar or with marks."""

import textwrap
from collections.abc import Iterable

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from experiments.toolkit import Run, Where, by_method, dress, select, with_columns

Columns = str | dict[str, str]

_COLOUR, _GREY = "#0072B2", "#666666"
_LABEL_LETTERS = 44  # A longer label would leave its panel no room.
_ROW_HEIGHT = 0.75  # The bars of one row take this share of the distance to the next.


def values(
    ax: Axes, run: Run, where: Where, *, x: Columns, label: str, by: str = "case", mark: float | None = None
) -> str:
    """Draw a bar of the column `x` for each value of `by`, or a bar for each of several columns with its name."""
    trials = select(run.trials, where)
    if isinstance(x, dict):
        bars = {name: trials[column].dropna() for column, name in x.items() if column in trials}
    else:
        bars = dict(list(trials.reindex(columns=[by, x]).dropna().groupby(by, sort=False)[x]))
    for place, measured in enumerate(bars.values()):
        ax.barh(place, measured.median(), _ROW_HEIGHT, color=_COLOUR, alpha=0.7)
        ax.plot(measured, [place] * len(measured), "o", color="black", markersize=2.5)
    if mark is not None:
        ax.axvline(mark, color=_GREY, linewidth=0.8)
    name_rows(ax, bars, label)
    return "Bar: the median over trials; dot: a trial."


def values_by_method(ax: Axes, run: Run, where: Where, *, x: str, label: str) -> str:
    """Mark each method's `x`, on an axis from zero, in a row for each value of the column `case`."""
    key = marks_by_case(ax, run, with_columns(select(run.trials, where), "case").dropna(subset="case"), x)
    ax.set_xscale("linear")
    ax.set(xlabel=label, xlim=(0, None))
    return key


def marks_by_case(ax: Axes, run: Run, trials: pd.DataFrame, x: str) -> str:
    """Mark each trial's `x`, and each method's median, in the row that the column `case` names."""
    dress(ax, "x", x, run)
    places, cases = pd.factorize(trials["case"])
    methods = by_method(run, trials.assign(place=places), x)
    for index, (style, rows) in enumerate(methods):
        heights = rows["place"] + _ROW_HEIGHT * ((index + 0.5) / len(methods) - 0.5)
        medians = rows[x].groupby(heights).median()
        ax.plot(rows[x], heights, ".", color=style.colour, alpha=0.5)
        ax.plot(medians, medians.index, style.marker, markersize=6, color=style.colour, label=style.label)
    name_rows(ax, cases, ax.get_xlabel())
    ax.set_yticks([place + 0.5 for place in range(len(cases))], minor=True)
    ax.grid(True, "minor", "y")
    return "Mark: the median over trials; small dot: a trial."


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
