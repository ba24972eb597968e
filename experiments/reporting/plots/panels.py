"""Chooses a run's panels: those that its YAML lists, at each point of a sweep, or else a row for each problem."""

import re
from collections.abc import Iterator
from itertools import product
from typing import Any

import pandas as pd

from experiments.reporting.plots.style import SAME_AS, caption, layout_of
from experiments.reporting.problems import problems, with_unreached
from experiments.storing.tables import Run, select

_MOST_ROWS = 24  # A taller figure cannot be read.
_SAME_TRIAL = ("solver", "seed", "data_digest", "n_clusters", "n_iter", "cost")


def layout(run: Run) -> dict[str, Any]:
    listed = layout_of(run)
    kinds = {panel["kind"] for panel in listed.get("panels") or ()}
    # Box plots alone are better drawn as curves against a swept key.
    chosen = listed if kinds - ({"spread"} if run.swept_settings else set()) else _by_problem(run)
    panels = [panel | {"where": run.in_kept_parts(panel.get("where") or {})} for panel in chosen["panels"]]
    panels = [part for panel in panels for part in _split(run, panel)]
    if run.config.get("part"):  # The other parts were not asked for.
        panels = [panel for panel in panels if len(select(run.trials, panel["where"]))] or _by_problem(run)["panels"]
    if chosen is listed and run.swept_settings and not listed.get("spans_the_sweep"):
        return _at_each_point(run, listed, panels)
    return chosen | {"panels": [panel | {"where": with_unreached(run, panel["where"])} for panel in panels]}


def _at_each_point(run: Run, listed: dict[str, Any], panels: list[dict[str, Any]]) -> dict[str, Any]:
    """Repeat an experiment's own panels at each point of a sweep, except along a key that is a panel's x axis.

    A sweep can make two parts pose the same problem, or leave one alone, so a panel is drawn only if it is new.
    """
    trials, distinct = run.tables["trials"], dict[object, dict[str, Any]]()
    keys = [key for key in run.swept_settings if trials[key].notna().any()]
    for values in product(*(trials[key].dropna().unique().tolist() for key in keys)):
        for panel in panels:
            own = {key: value for key, value in panel["where"].items() if key not in keys}
            reached = [key for key in keys if select(trials, own)[key].notna().any()]
            axes = [panel.get("x", ""), panel.get("y", "") if panel["kind"] == "heat_map" else ""]
            along = [SAME_AS.get(axis, axis) for axis in axes]
            point = {k: v for k, v in zip(keys, values, strict=True) if k in reached and SAME_AS.get(k, k) not in along}
            where = with_unreached(run, own | point)
            rows = select(trials, where).reindex(columns=[*_SAME_TRIAL, *keys]).astype(str)
            options = {name: value for name, value in panel.items() if name not in ("where", "title")}
            content = repr(options), frozenset(rows.itertuples(index=False, name=None))
            if len(rows):
                distinct.setdefault(content, options | {"where": where, "title": _title(run, panel, reached, point)})
    most = _MOST_ROWS * listed.get("columns", 3)
    note = f"The first {most} of {len(distinct)} panels are drawn." * (len(distinct) > most)
    kept = {name: value for name, value in listed.items() if name != "size"}
    return kept | {"panels": list(distinct.values())[:most] or panels, "note": note}


def _title(run: Run, panel: dict[str, Any], swept: list[str], point: dict[str, Any]) -> str:
    """Return a panel's title at one point of a sweep, without what its own title says about a swept key."""
    stale = tuple(caption(key, "", run) for key in swept)
    kept = [piece for piece in re.split(r", ", panel.get("title", "")) if piece and not piece.startswith(stale)]
    return ", ".join([*kept, *(caption(key, value, run) for key, value in point.items())])


def _by_problem(run: Run) -> dict[str, Any]:
    """Lay out a row of panels for each problem.

    A sweep is drawn against one of its keys, a numeric one if possible. Any other run gets box plots.
    """
    trials = run.tables["trials"]
    outcomes = ["misclustering"] * bool(trials["misclustering"].notna().any()) + ["cost", "seconds"]
    numeric = [key for key in run.swept_settings if pd.api.types.is_numeric_dtype(trials[key])]
    x = next(iter(numeric + run.swept_settings), None)
    wheres, panels = problems(run, along=[x]), []
    for where in wheres[:_MOST_ROWS]:
        named = [key for key in where if key != "part" or trials["part"].nunique() > 1]
        title = ", ".join(caption(key, where[key], run) for key in named)
        is_curve = x is not None and select(trials, {"part": where["part"]})[x].notna().any()
        kind = {"kind": "curve", "x": x} if is_curve else {"kind": "spread"}
        panels += [kind | {"y": outcome, "where": where, "title": title} for outcome in outcomes]
    note = f"The first {_MOST_ROWS} of {len(wheres)} problems are drawn." * (len(wheres) > _MOST_ROWS)
    return {"columns": len(outcomes), "panels": panels, "note": note}


def _split(run: Run, panel: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Expand a panel with `split: column` into one panel for each value of that column."""
    panel = dict(panel)
    column, trials = panel.pop("split", None), select(run.trials, panel["where"])
    values = trials[column].dropna().unique().tolist() if column in trials else []
    if not values:
        yield panel
    for value in values:
        yield panel | {"where": panel["where"] | {column: value}, "title": caption(column, value, run)}
