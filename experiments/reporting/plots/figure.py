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
from experiments.planning import config_files, user_code
from experiments.released_paths import PANEL_KINDS
from experiments.reporting.plots import comparisons, heat, paired, panels, pictures
from experiments.reporting.plots.sheets import sheets_of
from experiments.reporting.plots.style import Drawn, layout_of, look
from experiments.running.yardstick import TOLERANCES
from experiments.storing.provenance import changed_settings
from experiments.storing.tables import BROKEN, CAPPED, Run, has_result, select
from riemeans.style import RC

_KINDS: dict[str, Callable[..., str | None]] = {
    "spread": comparisons.spread,
    "trace": comparisons.trace,
    "curve": comparisons.curve,
    "profile": paired.profile,
    "paired": paired.paired,
    "heat_map": heat.heat_map,
    "stages": comparisons.stages,
    "points": pictures.points,
}
_BAD_ENDS = {
    CAPPED: "Stopped by a limit on iterations or time",
    BROKEN: "Ended infeasible or degenerate, which says little about the method",
}
_OF_THE_SDP = ("sdp_gap", "sdp_error", *TOLERANCES)
_PANEL_INCHES = (3.9, 3.1)
_INCHES_PER_BOX, _INCHES_PER_LINE = 0.34, 0.15
_LETTERS_PER_INCH = 16.5  # Of the note below a figure.
# The paper's figures are drawn at the size at which they are printed, so these are their true sizes in points.
_PAPER_RC: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "savefig.dpi": 250,
    "lines.linewidth": 1.2,
    "figure.constrained_layout.w_pad": 0.07,
}


def draw_run(run: Run, stem: Path) -> list[Path]:
    """Write each of the run's figures as a PNG and a PDF. The main one is stem.png, and the others lie beside it."""
    paths = []
    for sheet in sheets_of(run):
        with matplotlib.rc_context(RC | (_PAPER_RC if sheet.number else {})), warnings.catch_warnings():
            warnings.filterwarnings("ignore", message="Data has no positive values")
            figure = compose(run, sheet.layout)
            for ending, metadata in (("png", None), ("pdf", {"CreationDate": None})):
                paths.append(stem.parent / f"{sheet.file(stem.name)}.{ending}")
                with replacing(paths[-1]) as temporary:
                    figure.savefig(temporary, metadata=metadata)
    return paths


def compose(stored: Run, asked: dict[str, Any] | None = None) -> Figure:
    """Draw a run in the layout that is asked for, by default that of its main figure."""
    run = Drawn(stored.tables, stored.config, stored.provenance, layout=asked or layout_of(stored))
    layout = panels.layout(run)
    listed = layout["panels"]
    n_columns = min(layout.get("columns", 3), len(listed))
    n_rows = -(-len(listed) // n_columns)
    figure = Figure(layout="constrained")
    legend: dict[str, Any] = {}
    keys, lacking = [], set[str]()
    for place, panel in enumerate(listed, 1):
        ax = figure.add_subplot(
            n_rows, n_columns, place, sharey=figure.axes[0] if layout.get("share_y") and place > 1 else None
        )
        options = dict(panel)
        draw = _function(options.pop("kind"))
        ax.set_title(options.pop("title", ""))
        run.offered, run.shown = set(), set()
        key = draw(ax, run, options.pop("where"), **options)
        lacking |= run.offered - run.shown
        keys.append(key if isinstance(key, str) else "")
        if not ax.has_data():
            ax.text(0.5, 0.5, "no data", transform=ax.transAxes, ha="center", color="#666666")
        _unclutter(ax)
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            legend.setdefault(label, handle)

    boxes = [select(run.trials, panel["where"])["solver"].nunique() for panel in listed if panel["kind"] == "spread"]
    n_boxes = max(boxes, default=0)
    row_height = max(_PANEL_INCHES[1], _INCHES_PER_BOX * n_boxes)
    width, height = layout.get("size") or (max(_PANEL_INCHES[0] * n_columns, 8), row_height * n_rows + 0.4)
    sentences = dict.fromkeys(sentence for key in keys for sentence in re.split(r"(?<=\.) (?=[A-Z0-9])", key))
    wheres = [panel["where"] for panel in listed]
    paragraphs = [[*sentences, layout.get("note", "")], _left_out(run, wheres, lacking) + _caveats(run, listed)]
    points = matplotlib.rcParams["font.size"] - 1
    n_letters = int(width * _LETTERS_PER_INCH * 8 / points)
    lines = [line for words in paragraphs for line in textwrap.wrap(" ".join(filter(None, words)), n_letters)]
    figure.set_size_inches(width, height + _INCHES_PER_LINE * points / 8 * len(lines))
    figure.supxlabel("\n".join(lines), fontsize=points, color="#444444")
    if len(legend) > layout.get("is_papers", False):  # A figure of the paper's method alone needs none.
        entry_inches = 0.7 + 0.07 * max(map(len, legend))
        n_entries = max(min(len(legend), int(width / entry_inches)), 1)
        figure.legend(legend.values(), legend.keys(), loc="outside upper center", ncols=n_entries)
    return figure


def _unclutter(ax: Axes) -> None:
    """Use fewer ticks on a logarithmic x axis that spans less than a decade, where the labels would overlap."""
    if ax.get_xscale() == "log" and isinstance(ax.xaxis.get_major_locator(), LogLocator):
        low, high = ax.get_xlim()
        if high < 10 * low:
            ax.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
            ax.xaxis.set_major_formatter("{x:g}")
            ax.xaxis.set_minor_locator(NullLocator())


def _function(kind: str) -> Callable[..., str | None]:
    path = PANEL_KINDS.get(kind, kind)
    if kind not in _KINDS and "." not in path:
        raise ValueError(f"There is no panel kind {kind!r}. Valid: {', '.join(_KINDS)}, or a function's import path.")
    return _KINDS.get(kind) or user_code.load(path, "the kind of a panel")


def _left_out(run: Run, wheres: list[dict[str, Any]], lacking: set[str]) -> list[str]:
    """Name the solvers that lack a panel's quantity, and those of the user's choice that the layout does not list."""
    drawn = {solver for where in wheres for solver in select(run.trials, where)["solver"]}
    any_solver = ({key: value for key, value in where.items() if key != "solver"} for where in wheres)
    unlisted = {solver for where in any_solver for solver in select(run.trials, where)["solver"]} - drawn
    if not re.search(r" '?\+*solver[.=]", run.provenance["command"]):  # The experiment chose the built-in ones itself.
        unlisted = {solver for solver in unlisted if not config_files.find("solver", solver)}
    reasons = {"where they do not record a panel's quantity": lacking, "since the figure does not list them": unlisted}
    labels = {solver: look(solver, run).label for solver in run.trials["solver"].unique()}
    named = {reason: [labels[name] for name in labels if name in names] for reason, names in reasons.items()}
    return [f"Left out, {reason}: {'; '.join(names)}." for reason, names in named.items() if names]


def _caveats(run: Run, panels_drawn: list[dict[str, Any]]) -> list[str]:
    """List the caveats to print below a figure. Stand-in data and caps are named only if a panel draws on them."""
    trials, wheres = run.tables["trials"], [panel["where"] for panel in panels_drawn]
    drawn = trials[trials["trial"].isin(pd.concat([select(run.trials, where)["trial"] for where in wheres]))]
    notes = [f"Stand-in data: {stand_in}." for stand_in in drawn["stand_in"].dropna().unique()]
    for statuses, words in _BAD_ENDS.items():
        shares = run.capped_shares(drawn, statuses)
        if counts := [f"{look(solver, run).label} in {share}" for solver, share in shares.items()]:
            notes.append(f"{words}: {'; '.join(counts)} trials.")
    is_of_the_sdp = any(column in _OF_THE_SDP for panel in panels_drawn for column in (panel.get("x"), panel.get("y")))
    if is_of_the_sdp and len(loose := select(drawn, {"sdp_converged": 0})):
        n_draws = loose["data_digest"].nunique()
        notes.append(f"The bound on the SDP did not converge on {n_draws} draws, whose gaps may be overstated.")
    if not run.config["reference"] and (changes := changed_settings(run.provenance["command"])):
        notes.append(f"Run with {' '.join(changes)}. This overrides any other value in a title or a note.")
    chosen = [select(trials, {key: where[key] for key in ("part", "solver") if key in where}) for where in wheres]
    asked = trials[trials["trial"].isin(pd.concat(chosen)["trial"])]
    if n_missing := (~has_result(asked)).sum():
        notes.append(f"{n_missing} of {len(asked)} trials are missing: they failed or did not finish.")
    if run.provenance["skipped_parts"] and not layout_of(run).get("is_papers"):
        notes.append(f"Skipped for lack of data: {', '.join(run.provenance['skipped_parts'])}.")
    if run.skipped_solvers:
        notes.append(f"Not installed: {'; '.join(look(name, run).label for name in run.skipped_solvers)}.")
    if run.provenance["budget"] != "paper":
        notes.append(f"Run at the {run.provenance['budget']} budget, which is not a result.")
    return notes
