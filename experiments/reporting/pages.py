"""Writes a run as one self-contained HTML page, and writes the index of such pages. All text is escaped."""

import base64
from html import escape
from pathlib import Path
from urllib.parse import quote

import pandas as pd
import yaml

from data_prep.atomic import write_text
from experiments.reporting import catalogue
from experiments.reporting.claims.verdicts import (
    all_claims,
    all_findings,
    readable,
    readable_findings,
    tally,
    verdicts_of,
)
from experiments.reporting.overview import remarks, result_tables, unfinished
from experiments.reporting.plots.sheets import Sheet, sheets_of
from experiments.storing.tables import Run

PAGE = "report.html"

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1b1b; max-width: 1200px; margin: 0 auto; padding: 1em; }
img { max-width: 100%; } pre { background: #f4f4f4; padding: .7em; overflow-x: auto; }
p { overflow-wrap: anywhere; }
.wide { overflow-x: auto; } table { border-collapse: collapse; font-size: 13px; margin: .5em 0; }
th, td { border-bottom: 1px solid #ddd; padding: .3em .6em; text-align: left; vertical-align: top; }
td[data-value] { text-align: right; font-variant-numeric: tabular-nums; }
th button { all: unset; cursor: pointer; font-weight: 600; } th button:focus-visible { outline: 2px solid #0072B2; }
th[aria-sort=ascending] button::after { content: " ▲"; } th[aria-sort=descending] button::after { content: " ▼"; }
"""
_SORTING = """
for (const button of document.querySelectorAll("th button")) button.onclick = () => {
  const header = button.parentElement, body = header.closest("table").tBodies[0];
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  body.append(...[...body.rows].sort((first, second) => {
    const [a, b] = [first, second].map(row => row.cells[header.cellIndex]);
    if (!a.textContent || !b.textContent) return !a.textContent - !b.textContent;
    return sign * (a.dataset.value - b.dataset.value || a.textContent.localeCompare(b.textContent));
  }));
};
"""


def write_page(run: Run, folder: Path, stem: Path) -> Path:
    """Write the page into the run's own folder. `stem` is the path of its main figure, without an ending."""
    parts = [_text("p", run.config["exp"]["description"]), _text("pre", run.provenance["command"])]
    parts += [_text("p", remark) for remark in remarks(run)]
    for sheet in sheets_of(run):
        if (picture := stem.parent / f"{sheet.file(stem.name)}.png").is_file():
            parts += _figure(sheet, f"data:image/png;base64,{base64.b64encode(picture.read_bytes()).decode()}")
    if len(claims := verdicts_of(run, all_claims())):
        parts += ["<h2>The paper's claims</h2>", _table(readable(claims).drop(columns="experiment"))]
    if len(findings := verdicts_of(run, all_findings())):
        parts += ["<h2>Our own findings</h2>", _table(readable_findings(findings).drop(columns="experiment"))]
    for heading, table in result_tables(run).items():
        parts += [_text("h2", heading.capitalize()), _table(table)]
    if columns := run.config["exp"].get("columns"):
        parts.append(
            _folded("What the columns mean", _table(pd.DataFrame(columns.items(), columns=["column", "meaning"])))
        )
    failures = folder / "failures.txt"
    parts += ["<h2>Failures</h2>", _text("pre", "\n".join(lines)) if (lines := unfinished(run)) else "<p>None.</p>"]
    if failures.is_file():
        parts.append(_folded("Tracebacks", _text("pre", failures.read_text(encoding="utf-8"))))
    parts.append("<h2>Settings</h2>")
    for heading, settings in (("The config", run.config), ("The code and the machine", run.provenance["environments"])):
        parts.append(_folded(heading, _text("pre", yaml.safe_dump(settings, sort_keys=False, allow_unicode=True))))
    files = [*(f"{name}.csv" for name in run.tables), "config.yaml", "provenance.json"]
    parts += ["<h2>Files</h2>", f"<p>{', '.join(_link(name, name) for name in files)}</p>"]
    write_text(folder / PAGE, _document(catalogue.title(run), parts))
    return folder / PAGE


def write_index(runs: dict[str, Run], claims: pd.DataFrame, findings: pd.DataFrame, results: Path) -> Path:
    """Write index.html. `runs` are by the names of their folders in `results`."""

    def linked(name: str, sheet: Sheet) -> list[str]:
        return _figure(sheet, f"../figures/{quote(sheet.file(name))}.png")

    parts = [_text("p", f"The paper's claims: {tally(claims)}.")]
    if papers := catalogue.paper_figures(runs):
        parts += [_text("h2", "The paper's figures"), *(part for entry in papers for part in linked(*entry))]
    for heading, chosen in catalogue.sections(runs).items():
        parts.append(_text("h2", heading))
        for name, run in chosen.items():
            own, beyond = (table[table["experiment"] == run.name] for table in (claims, findings))
            parts += [
                f"<h3>{_link(f'{name}/{PAGE}', catalogue.title(run))}</h3>",
                _text("p", run.config["exp"]["description"]),
                _table(readable(own).drop(columns=["experiment", "rule", "note"])) if len(own) else "",
                _table(readable_findings(beyond).drop(columns=["experiment", "note"])) if len(beyond) else "",
                *(part for sheet in sheets_of(run) if not sheet.number for part in linked(name, sheet)),
            ]
    write_text(results / "index.html", _document("Results", parts))
    return results / "index.html"


def _figure(sheet: Sheet, source: str) -> list[str]:
    name = f"The paper's Figure {sheet.number}" if sheet.number else f"A figure of {sheet.run.name}"
    width = f' width="{round(115 * sheet.width)}"' if sheet.number else ""
    caption = f"Figure {sheet.number}. " * bool(sheet.number) + sheet.caption
    return [f'<img alt="{escape(name)}"{width} src="{source}">', _text("p", caption) if caption else ""]


def _document(title: str, parts: list[str]) -> str:
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width">{_text("title", title)}'
    body = "\n".join([_text("h1", title), *parts])
    return (
        f'<!doctype html>\n<html lang="en"><head>{head}<style>{_STYLE}</style></head>\n'
        f"<body>\n{body}\n<script>{_SORTING}</script></body></html>\n"
    )


def _table(table: pd.DataFrame) -> str:
    def cell(value: object) -> str:
        if pd.isna(value):
            return "<td></td>"
        if isinstance(value, bool) or not isinstance(value, int | float):
            return _text("td", value)
        return (
            f'<td data-value="{value}">{value:,}</td>'
            if isinstance(value, int)
            else f'<td data-value="{value}">{value:.5g}</td>'
        )

    header = "".join(f"<th>{_text('button', name)}</th>" for name in table.columns)
    rows = "\n".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in table.itertuples(index=False))
    return f'<div class="wide"><table><thead><tr>{header}</tr></thead><tbody>\n{rows}\n</tbody></table></div>'


def _text(tag: str, text: object) -> str:
    return f"<{tag}>{escape(str(text))}</{tag}>"


def _link(path: str, text: str) -> str:
    return f'<a href="./{quote(path)}">{escape(text)}</a>'


def _folded(heading: str, content: str) -> str:
    return f"<details>{_text('summary', heading)}{content}</details>"
