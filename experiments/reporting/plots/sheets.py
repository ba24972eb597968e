"""Chooses a run's figures: the paper's, a heat map for a sweep over two keys, its main figure, and any others."""

from typing import Any, NamedTuple

from experiments.reporting.plots.heat import sweep_layout
from experiments.storing.tables import Run, select

_TEXT_WIDTH = 6.5  # Inches.
_PAPERS_AXES = {
    "z_distance": {"label": "‖Z − Z*‖"},
    "loss_gap": {"label": "Loss above the best"},
    "min_eigenvalue": {"label": "Min. eigenvalue"},
    "misclustering": {"label": "Mis-clustering error"},
    "nmi": {"label": "NMI"},
}


class Sheet(NamedTuple):
    """Describes one figure. `number` is the paper's, or 0 for one of ours."""

    layout: dict[str, Any]
    suffix: str = ""
    number: int = 0

    @property
    def caption(self) -> str:
        return self.layout.get("caption", "")

    @property
    def width(self) -> float:
        """Return the width in inches of one of the paper's figures."""
        return self.layout.get("size", [_TEXT_WIDTH])[0]

    def file(self, stem: str) -> str:
        """Return the figure's path without an ending, from the folder of the main figure, which is called `stem`."""
        return f"paper/figure_{self.number:02}" if self.number else "_".join(filter(None, [stem, self.suffix]))


def sheets_of(run: Run) -> list[Sheet]:
    """List the figures in the order in which they are shown. One for which the run has no trial is left out."""
    exp, before = run.config["exp"], []
    main = exp["figure"] or {}
    for name, layout in (exp.get("paper_figures") or {}).items() if not run.swept_settings else ():
        layout = layout | {"is_papers": True, "axes": _PAPERS_AXES | layout.get("axes", {})}
        before.append(Sheet(_completed(layout, main), number=int(name.removeprefix("figure_"))))
    if heat := sweep_layout(run):
        before.append(Sheet(_completed(heat, main), "heat_map"))
    after = [Sheet(_completed(layout, main), name) for name, layout in (exp.get("more_figures") or {}).items()]

    def has_trials(sheet: Sheet) -> bool:
        return any(len(select(run.trials, run.in_kept_parts(panel["where"]))) for panel in sheet.layout["panels"])

    return [*filter(has_trials, before), Sheet(main), *filter(has_trials, after)]


def _completed(layout: dict[str, Any], main: dict[str, Any]) -> dict[str, Any]:
    """Apply a layout's `where` to all its panels, and add the main figure's names of methods and axes to its own."""
    panels = [panel | {"where": layout.get("where", {}) | panel.get("where", {})} for panel in layout["panels"]]
    names = {section: main.get(section, {}) | layout.get(section, {}) for section in ("methods", "axes")}
    return layout | names | {"panels": panels}
