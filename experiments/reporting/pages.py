"""Composes the page of one run, and the pages of the paper's results and of our benchmarks."""

import base64
import re
from pathlib import Path
from urllib.parse import quote

import pandas as pd
import yaml

from data_prep.atomic import write_text
from experiments.reporting import verdicts
from experiments.reporting.documents import Document, Html, Link
from experiments.reporting.overview import remarks, result_tables, unfinished
from experiments.reporting.plots.sheets import Sheet, sheets_of
from experiments.storing.tables import Run

PAGE = "report.html"
SIGNATURE = "`make figures` writes this page"

_PIXELS_PER_INCH = 115  # One of the paper's figures is then as wide, beside the text, as it is in print.
_INTRODUCTION = (
    f"{SIGNATURE} from the CSV files beside it, and so does each run that replaces one of them; do not edit it. "
    "A command shows a data file by its name alone, so give its path. "
)
_FIGURES = (
    "Each has the paper's panels, methods and axes, and our data. \"Newton\" is the paper's Algorithm 1, which our "
    "tables call `product`. NLR is the nonnegative low-rank factorization of Zhuang, Chen, Yang and Zhang, SC spectral "
    "clustering, NMF nonnegative matrix factorization, and KM++ one start of K-means++."
)
_FINDINGS = "These test other data, settings and measures than the paper's. None counts against the paper."


def write_page(run: Run, folder: Path, stem: Path) -> Path:
    """Write a run's self-contained page into its folder. `stem` is the path of its main figure, without an ending."""
    page, title = Html(), ": ".join(filter(None, [_place_in_paper(run), run.name]))
    page.heading(1, title)
    _describe(page, run)
    for sheet in sheets_of(run):
        if (picture := stem.parent / f"{sheet.file(stem.name)}.png").is_file():
            _figure(page, run, sheet, f"data:image/png;base64,{base64.b64encode(picture.read_bytes()).decode()}")
    if len(claims := verdicts.verdicts_of(run, verdicts.all_claims())):
        page.heading(2, "The paper's claims")
        page.table(verdicts.readable(claims).drop(columns="experiment"))
    if len(findings := verdicts.verdicts_of(run, verdicts.all_findings())):
        page.heading(2, "Our own findings")
        page.table(verdicts.readable_findings(findings).drop(columns="experiment"))
    for heading, table in result_tables(run).items():
        page.heading(2, heading.capitalize())
        page.table(table)
    if len(columns := _columns(run)):
        page.table(columns)
        page.fold("What the columns mean")
    page.heading(2, "Failures")
    page.code("\n".join(unfinished(run)) or "None.")
    if (failures := folder / "failures.txt").is_file():
        page.code(failures.read_text(encoding="utf-8"))
        page.fold("Tracebacks")
    page.heading(2, "Settings")
    for summary, settings in (("The config", run.config), ("The code and the machine", run.provenance["environments"])):
        page.code(yaml.safe_dump(settings, sort_keys=False, allow_unicode=True))
        page.fold(summary)
    page.heading(2, "Files")
    files = [*(f"{name}.csv" for name in run.tables), "config.yaml", "provenance.json"]
    page.paragraph(*(piece for name in files for piece in (Link(name, f"./{name}"), " ")))
    write_text(folder / PAGE, page.text(title))
    return folder / PAGE


def add_paper(page: Document, runs: dict[str, Run], claims: pd.DataFrame, findings: pd.DataFrame) -> None:
    """Add the paper's figures, the verdicts, and its runs in its order. `runs` are by the names of their folders."""
    runs = dict(sorted(((name, run) for name, run in runs.items() if _place_in_paper(run)), key=_first_figure))
    places = {name: place for place, name in enumerate(runs)}
    links = {name: Link(_place_in_paper(run), f"#{name}") for name, run in runs.items()}

    def in_order(table: pd.DataFrame) -> pd.DataFrame:
        table = table.sort_values("experiment", key=lambda names: names.map(places), kind="stable")
        return table.assign(experiment=[links.get(name, name) for name in table["experiment"]])

    page.heading(1, "Results")
    _introduce(page, Link("Our own benchmarks", "benchmarks.md"))
    page.heading(2, "The paper's figures")
    page.paragraph(_FIGURES)
    figures = [(name, sheet) for name, run in runs.items() for sheet in sheets_of(run) if sheet.number]
    for name, sheet in sorted(figures, key=lambda figure: figure[1].number):
        path = f"../figures/{sheet.file(name)}"
        origin: list[str | Link] = [" (", Link("PDF", f"{path}.pdf"), "; from ", Link(name, f"#{name}"), ")"]
        _figure(page, runs[name], sheet, f"{path}.png", *origin)
    page.heading(2, "The paper's claims")
    outcome = f' says how they are judged. "Ours" is the paper\'s algorithm: {verdicts.tally(claims)}.'
    page.paragraph(Link("The manual", "../docs/paper.md"), outcome)
    page.table(in_order(verdicts.readable(claims)))
    page.heading(2, "Our own findings")
    page.paragraph(_FINDINGS)
    page.table(in_order(verdicts.readable_findings(findings)))
    page.heading(2, "The paper's experiments")
    for name, run in runs.items():
        _section(page, 3, name, run)


def add_benchmarks(page: Document, runs: dict[str, Run]) -> None:
    """Add the runs that have no place in the paper."""
    page.heading(1, "Our own benchmarks")
    _introduce(page, Link("The paper's results", "README.md"))
    for name, run in sorted(runs.items()):
        if not _place_in_paper(run):
            _section(page, 2, name, run)


def _introduce(page: Document, other: Link) -> None:
    if not isinstance(page, Html):  # index.html holds both pages.
        page.paragraph(_INTRODUCTION, Link("Formats", "../docs/formats.md"), " defines the columns.")
        page.paragraph(other, " have a page of their own.")


def _section(page: Document, level: int, name: str, run: Run) -> None:
    page.heading(level, name)
    if isinstance(page, Html):  # The pages of runs are not in the repository, so Markdown cannot link to them.
        page.paragraph(Link(": ".join(filter(None, [_place_in_paper(run), name])), f"./{name}/{PAGE}"))
    _describe(page, run)
    for sheet in sheets_of(run):
        if not sheet.number:
            _figure(page, run, sheet, f"../figures/{quote(sheet.file(name))}.png")
    if "summary" in run.tables:
        page.table(result_tables(run)["summary"])
    if len(columns := _columns(run)):
        page.table(columns)


def _describe(page: Document, run: Run) -> None:
    page.paragraph(". ".join(filter(None, [_place_in_paper(run), run.config["exp"]["description"]])))
    page.code(run.provenance["command"])
    for remark in (f"Computed: {run.origin}.", *remarks(run)):
        page.paragraph(remark)


def _figure(page: Document, run: Run, sheet: Sheet, source: str, *more: str | Link) -> None:
    name = f"Figure {sheet.number}" if sheet.number else f"A figure of {run.name}"
    page.image(source, name, round(_PIXELS_PER_INCH * sheet.width) if sheet.number else None)
    if sheet.number or sheet.caption:
        page.paragraph(f"{name}. " * bool(sheet.number) + sheet.caption, *more)


def _columns(run: Run) -> pd.DataFrame:
    return pd.DataFrame((run.config["exp"].get("columns") or {}).items(), columns=["column", "meaning"])


def _place_in_paper(run: Run) -> str:
    """Return where the paper shows this experiment, such as "Figure 3", or "" for a benchmark."""
    return run.config["exp"].get("paper") or ""


def _first_figure(entry: tuple[str, Run]) -> tuple[float, str]:
    name, run = entry
    return int(found[0]) if (found := re.search(r"\d+", _place_in_paper(run))) else float("inf"), name
