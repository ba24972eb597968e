"""Numbers become sentences and Markdown tables, through format strings that may use the `_FORMATS`."""

import re
import sys
from collections.abc import Callable, Mapping
from string import Formatter
from typing import Any

import numpy as np
import pandas as pd

Read = Callable[[str], pd.DataFrame]  # It takes a table's path in `results/`, without the suffix.

_PROVED = 1e-9
_NAMES = {
    "estimator": "`fit`",
    "estimator_relaxed": "`fit` from relaxation starts",
    "estimator_seeded": "`fit` from K-means++ starts",
    "descent_relaxed": "One descent from the relaxation",
    "descent_seeded": "One descent from K-means++",
    "kmeans": "`KMeans`",
    "kmeans1": "`KMeans`, one start",
    "kmeans10": "`KMeans`, 10 starts",
    "kmeans100": "`KMeans`, 100 starts",
    "kmeans_same_time": "`KMeans`, as many starts as fit in our time (one seed)",
    "faiss_super": "`faiss.SuperKmeans`",
    "superkmeans": "SuperKMeans",
    "intelex": "scikit-learn-intelex",
    "every rival": "All together",
    "main": "CyTOF (stand-in)",
    "cytof": "CyTOF (stand-in)",
    "himc": "HIMC cells (stand-in)",
    "cytof_himc": "HIMC cells (stand-in)",
    "blobs": "Thirty made-up groups",
    "noisy": "Much noise: n = d = 1,000, K = 5",
    "evidence": "`evidence`, the default",
    "silhouette": "`silhouette`",
    "calinski_harabasz": "Calinski and Harabasz's",
    "gap_statistic": "The gap statistic",
    "merged_seeds": "Seeds by halving and merging",
    "second_look": "Samples drawn by cost",
}


def _two_digits(value: float) -> str:
    rounded = float(f"{value:.2g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 10 else np.format_float_positional(rounded, trim="-")


def _signed(share: float) -> str:
    return f"{share:+.2%}".replace("-", "−") if round(share, 4) else "0"


_FORMATS: dict[str, Callable[[Any], str]] = {
    "2": _two_digits,
    "s": lambda seconds: f"{_two_digits(seconds)} s",
    "count": lambda count: f"{count:,.0f}",
    "%": lambda share: f"{_two_digits(100 * share)}%",
    "gap": lambda gap: "proved" if gap <= _PROVED else f"{_two_digits(100 * gap)}%",
    "signed": _signed,
    "change": lambda ratio: _signed(ratio - 1),
    "lower": lambda ratio: f"{_two_digits(100 * abs(ratio - 1))}% {'lower' if ratio <= 1 else 'higher'}",
    "name": lambda key: _NAMES.get(key, key),
    "Name": lambda key: _NAMES.get(key, key.replace("_", " ").capitalize()),
}


class _Figures(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        value = value() if callable(value) else value  # So {gap.max} is the largest of a column.
        if pd.isna(value):
            raise KeyError("The stored run lacks a figure that the page quotes.")
        return _FORMATS[format_spec](value) if format_spec in _FORMATS else format(value, format_spec)


def fill(template: str, *values: Any, **named: Any) -> str:
    """Return the template's paragraph or list, with its figures, and with each item on a line of its own."""
    return re.sub(r"\n(?!- ) *", " ", _Figures().format(template, *values, **named))


def _cell(template: str, key: Any, row: pd.Series) -> str:
    try:
        return _Figures().vformat(template, key if isinstance(key, tuple) else (key,), row)
    except KeyError:
        return ""


def table(rows: pd.DataFrame, columns: Mapping[str, str]) -> str:
    """Fill each column's template from each row. {0}, {1} and so on are the row's index, and {a[b]} a nested column."""
    cells = {name: [_cell(template, *row) for row in rows.iterrows()] for name, template in columns.items()}
    filled = {name: column for name, column in cells.items() if any(column)}
    if left_out := [name for name in cells if name not in filled]:
        print(f"No stored figures for the columns {left_out}, which are left out.", file=sys.stderr)
    if not filled:
        return "The stored run has no such trials."
    lines = [list(filled), ["---"] * len(filled), *zip(*filled.values(), strict=True)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
