"""Composes the text of results/README.md."""

import pandas as pd

from experiments.reporting import catalogue
from experiments.reporting.claims.verdicts import readable, readable_findings, tally
from experiments.reporting.overview import result_tables
from experiments.reporting.plots.sheets import sheets_of
from experiments.storing.tables import Run

_OPENING = "# Results\n\n`make figures` writes this page"
_INTRODUCTION = f"""\
{_OPENING} from the CSV files beside it, and so does each run that replaces one of them; do not edit it.
`index.html` is written with it, and has a page for each run.
A command shows a data file by its name alone, so give its path.
[Formats](../docs/formats.md) defines the columns, and [The paper](../docs/paper.md) says how claims are judged.
NLR is the nonnegative low-rank factorization of Zhuang, Chen, Yang and Zhang, the paper's main rival.
"""
_FIGURES = """\
Each has the paper's panels, methods and axes, and our data. "Newton" is the paper's Algorithm 1, which our tables call
`product`. SC is spectral clustering, NMF nonnegative matrix factorization, and KM++ one start of K-means++.
"""
_FINDINGS = """\
These test what the paper does not claim: other data, other settings and other measures. None counts against the paper.
"""


def is_index_page(text: str) -> bool:
    return text.startswith(_OPENING)


def index_page(runs: dict[str, Run], claims: pd.DataFrame, findings: pd.DataFrame) -> str:
    grouped = catalogue.sections(runs)
    places = {name: place for place, name in enumerate(name for chosen in grouped.values() for name in chosen)}

    def in_order(table: pd.DataFrame) -> str:
        shown = table.sort_values("experiment", key=lambda names: names.map(places), kind="stable")
        shown["experiment"] = [
            f"[{catalogue.place_in_paper(runs[name]) or name}](#{name})" if name in runs else name
            for name in shown["experiment"]
        ]
        return _markdown(shown)

    sections = [_INTRODUCTION]
    if papers := catalogue.paper_figures(runs):
        sections += ["## The paper's figures\n", _FIGURES]
    for name, sheet in papers:
        path = f"../figures/{sheet.file(name)}"
        sections += [
            f'<img src="{path}.png" width="{round(115 * sheet.width)}" alt="Figure {sheet.number}">\n',
            f"**Figure {sheet.number}.** {_escaped(sheet.caption)} ([PDF]({path}.pdf); from [`{name}`](#{name}))\n",
        ]
    sections += ["## The paper's claims\n", f'"Ours" is `product`, the paper\'s algorithm: {tally(claims)}.\n']
    sections += [in_order(readable(claims)), "## Our own findings\n", _FINDINGS, in_order(readable_findings(findings))]
    for heading, chosen in grouped.items():
        sections += [f"## {heading}\n", *(text for name, run in chosen.items() for text in _section(name, run))]
    return "\n".join(sections)


def _section(name: str, run: Run) -> list[str]:
    place = catalogue.place_in_paper(run)
    texts = [
        f"### {name}\n",
        f"**{place}.** " * bool(place) + f"{run.config['exp']['description'].rstrip('.')}\n",
        f"```\n{run.provenance['command']}\n```\n",
        f"Computed: {run.origin}.\n",
        *(f"**Stand-in data:** {stand_in}.\n" for stand_in in run.tables["trials"]["stand_in"].dropna().unique()),
        *(
            f"![{sheet.file(name)}](../figures/{sheet.file(name)}.png)\n"
            for sheet in sheets_of(run)
            if not sheet.number
        ),
    ]
    if "summary" in run.tables:
        texts.append(_markdown(result_tables(run)["summary"]))
    if columns := run.config["exp"].get("columns"):
        texts.append(_markdown(pd.DataFrame(columns.items(), columns=["column", "meaning"])))
    return texts


def _escaped(text: str) -> str:
    return text.replace("|", "\\|").replace("*", "\\*")


def _markdown(table: pd.DataFrame) -> str:
    def cell(value: object) -> str:
        text = "" if pd.isna(value) else f"{value:.6g}" if isinstance(value, float) else str(value)
        return _escaped(text)

    rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    return "".join(f"| {' | '.join(map(cell, row))} |\n" for row in rows)
