"""The pictures show the clusters as points, their centres as a heat map, and the elbow of a range of K."""

from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure, SubFigure
from matplotlib.font_manager import FontProperties, findfont, get_font

from riemeans.cli.outcome import Outcome
from riemeans.cli.output.maps import add_map
from riemeans.elbow import plot_elbow
from riemeans.style import COMPONENT_AXES, PALETTE, RC

MOST_DRAWN_ROWS = 20_000

DARKEST_CONTRAST = 2.0  # Standard deviations.

_PANEL_INCHES, _NARROW_INCHES = (7, 4.8), (3.9, 4.4)
_LONGEST_LABEL, _LONGEST_TICK = 40, 18
_MOST_NUMBERED, _MOST_MAPPED_COLUMNS = 100, 400
_TICKS_PER_INCH = 6

Panel = Callable[[SubFigure, Outcome], None]


def save(destination: Path | IO[bytes], outcome: Outcome, *panels: Panel, is_narrow: bool = False) -> None:
    """Draw panels one above the other. A stream gets a PNG."""
    with matplotlib.rc_context(RC | {"text.parse_math": False}):
        width, height = _NARROW_INCHES if is_narrow else _PANEL_INCHES
        figure = Figure(figsize=(width, height * len(panels)), layout="constrained")
        for panel, part in zip(panels, figure.subfigures(len(panels), squeeze=False).ravel(), strict=True):
            panel(part, outcome)
        figure.savefig(destination)


def clusters(figure: SubFigure, outcome: Outcome) -> None:
    shown = np.random.default_rng(0).permutation(len(outcome.labels))[:MOST_DRAWN_ROWS]
    if outcome.is_geographic:
        degrees = np.column_stack([outcome.features.column(index)[shown] for index in outcome.features.used])
        ax, places = add_map(figure, degrees)
    else:
        places, axes = _places(outcome, shown)
        ax = figure.add_subplot(xlabel=axes[0], ylabel=axes[1])
    ax.set_title(_legible(outcome.features.table.source, ""))
    area = np.clip(8000 / len(shown), 3, 24)
    for cluster, size in enumerate(outcome.sizes):
        style: dict[str, Any] = {"color": colour(cluster), "marker": "o^sD"[cluster // len(PALETTE) % 4]}
        x, y = places[outcome.labels[shown] == cluster].T
        load = "" if outcome.weights is None else f", weight {outcome.weights[cluster]:.4g}"
        label = f"{_legible(outcome.cluster_title(cluster), str(cluster))}: {size:,} rows{load}"
        ax.scatter(x, y, s=area, linewidths=0, label=label, **style)
        if len(x) and 1 < len(outcome.sizes) <= _MOST_NUMBERED:
            ring = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": colour(cluster), "alpha": 0.92}
            ax.text(*_middle(ax, x, y), str(cluster), ha="center", va="center", size=8, weight="bold", bbox=ring)
    if len(outcome.sizes) <= len(PALETTE) and _inches(figure)[0] > _NARROW_INCHES[0]:
        ax.legend(title="Cluster", loc="upper left", bbox_to_anchor=(1, 1), markerscale=np.sqrt(30 / area))


def _middle(ax: Axes, x: np.ndarray, y: np.ndarray) -> tuple[float, float]:
    """Return the median of these points as they are drawn. On a polar map, x is an angle and y a radius."""
    if ax.name != "polar":
        return float(np.median(x)), float(np.median(y))
    across, up = np.median(y * np.cos(x)), np.median(y * np.sin(x))
    return float(np.arctan2(up, across)), float(np.hypot(across, up))


def heat_map(figure: SubFigure, outcome: Outcome) -> None:
    """Draw each centre in standard deviations from the mean, with columns sorted by the cluster in which they peak."""
    features, places = outcome.features, np.array(outcome.telling_columns(_MOST_MAPPED_COLUMNS))
    contrasts = outcome.contrasts[:, places]
    order = np.lexsort([-contrasts.max(axis=0), contrasts.argmax(axis=0)])
    ax, (width, height) = figure.add_subplot(ylabel="Cluster"), _inches(figure)
    shades = LinearSegmentedColormap.from_list("contrast", [PALETTE[0], "white", PALETTE[1]])
    scale = Normalize(-DARKEST_CONTRAST, DARKEST_CONTRAST)
    image = ax.imshow(contrasts[:, order], shades, scale, aspect="auto", interpolation="nearest")
    label = "Standard deviations from the mean of all rows"
    figure.colorbar(image, ax=ax, location="top", aspect=40, extend="both", label=label)
    shown = range(0, len(order), 1 + int(len(order) / (_TICKS_PER_INCH * width)))
    indices = [features.used[places[order[tick]]] for tick in shown]
    names = [_legible(features.table.column(index).title, f"column {index + 1}", _LONGEST_TICK) for index in indices]
    ax.set_xticks(shown, names, rotation=90, size=7)
    ax.set_yticks(range(0, len(contrasts), 1 + int(len(contrasts) / (0.8 * _TICKS_PER_INCH * height))))
    ax.grid(False)
    if len(shown) < len(features.used):
        ax.set_xlabel(f"{len(order):,} of {len(features.used):,} columns, {len(shown)} of them named")


def _inches(figure: SubFigure) -> tuple[float, float]:
    return figure.bbox.width / figure.dpi, figure.bbox.height / figure.dpi


def colour(cluster: int) -> str:
    return PALETTE[cluster % len(PALETTE)]


def elbow(figure: SubFigure, outcome: Outcome) -> None:
    assert outcome.choice is not None
    plot_elbow(outcome.choice, figure)


def _places(outcome: Outcome, shown: np.ndarray) -> tuple[np.ndarray, tuple[str, ...]]:
    """Return the coordinates at which to draw these rows, and the names of the two axes."""
    features = outcome.features
    values = features.take(shown)
    if values.shape[1] <= 2:
        names = [_legible(features.table.column(index).title, f"Column {index + 1}") for index in features.used]
        if features.transform.normalize:
            names = [f"{name}, normalised" for name in names]
        elif (cofactor := features.transform.cofactor) is None:
            values = features.transform.invert(values)
        else:
            names = [f"{name}, transformed by asinh(x/{cofactor:g})" for name in names]
        if values.shape[1] == 2:
            return values, tuple(names)
        return np.column_stack([features.table_rows(shown) + 1, values]), ("Row", *names)

    from sklearn.decomposition import PCA

    places = np.zeros((len(values), 2))
    if (values == values[0]).all():
        return places, COMPONENT_AXES
    pca = PCA(min(2, len(values)), random_state=0)
    places[:, : pca.n_components] = pca.fit_transform(values - values[0])
    shares = pca.explained_variance_ratio_
    return places, tuple(f"{axis} ({share:.0%})" for axis, share in zip(COMPONENT_AXES, shares, strict=True))


def _legible(label: str, otherwise: str, longest: int = _LONGEST_LABEL) -> str:
    """Shorten a user's text to fit, or return `otherwise` if the font lacks some of its characters."""
    font = get_font(findfont(FontProperties()))
    if not all(font.get_char_index(ord(character)) for character in label):
        return otherwise
    return label if len(label) <= longest else f"{label[: longest - 1]}…"
