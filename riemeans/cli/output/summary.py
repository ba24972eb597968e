"""These functions put the result into words and tables, for the terminal and the report."""

from typing import TYPE_CHECKING

import numpy as np

from data_prep.readers.wording import counted, listed
from riemeans.cli import advice, digits
from riemeans.cli.outcome import CrossTable, Outcome
from riemeans.cli.result_warnings import deciding_columns, idle_columns
from riemeans.cli.size_limits import Limit

if TYPE_CHECKING:
    from core import KChoice

_MOST_PRINTED_COLUMNS, _MOST_CLASSES = 8, 30
_TRANSFORM_NOISE = 1e-13  # What undoing a transform can leave of a zero, relative to the column's size.
_CENTRED = 1e-5  # A mean this small beside the centres is the rounding error of a centred column.
_DEGREE_PLACES = 5  # About a metre.
_SAME_COST = 1e-9  # The share by which two computations of one cost may differ.

Cells = list[list[str]]


def in_words(outcome: Outcome) -> list[str]:
    features = outcome.features
    lines = [f"Read {features.table.n_rows:,} rows from {features.table.source}.", *features.table.notes]
    lines += [*features.describe(), *advice.notes(features), *outcome.remarks]
    if outcome.choice is not None:
        lines += [*_aligned(choice_table(outcome.choice)), suggestion(outcome.choice)]
    places = outcome.telling_columns(_MOST_PRINTED_COLUMNS)
    lines.append(f"Cluster sizes: {listed(map(str, outcome.sizes))}")
    lines += [f"{centres_caption(outcome, places)}:", *_aligned(centres_table(outcome, places)), deciding(outcome)]
    if outcome.cross_table is not None:
        lines += [f"Rows by {outcome.cross_table.title}:", *_aligned(classes_table(outcome, outcome.cross_table))]
    lines.append(f"Cost ({cost_meaning(outcome)}): {digits.cost(outcome.cost)}")
    lines += [on_limits(outcome), f"Proof: {proof(outcome)}", verdict(outcome)]
    return [line for line in lines if line]


def cost_meaning(outcome: Outcome) -> str:
    features = outcome.features
    transform = features.transform
    taken = {
        "asinh": transform.cofactor is not None,
        "standardising": transform.scale is not None,
        "normalising": transform.normalize,
    }
    steps = [step for step, is_taken in taken.items() if is_taken]
    after = f", after {' and '.join(steps)}" if steps else ""
    after += ", in km²" * outcome.is_geographic
    return f"{'weighted ' * (features.weights is not None)}sum of squared distances to the centres{after}"


def deciding(outcome: Outcome) -> str:
    """Say which columns separate the clusters, or nothing if there is only one column or one cluster."""
    features, places, idle = outcome.features, deciding_columns(outcome), idle_columns(outcome)
    if len(features.used) < 2 or outcome.is_geographic or not places:
        return ""
    shares = (f"{features.heading(place).title}: {outcome.decisive_shares[place]:.0%}" for place in places)
    nothing = f"; {len(idle):,} of {len(features.used):,} columns count{'s' * (len(idle) == 1)} for nothing"
    return f"The clusters are parted by {listed(shares, _MOST_PRINTED_COLUMNS)}{nothing if idle else ''}"


def classes_table(outcome: Outcome, classes: CrossTable) -> Cells:
    """Tabulate each cluster's rows by class. If there are many classes, the rarest share a column."""
    names, counts = classes.names, classes.counts
    if len(names) > _MOST_CLASSES:
        shown = np.sort(np.argsort(-counts.sum(axis=0), kind="stable")[: _MOST_CLASSES - 1])
        names = [*(names[place] for place in shown), f"{len(names) - len(shown):,} others"]
        counts = np.column_stack([counts[:, shown], counts.sum(axis=1) - counts[:, shown].sum(axis=1)])
    rows = ([outcome.cluster_title(cluster), *(f"{count:,}" for count in row)] for cluster, row in enumerate(counts))
    return [["cluster", *names], *rows]


def score(value: float, places: int = 2) -> str:
    return "-" if np.isnan(value) else f"{value:.{places}f}"


def on_limits(outcome: Outcome) -> str:
    """Say what the size limits are and what they cost, or nothing if there are none."""
    if not outcome.limits:
        return ""
    ends = outcome.limits.size_min, outcome.limits.size_max
    (low, high), is_uniform = map(_limit, ends), not any(isinstance(end, tuple) for end in ends)
    if low == high:
        span = f"exactly {low}"
    elif low and high and is_uniform:
        span = f"{low} to {high}"
    else:
        span = " and ".join(f"{side} {end}" for side, end in (("at least", low), ("at most", high)) if end)
    subject = "each cluster has" if is_uniform else "in their order, the clusters have"
    earlier = ", with the earlier loads" * (outcome.loading is not None and outcome.loading.is_filled)
    text = f"Limits: {subject} {f'{span} rows' if outcome.weights is None else f'a total weight of {span}'}{earlier}."
    if (free := outcome.free_cost) is None:
        return text
    if free >= outcome.cost * (1 - _SAME_COST):
        return f"{text} No cheaper clustering was found without them."
    added = f"{100 * (outcome.cost / free - 1):,.2f}%" if free else "all of the cost"
    return f"{text} The best clustering found without them costs {digits.cost(free)}, so they add {added}."


def _limit(limit: Limit) -> str:
    if isinstance(limit, tuple):
        return listed(digits.size(end).replace(",", "") for end in limit)
    return "" if limit is None else digits.size(limit)


def rivals(outcome: Outcome) -> str:
    """Name the clusterings that the proof covers."""
    return counted(outcome.n_clusters, "cluster") + " within the limits" * bool(outcome.limits)


def proof(outcome: Outcome) -> str:
    if outcome.proof is None:
        rule = "the nearest saved centre" + ", with the saved offsets added" * (outcome.offsets is not None)
        rule = "a saved centre, as cheaply as was found within the limits" if outcome.limits else rule
        return f"none. Each row went to {rule}; --check checks the saved proof on the original file."
    clusters = rivals(outcome)
    if outcome.proof.optimal:
        return f"this clustering is optimal. No split into {clusters} costs less."
    if not outcome.proof.lower_bound and outcome.proof.better_labels is None:
        return "none. There is no lower bound, so a better clustering may exist."
    is_beaten = outcome.proof.better_labels is not None
    return (
        f"no split into {clusters} costs less than {digits.bound(outcome.proof.lower_bound)}, so a better one could "
        f"save at most {digits.gap(outcome.proof.gap)}. "
        + ("A cheaper one does exist." if is_beaten else "This one may be the best, but that is not proved.")
    )


def verdict(outcome: Outcome) -> str:
    """Say whether a saved proof held, or nothing if none was checked."""
    failure = "Check: the saved proof could NOT be confirmed. Only the figures given here are proved."
    return {True: "Check: the saved proof holds.", False: failure, None: ""}[outcome.is_confirmed]


def centres_caption(outcome: Outcome, places: list[int]) -> str:
    n_columns = len(outcome.features.used)
    which = f", in the {len(places)} of {n_columns:,} columns that differ most" if len(places) < n_columns else ""
    return "Centres in degrees" if outcome.is_geographic else f"Centres in the file's units{which}"


def centres_table(outcome: Outcome, places: list[int]) -> Cells:
    """Tabulate the centres, with a header and a row for each cluster. New rows are set against a model's loads."""
    loads = {} if outcome.weights is None else {"weight": outcome.weights}
    if (loading := outcome.loading) is not None:
        if loading.earlier.any():
            loads |= {"earlier load": loading.earlier, "total load": outcome.loads}
        if loading.limits.size_max is not None:
            loads["limit"] = loading.limits.ends(outcome.n_clusters)[1]
    columns = [
        ["cluster", *map(outcome.cluster_title, range(len(outcome.sizes)))],
        ["rows", *(f"{size:,}" for size in outcome.sizes)],
        *([name, *map(digits.cost, values)] for name, values in loads.items()),
        *([outcome.features.heading(place).title, *centre_texts(outcome, place)[:-1]] for place in places),
    ]
    return [list(row) for row in zip(*columns, strict=True)]


def centre_texts(outcome: Outcome, place: int) -> list[str]:
    """Format one column's value at each centre, and last at the centre of all rows."""
    transform = outcome.features.transform
    values = np.append(outcome.file_centres[: len(outcome.sizes), place], outcome.file_mean[place])
    if outcome.is_geographic:
        return [f"{value:z.{_DEGREE_PLACES}f}" for value in values]
    if abs(values[-1]) < _CENTRED * np.ptp(values):
        values[-1] = 0
    return digits.column(values, 0.0 if transform.scale is None else _TRANSFORM_NOISE * transform.scale[place])


def choice_table(choice: "KChoice") -> Cells:
    rows = [["K", "cost", "lower bound", "gap", "cost ratio", "stability", "silhouette"]]
    for fit in choice.fits:
        bound = fit.certificate
        scores = score(fit.cost_ratio), score(fit.stability), score(fit.silhouette, 3)
        gap = "optimal" if bound.optimal else digits.gap(bound.gap)
        rows.append([str(fit.n_clusters), digits.cost(bound.cost), digits.bound(bound.lower_bound), gap, *scores])
    return without_blank_columns(rows)


def without_blank_columns(rows: Cells) -> Cells:
    """Drop the columns in which nothing was measured."""
    columns = [column for column in zip(*rows, strict=True) if set(column[1:]) != {"-"}]
    return [list(row) for row in zip(*columns, strict=True)]


def suggestion(choice: "KChoice") -> str:
    return f"{'Suggested' if choice.stands_out else 'Least bad'} K: {choice.n_clusters}. {choice.rule}"


def _aligned(rows: Cells) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["".join(cell.rjust(2 + width) for cell, width in zip(row, widths, strict=True)) for row in rows]
