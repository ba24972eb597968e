"""Gathers what the templates show: on the page of one run, and on those of the paper's results and our benchmarks."""

import base64
import re
from pathlib import Path

import pandas as pd
import yaml

from data_prep.atomic import write_text
from experiments.reporting import overview, verdicts
from experiments.reporting.documents import html, markdown
from experiments.reporting.plots.sheets import sheets_of
from experiments.storing.tables import Run, file_name

PAGE = "report.html"
SIGNATURE = "`make figures` writes this page"


class _Shown:
    """A template gets a run in this form. `name` is that of its folder."""

    def __init__(self, name: str, run: Run) -> None:
        self.name, self.run, self.sheets = name, run, sheets_of(run)
        self.place = run.config["exp"].get("paper") or ""  # Such as "Figure 3". A benchmark has none.
        self.title = ": ".join(filter(None, [self.place, name]))
        self.remarks = overview.remarks(run)
        self.columns = pd.DataFrame((run.config["exp"].get("columns") or {}).items(), columns=["column", "meaning"])

    def tables(self) -> dict[str, pd.DataFrame]:
        return overview.result_tables(self.run)

    def first_figure(self) -> tuple[float, str]:
        return int(found[0]) if (found := re.search(r"\d+", self.place)) else float("inf"), self.name


def write_page(run: Run, folder: Path, stem: Path) -> Path:
    """Write a run's self-contained page into its folder. `stem` is the path of its main figure, without an ending."""
    shown, failures = _Shown(run.name, run), folder / "failures.txt"
    pictures = [(sheet, stem.parent / f"{sheet.file(stem.name)}.png") for sheet in shown.sheets]
    settings = {"The config": run.config, "The code and the machine": run.provenance["environments"]}
    text = markdown(
        "run",
        shown=shown,
        pictures=[(sheet, base64.b64encode(file.read_bytes()).decode()) for sheet, file in pictures if file.is_file()],
        claims=verdicts.readable(verdicts.verdicts_of(run, verdicts.all_claims())),
        findings=verdicts.readable_findings(verdicts.verdicts_of(run, verdicts.all_findings())),
        unfinished=overview.unfinished(run),
        tracebacks=failures.read_text(encoding="utf-8") if failures.is_file() else "",
        settings={name: yaml.safe_dump(each, sort_keys=False, allow_unicode=True) for name, each in settings.items()},
        files=[*map(file_name, run.tables), "config.yaml", "provenance.json"],
    )
    write_text(folder / PAGE, html(shown.title, text))
    return folder / PAGE


def results_pages(runs: dict[str, Run], claims: pd.DataFrame, findings: pd.DataFrame) -> dict[str, str]:
    """Return by file name the paper's page, that of the benchmarks, and index.html, which holds both."""
    every = sorted((_Shown(name, run) for name, run in runs.items()), key=_Shown.first_figure)
    papers = {shown.name: shown for shown in every if shown.place}
    order = {name: place for place, name in enumerate(papers)}
    figures = [(shown, sheet) for shown in papers.values() for sheet in shown.sheets if sheet.number]

    def in_order(table: pd.DataFrame) -> pd.DataFrame:
        return table.sort_values("experiment", key=lambda names: names.map(order), kind="stable")

    values = {
        "papers": papers,
        "benchmarks": [shown for shown in every if not shown.place],
        "figures": sorted(figures, key=lambda figure: figure[1].number),
        "claims": in_order(verdicts.readable(claims)),
        "findings": in_order(verdicts.readable_findings(findings)),
        "tally": verdicts.tally(claims),
        "signature": SIGNATURE,
    }
    both = "\n".join(markdown(name, is_index=True, **values) for name in ("paper", "benchmarks"))
    return {
        "README.md": markdown("paper", is_index=False, **values),
        "benchmarks.md": markdown("benchmarks", is_index=False, **values),
        "index.html": html("Results", both),
    }
