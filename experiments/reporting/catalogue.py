"""Runs are shown in this order: the paper's experiments, and then our own benchmarks."""

import re

from experiments.reporting.plots.sheets import Sheet, sheets_of
from experiments.storing.tables import Run

PAPER, OURS = "The paper's experiments", "Our own benchmarks"


def place_in_paper(run: Run) -> str:
    """Return where the paper shows this experiment, such as "Figure 3", or "" for an experiment of our own."""
    return run.config["exp"].get("paper") or ""


def title(run: Run) -> str:
    return ": ".join(filter(None, [place_in_paper(run), run.name]))


def paper_figures(runs: dict[str, Run]) -> list[tuple[str, Sheet]]:
    """List the paper's figures in its order, each with the name of its run."""
    found = [(name, sheet) for name, run in runs.items() for sheet in sheets_of(run) if sheet.number]
    return sorted(found, key=lambda entry: entry[1].number)


def sections(runs: dict[str, Run]) -> dict[str, dict[str, Run]]:
    def first_figure(name: str) -> float:
        return int(found[0]) if (found := re.search(r"\d+", place_in_paper(runs[name]))) else float("inf")

    ordered = {name: runs[name] for name in sorted(sorted(runs), key=first_figure)}
    return {
        heading: chosen
        for heading, is_papers in ((PAPER, True), (OURS, False))
        if (chosen := {name: run for name, run in ordered.items() if bool(place_in_paper(run)) == is_papers})
    }
