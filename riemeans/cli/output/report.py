"""The report is one self-contained page about a result. `report.html` has its text, and its tables are made here."""

import base64
import io
from functools import partial
from importlib.metadata import version
from pathlib import Path

import jinja2
import numpy as np

from data_prep.atomic import write_text
from data_prep.readers.wording import counted
from riemeans.cli import digits
from riemeans.cli.advice import Caution
from riemeans.cli.geographic import Places
from riemeans.cli.outcome import Outcome
from riemeans.cli.output import pictures, summary

_MOST_TRAITS = 3
_NOTABLE_CONTRAST = 0.3  # Standard deviations.
_TYPICAL_ROWS = 3


def write_report(path: Path, outcome: Outcome) -> None:
    source = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    template = jinja2.Template(source, autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    template.globals.update(counted=counted, digits=digits, isnan=np.isnan, pictures=pictures, summary=summary)
    page = template.render(
        outcome=outcome,
        version=version("riemeans"),
        warnings=[note for note in outcome.notes if isinstance(note, Caution)],
        quality=_quality_table(outcome),
        traits=[_traits_row(outcome, cluster) for cluster in range(len(outcome.sizes))],
        address=partial(_address, outcome),
    )
    write_text(path.resolve(), page.encode(errors="replace").decode() + "\n")


def _quality_table(outcome: Outcome) -> summary.Cells:
    weights, count, unit = outcome.features.row_weights, len(outcome.sizes), outcome.distances.max() or 1.0
    with np.errstate(invalid="ignore"):
        squares = np.bincount(outcome.labels, weights * np.square(outcome.distances / unit), count)
        spreads = unit * np.sqrt(squares / outcome.masses)  # The root mean square distance from the centre.
    cells = [["Cluster", "Rows", "Spread (km)" if outcome.is_geographic else "Spread", "Silhouette", "Stability"]]
    for cluster, (size, spread, *scores) in enumerate(zip(outcome.sizes, spreads, *outcome.scores, strict=True)):
        rows = f"{size:,}\u00a0({size / outcome.sizes.sum():.0%})"
        distance = "-" if np.isnan(spread) else f"{spread:.4g}"
        cells.append([outcome.cluster_title(cluster), rows, distance, *map(summary.score, scores)])
    return summary.without_blank_columns(cells)


def _traits_row(outcome: Outcome, cluster: int) -> list[str]:
    """Return a cluster's title, what sets it apart, and the rows that are closest to its centre."""
    members = np.flatnonzero(outcome.labels == cluster)
    nearest = members[np.argsort(outcome.distances[members], kind="stable")[:_TYPICAL_ROWS]]
    typical = "\n".join(outcome.features.name_rows([row]).replace(" ", "\u00a0", 1) for row in nearest)
    return [outcome.cluster_title(cluster), _apart(outcome, cluster), typical]


def _apart(outcome: Outcome, cluster: int) -> str:
    features, contrasts = outcome.features, outcome.contrasts[cluster]
    if isinstance(features, Places):
        return features.whereabouts(outcome.centres[cluster])
    traits = []
    for place in np.argsort(-np.abs(contrasts), kind="stable")[:_MOST_TRAITS]:
        if abs(contrasts[place]) >= _NOTABLE_CONTRAST:
            texts, name = summary.centre_texts(outcome, place), features.heading(place).title
            traits.append(f"{'high' if contrasts[place] > 0 else 'low'} {name} ({texts[cluster]} against {texts[-1]})")
    return "\n".join(traits) or "near the mean in every column"


def _address(outcome: Outcome, panel: pictures.Panel, is_narrow: bool = False) -> str:
    """Draw a panel, and return an address that holds the whole picture."""
    stream = io.BytesIO()
    pictures.save(stream, outcome, panel, is_narrow=is_narrow)
    return f"data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}"
