"""The text of results/README.md."""

import pandas as pd

from experiments.reporting import catalogue
from experiments.reporting.claims.verdicts import readable, tally
from experiments.reporting.overview import result_tables
from experiments.storing.tables import Run

_INTRODUCTION = """\
# Results

`make figures` writes this page from the CSV files beside it; do not edit it. It also writes `index.html`, with a page
for each run. A command shows a data file by its name alone, so give its path.
`docs/formats.md` defines the columns, and `docs/paper.md` says where we depart from the paper.
NLR is the nonnegative low-rank factorization of Zhuang, Chen, Yang and Zhang, the paper's main rival.
"""


def index_page(runs: dict[str, Run], claims: pd.DataFrame) -> str:
    grouped = catalogue.sections(runs)
    places = {name: place for place, name in enumerate(name for chosen in grouped.values() for name in chosen)}
    shown = readable(claims).sort_values("experiment", key=lambda names: names.map(places), kind="stable")
    shown["experiment"] = [
        f"[{catalogue.place_in_paper(runs[name]) or name}](#{name})" if name in runs else name
        for name in shown["experiment"]
    ]
    sections = [
        _INTRODUCTION,
        "## The paper's claims\n",
        f'"Ours" is `product`, the paper\'s algorithm: {tally(claims)}.\n',
    ]
    sections.append(_markdown(shown))
    for heading, chosen in grouped.items():
        sections += [f"## {heading}\n", *(text for name, run in chosen.items() for text in _section(name, run))]
    return "\n".join(sections)


def _section(name: str, run: Run) -> list[str]:
    place = catalogue.place_in_paper(run)
    texts = [
        f"### {name}\n",
        f"**{place}.** " * bool(place) + f"{run.config['exp']['description'].rstrip('.')}\n",
        f"```\n{run.provenance['command']}\n```\n",
        *(f"**Stand-in data:** {stand_in}.\n" for stand_in in run.tables["trials"]["stand_in"].dropna().unique()),
        f"![{name}](../figures/{name}.png)\n",
    ]
    if "summary" in run.tables:
        texts.append(_markdown(result_tables(run)["summary"]))
    if columns := run.config["exp"].get("columns"):
        texts.append(_markdown(pd.DataFrame(columns.items(), columns=["column", "meaning"])))
    return texts


def _markdown(table: pd.DataFrame) -> str:
    def cell(value: object) -> str:
        text = "" if pd.isna(value) else f"{value:.6g}" if isinstance(value, float) else str(value)
        return text.replace("|", "\\|").replace("*", "\\*")

    rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    return "".join(f"| {' | '.join(map(cell, row))} |\n" for row in rows)
