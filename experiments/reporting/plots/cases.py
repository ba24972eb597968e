"""These panels have a row for each named case. They show measured values, right answers for K, or warnings."""

import textwrap
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from experiments.reporting.plots.comparisons import Where, by_method
from experiments.reporting.summaries.alarms import count_topics, warnings_by_table
from experiments.reporting.summaries.choosing import is_right
from experiments.storing.tables import Run, select

_COLOUR, _GREY = "#0072B2", "#666666"
_LABEL_LETTERS = 44  # A longer label would leave its panel no room.
_ROW_HEIGHT = 0.75  # The bars of one row take this share of the distance to the next.
_RULES_IN_WORDS = {
    "evidence": "Evidence, the default",
    "silhouette": "Silhouette",
    "calinski_harabasz": "Calinski and Harabasz",
    "gap_statistic": "Gap statistic",
    "evidence_or_runner_up": "Evidence or its runner-up",
}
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
    _name_rows(ax, bars, label)
    return _BARS


def values_by_method(ax: Axes, run: Run, where: Where, *, x: str, label: str) -> str:
    """Draw a group of bars for each case, with a bar for each method."""
    trials = select(run.trials, where).reindex(columns=["case", "solver", x]).dropna()
    cases, methods = trials["case"].unique().tolist(), list(by_method(run, trials, x))
    for index, (style, rows) in enumerate(methods):
        height = _ROW_HEIGHT / len(methods)
        for case, measured in rows.groupby("case", sort=False)[x]:
            place = cases.index(case) + (index + 0.5) * height - _ROW_HEIGHT / 2
            _bar(ax, place, measured, height, style.colour, style.label)
    _name_rows(ax, cases, label)
    return _BARS


def right_answers(ax: Axes, run: Run, where: Where) -> str:
    """Draw how many data sets each rule for choosing K is right on."""
    trials = select(select(run.trials, where), {"solver": "rules_for_k"})
    if len(trials):
        counts = is_right(trials).sum().rename(_RULES_IN_WORDS)
        _counts(ax, counts.to_dict(), len(trials), f"Right answers, of {len(trials)}")
    return "Bar: the data sets on which a rule gives the number of classes, or says rightly that there are no groups."


def warned_tables(ax: Axes, run: Run, where: Where) -> str:
    """Draw how many tables get a warning on each topic."""
    if tables := warnings_by_table(run, select(run.trials, where)):
        counts = count_topics(tables).set_index("topic")["warned"].rename(str.capitalize)
        _counts(ax, counts.to_dict(), len(tables), f"Tables, of {len(tables)}")
    return "Bar: the tables that get such a warning at some K. A table may get several."


def _bar(ax: Axes, place: float, measured: Iterable[float], height: float, colour: str, label: str = "") -> None:
    trials = list(measured)
    ax.barh(place, np.median(trials), height, color=colour, alpha=0.7, label=label)
    ax.plot(trials, [place] * len(trials), "o", color="black", markersize=2.5)


def _counts(ax: Axes, counts: dict[str, int], total: int, label: str) -> None:
    ax.bar_label(ax.barh(range(len(counts)), list(counts.values()), _ROW_HEIGHT, color=_COLOUR, alpha=0.7), padding=3)
    ax.set_xlim(0, 1.1 * total)  # The margin holds the number beside a full bar.
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    _name_rows(ax, counts, label)


def _name_rows(ax: Axes, names: Iterable[object], label: str) -> None:
    labels = [textwrap.fill(str(name), _LABEL_LETTERS) for name in names]
    ax.set_yticks(range(len(labels)), labels)
    ax.set(xlabel=label, ylim=(max(len(labels), 1) - 0.5, -0.5))
    ax.grid(False, axis="y")
