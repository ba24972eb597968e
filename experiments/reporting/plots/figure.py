"""Lays out the panels that an experiment's YAML lists, and saves the figure."""

import re
import textwrap
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from data_prep.atomic import replacing
from experiments.planning import user_code
from experiments.reporting.plots import comparisons, panels, pictures, timings
from experiments.reporting.plots.style import look
from experiments.storing.provenance import changed_settings
from experiments.storing.tables import Run, select
from riemeans.style import RC

_KINDS: dict[str, Callable[..., str | None]] = {
    "spread": comparisons.spread,
    "trace": comparisons.trace,
    "curve": comparisons.curve,
    "stages": comparisons.stages,
    "time_to_rule": timings.time_to_rule,
    "times_by_problem": timings.times_by_problem,
    "targets": timings.ratios,
    "points": pictures.points,
    "factor_rows": pictures.factor_rows,
    "membership_distances": pictures.membership_distances,
}
_PANEL_INCHES = (3.9, 3.1)
_INCHES_PER_BOX, _INCHES_PER_LINE = 0.34, 0.15
_LETTERS_PER_INCH = 16.5  # Of the note below a figure.


def draw_run(run: Run, stem: Path) -> list[Path]:
    """Write stem.png and stem.pdf."""
    paths = [stem.with_name(f"{stem.name}.{suffix}") for suffix in ("png", "pdf")]
    with matplotlib.rc_context(RC), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Data has no positive values")
        figure = compose(run)
        for path in paths:
            with replacing(path) as temporary:
                figure.savefig(temporary, metadata={"CreationDate": None} if path.suffix == ".pdf" else None)
    return paths


def compose(run: Run) -> Figure:
    layout = panels.layout(run)
    listed = layout["panels"]
    n_columns = min(layout.get("columns", 3), len(listed))
    n_rows = -(-len(listed) // n_columns)
    figure = Figure(layout="constrained")
    legend: dict[str, Any] = {}
    keys = []
    for place, panel in enumerate(listed, 1):
        ax = figure.add_subplot(
            n_rows, n_columns, place, sharey=figure.axes[0] if layout.get("share_y") and place > 1 else None
        )
        options = dict(panel)
        draw = _function(options.pop("kind"))
        ax.set_title(options.pop("title", ""))
        key = draw(ax, run, options.pop("where"), **options)
        keys.append(key if isinstance(key, str) else "")
        if not ax.has_data():
            ax.text(0.5, 0.5, "no data", transform=ax.transAxes, ha="center", color="#666666")
        _unclutter(ax)
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            legend.setdefault(label, handle)

    n_boxes = run.trials["solver"].nunique() * any(panel["kind"] == "spread" for panel in listed)
    row_height = max(_PANEL_INCHES[1], _INCHES_PER_BOX * n_boxes)
    width, height = layout.get("size") or (max(_PANEL_INCHES[0] * n_columns, 8), row_height * n_rows + 0.4)
    sentences = dict.fromkeys(sentence for key in keys for sentence in re.split(r"(?<=\.) (?=[A-Z0-9])", key))
    paragraphs = [[*sentences, layout.get("note", "")], _caveats(run, [panel["where"] for panel in listed])]
    n_letters = int(width * _LETTERS_PER_INCH)
    lines = [line for words in paragraphs for line in textwrap.wrap(" ".join(filter(None, words)), n_letters)]
    figure.set_size_inches(width, height + _INCHES_PER_LINE * len(lines))
    figure.supxlabel("\n".join(lines), fontsize=8, color="#444444")
    if legend:
        entry_inches = 0.7 + 0.07 * max(map(len, legend))
        n_entries = max(min(len(legend), int(width / entry_inches)), 1)
        figure.legend(legend.values(), legend.keys(), loc="outside upper center", ncols=n_entries)
    return figure


def _unclutter(ax: Axes) -> None:
    """Within one decade, the labels of a logarithmic axis run into each other."""
    if ax.get_xscale() == "log" and isinstance(ax.xaxis.get_major_locator(), LogLocator):
        low, high = ax.get_xlim()
        if high < 10 * low:
            ax.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
            ax.xaxis.set_major_formatter("{x:g}")
            ax.xaxis.set_minor_locator(NullLocator())


def _function(kind: str) -> Callable[..., str | None]:
    if kind not in _KINDS and "." not in kind:
        raise ValueError(f"There is no panel kind {kind!r}. Valid: {', '.join(_KINDS)}, or a function's import path.")
    return _KINDS.get(kind) or user_code.load(kind, "the kind of a panel")


def _caveats(run: Run, wheres: list[dict[str, Any]]) -> list[str]:
    """Stand-in data and caps are named where a panel draws on them."""
    trials = run.tables["trials"]
    drawn = trials[trials["trial"].isin(pd.concat([select(run.trials, where)["trial"] for where in wheres]))]
    notes = [f"Stand-in data: {stand_in}." for stand_in in drawn["stand_in"].dropna().unique()]
    if capped := [f"{look(solver, run).label} in {share}" for solver, share in run.capped_shares(drawn).items()]:
        notes.append(f"Stopped by a limit on iterations or time: {'; '.join(capped)} trials.")
    if not run.config["reference"] and (changes := changed_settings(run.provenance["command"])):
        notes.append(f"Run with {' '.join(changes)}, which holds against any value in a title or a note.")
    if run.n_missing:
        notes.append(f"{run.n_missing} of {len(trials)} trials are missing: they failed or did not finish.")
    if run.provenance["skipped_parts"]:
        notes.append(f"Skipped for lack of data: {', '.join(run.provenance['skipped_parts'])}.")
    if run.skipped_solvers:
        notes.append(f"Not installed: {'; '.join(look(name, run).label for name in run.skipped_solvers)}.")
    if run.provenance["budget"] != "paper":
        notes.append(f"Run at the {run.provenance['budget']} budget, which is not a result.")
    return notes
