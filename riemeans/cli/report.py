"""The report is one self-contained page about a result.

It is built as a tree, so that all text is escaped when it is written.
"""

import base64
import io
from importlib.metadata import version
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from data_prep.atomic import write_text
from data_prep.readers.wording import counted
from riemeans.cli import digits, pictures, words
from riemeans.cli.outcome import Outcome
from riemeans.cli.places import Places
from riemeans.cli.profile import profile_of

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 56rem; margin: 2rem auto;
  padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.6rem; margin-bottom: .2rem } h2 { font-size: 1.2rem; margin-top: 2.2rem }
img { width: 100%; max-width: 48rem } .aside { color: #555; font-size: .9rem } .scroll { overflow-x: auto }
.verdict, .warning { padding: .6rem 1rem; border-left: 4px solid #0072b2; background: #eef5fa }
.proved { border-color: #009e73; background: #edf8f4 } .warning { border-color: #e69f00; background: #fdf6e7 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: .95rem }
th, td { padding: .3rem .7rem; border-bottom: 1px solid #ddd; text-align: right; vertical-align: top }
th { vertical-align: bottom } .prose th, .prose td { text-align: left; white-space: pre-line } .prose { width: 100% }
.swatch { display: inline-block; width: .7em; height: .7em; border-radius: 50%; margin-right: .4em }
td:first-child { white-space: nowrap } .chosen { font-weight: bold; background: #eef5fa }
.prose td + td { overflow-wrap: anywhere }
@media (max-width: 520px) { body { margin: 1rem auto; padding: 0 .7rem } table { font-size: .8rem }
  th, td { padding: .25rem .3rem } h1 { font-size: 1.3rem } }
"""
_MEANINGS = {
    "gap": "The gap is the most that a better clustering could save.",
    "cost ratio": "The cost ratio sets the cost against that of evenly spread rows with the same variances: near 1 or "
    "above, there is no sign of groups.",
    "Spread": "The spread is the typical distance from the centre, in the clustered units.",
    "Spread (km)": "The spread is the typical distance from the centre, as the crow flies.",
    "Silhouette": "The silhouette is near 1 where rows lie far closer to their own cluster than to the next, and near "
    "0 where clusters touch.",
    "Stability": "The stability is how well a cluster comes back when the rows are drawn again: above 0.85 is firm, "
    "and below 0.6 is doubtful.",
}
_WIDE, _MOST_COLUMNS = 8, 24
_MOST_LISTED_COLUMNS = 200
_MOST_TRAITS = 3
_NOTABLE_CONTRAST = 0.3  # Standard deviations.
_TYPICAL_ROWS = 3
_NARROW_SCREEN = "(max-width: 520px)"


def write_report(path: Path, outcome: Outcome) -> None:
    features = outcome.features
    title = f"{counted(outcome.n_clusters, 'cluster')} in {features.table.source}"
    page = Element("html", lang="en")
    head, body = SubElement(page, "head"), SubElement(page, "body")
    SubElement(head, "meta", charset="utf-8")
    SubElement(head, "meta", {"http-equiv": "Content-Security-Policy", "content": _POLICY})
    SubElement(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    _add(head, "title", title)
    _add(head, "style", _STYLE)

    _add(body, "h1", title)
    shape = f"{counted(int(outcome.sizes.sum()), 'row')} and {counted(len(features.used), 'column')}"
    _add(body, "p", f"K-means on {shape}, by riemeans {version('riemeans')}.", "aside")
    for note in outcome.warnings:
        _add(body, "p", note, "warning")
    # Green would reassure, and a proof says nothing about a wrong column or a stray row.
    is_doubted = bool(outcome.warnings) or (outcome.choice is not None and not outcome.choice.stands_out)
    if outcome.choice is not None and not outcome.choice.stands_out:
        _add(body, "p", words.suggestion(outcome.choice), "warning")
    is_proved = outcome.proof is not None and outcome.proof.optimal
    caveat = " That is about the cost in these columns and rows, and answers no warning above." * (
        is_doubted and outcome.proof is not None
    )
    _add(
        body,
        "p",
        f"Proof: {words.proof(outcome)}{caveat}",
        "verdict proved" if is_proved and not is_doubted else "verdict",
    )
    if limits := words.on_limits(outcome):
        _add(body, "p", limits)
    if outcome.is_confirmed is not None:
        _add(body, "p", f"Check: {words.verdict(outcome)}", "verdict" if outcome.is_confirmed else "warning")
    for section in (_picture, _choice, _quality, _traits, _classes, _centres, _proof, _columns):
        section(body, outcome)
    text = tostring(page, encoding="unicode", method="html").encode(errors="replace").decode()
    write_text(path.resolve(), f"<!DOCTYPE html>\n{text}\n")


def _picture(body: Element, outcome: Outcome) -> None:
    _add(body, "h2", "The clusters")
    _image(body, outcome, pictures.clusters, "The rows as points, coloured by cluster")
    remarks = []
    if len(outcome.features.used) > 2:
        remarks.append(
            "The axes are the two directions in which the rows spread most, each with its share of the variance. "
            "Clusters that overlap here may lie apart in other directions."
        )
    if outcome.is_geographic:
        remarks.append("The map is drawn from the rows' latitudes and longitudes. It knows nothing of roads or water.")
    if len(outcome.labels) > pictures.MOST_DRAWN_ROWS:
        remarks.append(f"A random {pictures.MOST_DRAWN_ROWS:,} of the rows are drawn.")
    if remarks:
        _add(body, "p", " ".join(remarks), "aside")


def _choice(body: Element, outcome: Outcome) -> None:
    if outcome.choice is None:
        return
    _add(body, "h2", "How many clusters")
    _add(body, "p", words.suggestion(outcome.choice))
    _image(body, outcome, pictures.elbow, "The cost with its lower bound, and the evidence, against K")
    cells = words.choice_table(outcome.choice)
    for row, fit in zip(_table(body, cells), outcome.choice.fits, strict=True):
        if fit.n_clusters == outcome.choice.n_clusters:
            row.set("class", "chosen")
    _explain(body, cells[0])


def _explain(body: Element, header: list[str]) -> None:
    _add(body, "p", " ".join(_MEANINGS[name] for name in header if name in _MEANINGS), "aside")


def _quality(body: Element, outcome: Outcome) -> None:
    _add(body, "h2", "How good the clusters are")
    profile, sentences = profile_of(outcome), []
    if outcome.variance_explained is not None:
        sentences.append(f"The clusters explain {outcome.variance_explained:.1%} of the variance.")
    if not np.isnan(profile.silhouette):
        sentences.append(f"The mean silhouette is {profile.silhouette:.2f}.")
    _add(body, "p", " ".join([*sentences, *(f"{text}." for text in [words.deciding(outcome)] if text)]))
    cells = [["Cluster", "Rows", "Spread (km)" if outcome.is_geographic else "Spread", "Silhouette", "Stability"]]
    for cluster, (size, spread) in enumerate(zip(outcome.sizes, profile.spreads, strict=True)):
        scores = map(words.score, (profile.silhouettes[cluster], profile.stabilities[cluster]))
        cells.append(
            [
                outcome.cluster_title(cluster),
                f"{size:,}\u00a0({size / outcome.sizes.sum():.0%})",
                "-" if np.isnan(spread) else f"{spread:.4g}",
                *scores,
            ]
        )
    cells = words.without_blank_columns(cells)
    _mark_clusters(_table(body, cells))
    _explain(body, cells[0])


def _classes(body: Element, outcome: Outcome) -> None:
    if outcome.cross_table is not None:
        _add(body, "h2", words.classes_caption(outcome))
        _mark_clusters(_table(body, words.classes_table(outcome)))
        purity = outcome.cross_table[1].max(axis=1).sum() / outcome.cross_table[1].sum()
        _add(
            body,
            "p",
            f"{purity:.1%} of the rows are of their cluster's commonest class.",
            "aside",
        )


def _traits(body: Element, outcome: Outcome) -> None:
    _add(body, "h2", "What sets each cluster apart")
    cells = [["Cluster", "Compared with all rows", "Closest to its centre"]]
    for cluster in range(len(outcome.sizes)):
        cells.append([outcome.cluster_title(cluster), _apart(outcome, cluster), _typical(outcome, cluster)])
    _mark_clusters(_table(body, cells, "prose"))


def _apart(outcome: Outcome, cluster: int) -> str:
    features, contrasts = outcome.features, outcome.contrasts[cluster]
    if isinstance(features, Places):
        return features.whereabouts(outcome.centres[cluster])
    traits = []
    for place in np.argsort(-np.abs(contrasts), kind="stable")[:_MOST_TRAITS]:
        if abs(contrasts[place]) >= _NOTABLE_CONTRAST:
            texts, name = words.centre_texts(outcome, place), features.table.column(features.used[place]).title
            traits.append(f"{'high' if contrasts[place] > 0 else 'low'} {name} ({texts[cluster]} against {texts[-1]})")
    return "\n".join(traits) or "near the mean in every column"


def _typical(outcome: Outcome, cluster: int) -> str:
    members = np.flatnonzero(outcome.labels == cluster)
    nearest = members[np.argsort(outcome.distances[members], kind="stable")[:_TYPICAL_ROWS]]
    return "\n".join(outcome.features.name_rows([row]).replace(" ", "\u00a0", 1) for row in nearest)


def _centres(body: Element, outcome: Outcome) -> None:
    places = outcome.telling_columns(_MOST_COLUMNS)
    if len(outcome.features.used) > _WIDE and outcome.decisive_shares.any():
        _add(body, "h2", "The centres at a glance")
        _image(body, outcome, pictures.heat_map, "A heat map of the centres")
    _add(body, "h2", words.centres_caption(outcome, places))
    rows = _table(body, words.centres_table(outcome, places))
    _mark_clusters(rows)
    if outcome.is_geographic:
        return
    for row, contrasts in zip(rows, outcome.contrasts[:, places], strict=True):
        for cell, contrast in zip(row[-len(places) :], contrasts, strict=True):
            hue = "213 94 0" if contrast > 0 else "0 114 178"
            cell.set("style", f"background: rgb({hue} / {0.5 * min(abs(contrast) / pictures.DARKEST_CONTRAST, 1):.2f})")
    _add(body, "p", "Orange is above the mean of all rows and blue below it. The darker, the farther.", "aside")


def _proof(body: Element, outcome: Outcome) -> None:
    _add(body, "h2", "What is proved")
    text = (
        f"The cost of a clustering is the {words.cost_meaning(outcome)}. This one costs {digits.cost(outcome.cost)}. "
    )
    proof, clusters = outcome.proof, words.rivals(outcome)
    if proof is None:
        _add(body, "p", f"{text}The centres come from a saved model, so nothing is proved about these rows.")
        return
    if proof.optimal:
        text += (
            f"No way to split these rows into {clusters} costs less, to within one part in a billion. "
            "Another tool or another random start cannot do better."
        )
    else:
        text += (
            f"Every way to split these rows into {clusters} costs at least {digits.bound(proof.lower_bound)}, so "
            f"no tool and no random start can save more than {digits.gap(proof.gap)}."
        )
        if proof.better_labels is None:
            text += " The bound may be loose: a gap does not mean that a better clustering exists."
    _add(body, "p", text)
    _add(body, "p", "The proof is about the cost in these columns. It does not show that the groups are real.")


def _columns(body: Element, outcome: Outcome) -> None:
    features = outcome.features
    _add(body, "h2", "Columns and notes")
    notes = SubElement(body, "ul")
    others = [note for note in outcome.notes if note not in outcome.warnings]
    for line in (f"Read {counted(outcome.n_rows, 'row')}.", *features.describe(_MOST_LISTED_COLUMNS), *others):
        _add(notes, "li", line)


def _add(parent: Element, tag: str, text: str, css_class: str | None = None) -> Element:
    element = SubElement(parent, tag, {"class": css_class} if css_class else {})
    element.text = text
    return element


def _table(body: Element, cells: words.Cells, css_class: str | None = None) -> list[Element]:
    """Add a table, and return its rows below the header."""
    table = _add(_add(body, "div", "", "scroll"), "table", "", css_class)
    for index, texts in enumerate(cells):
        row = SubElement(table, "tr")
        for text in texts:
            _add(row, "td" if index else "th", text)
    return table[1:]


def _mark_clusters(rows: list[Element]) -> None:
    for cluster, row in enumerate(rows):
        swatch = SubElement(row[0], "span", {"class": "swatch", "style": f"background: {pictures.colour(cluster)}"})
        swatch.tail, row[0].text = row[0].text, None


def _image(body: Element, outcome: Outcome, panel: pictures.Panel, description: str) -> None:
    """Add a picture, drawn in two sizes so that its letters stay legible on a narrow screen."""

    def address(is_narrow: bool) -> str:
        stream = io.BytesIO()
        pictures.save(stream, outcome, panel, is_narrow=is_narrow)
        return f"data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}"

    picture = SubElement(body, "picture")
    SubElement(picture, "source", media=_NARROW_SCREEN, srcset=address(True))
    SubElement(picture, "img", src=address(False), alt=description)
