"""Chooses a run's figures: the paper's, a heat map for a sweep over two keys, its main figure, and any others."""

from copy import copy
from typing import Any, NamedTuple

from experiments.reporting.plots.heat import sweep_layout
from experiments.storing.tables import Run, select

_TEXT_WIDTH = 6.5  # Inches.
# The paper's names for the methods that it compares.
_PAPERS_METHODS = {
    "product": {"label": "Newton"},
    "nlr": {"label": "NLR"},
    "spectral": {"label": "SC"},
    "nmf": {"label": "NMF"},
    "kmeans_plain": {"label": "KM++"},
    "carson": {"label": "Carson et al."},
    "iamanpg": {"label": "I-AManPG"},
    "rtr": {"label": "RTR"},
}
_PAPERS_AXES = {
    "z_distance": {"label": "‖Z − Z*‖"},
    "loss_gap": {"label": "Loss above the best"},
    "min_eigenvalue": {"label": "Min. eigenvalue"},
    "misclustering": {"label": "Mis-clustering error"},
    "nmi": {"label": "NMI"},
}


class Sheet(NamedTuple):
    """Describes one figure. `run` has its layout as `exp.figure`, and `number` is the paper's, or 0 for one of ours."""

    run: Run
    suffix: str = ""
    number: int = 0

    @property
    def caption(self) -> str:
        return (self.run.config["exp"]["figure"] or {}).get("caption", "")

    @property
    def width(self) -> float:
        """Return the width in inches of one of the paper's figures."""
        return self.run.config["exp"]["figure"].get("size", [_TEXT_WIDTH])[0]

    def file(self, stem: str) -> str:
        """Return the figure's path without an ending, from the folder of the main figure, which is called `stem`."""
        return f"paper/figure_{self.number:02}" if self.number else "_".join(filter(None, [stem, self.suffix]))


def sheets_of(run: Run) -> list[Sheet]:
    """List the figures in the order in which they are shown. One for which the run has no trial is left out."""
    exp, sheets = run.config["exp"], []
    for name, layout in (exp.get("paper_figures") or {}).items() if not run.swept_settings else ():
        layout = layout | {"is_papers": True, "methods": _PAPERS_METHODS, "axes": _PAPERS_AXES | layout.get("axes", {})}
        sheets.append(Sheet(_with_layout(run, layout), number=int(name.removeprefix("figure_"))))
    if heat := sweep_layout(run):
        sheets.append(Sheet(_with_layout(run, heat), "heat_map"))
    more = [Sheet(_with_layout(run, layout), name) for name, layout in (exp.get("more_figures") or {}).items()]
    return [*filter(_has_trials, sheets), Sheet(run), *filter(_has_trials, more)]


def _with_layout(run: Run, layout: dict[str, Any]) -> Run:
    """Return a copy of the run that has this layout as its figure.

    The layout's `where` holds for all its panels, and its names of methods and axes add to the main figure's.
    """
    main, other = run.config["exp"]["figure"] or {}, copy(run)
    panels = [panel | {"where": layout.get("where", {}) | panel.get("where", {})} for panel in layout["panels"]]
    names = {section: main.get(section, {}) | layout.get(section, {}) for section in ("methods", "axes")}
    other.config = run.config | {"exp": run.config["exp"] | {"figure": layout | names | {"panels": panels}}}
    return other


def _has_trials(sheet: Sheet) -> bool:
    panels = sheet.run.config["exp"]["figure"]["panels"]
    return any(len(select(sheet.run.trials, panel["where"])) for panel in panels)
