"""With `--geographic`, the rows are places on the globe. See docs/files.md."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from decimal import Decimal, localcontext
from functools import cache, cached_property

import numpy as np

from data_prep.readers.selection.features import Features, Selection
from data_prep.readers.wording import as_missing, option, plain
from riemeans import globe
from riemeans.cli.advice import Caution, excluding_rows, naming_totals

_POINT_ERROR = 20 * 2.0**-53 * globe.EARTH_RADIUS
"""In km. Reading two angles costs up to 8 units of roundoff, and two sines and two products less than 12."""

_DIGITS, _SINE_TERMS = 50, 25  # The series then reaches that precision up to 90 degrees.
_PI = Decimal("3.14159265358979323846264338327950288419716939937511")
_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


@dataclass(frozen=True, kw_only=True)
class Places(Features):
    """The two columns used are the latitude and the longitude, and `values` holds the points in space, in km."""

    @cached_property
    def middle(self) -> np.ndarray:
        """Return the mean of the points."""
        weights = self.row_weights
        return np.sum([weights[rows] @ piece for rows, piece in self.pieces()], axis=0) / weights.sum()

    def flattened(self, points: np.ndarray) -> np.ndarray:
        """Return how far north and east of the middle these points lie, seen from above it."""
        return (points - self.middle) @ globe.north_and_east(self.middle).T

    def columns(self, normalized: bool = True) -> Iterator[np.ndarray]:
        """Yield the flattened points, by which the latitude and the longitude can be compared in km."""
        return iter(np.concatenate([self.flattened(piece) for _, piece in self.pieces()]).T)

    def whereabouts(self, point: np.ndarray) -> str:
        north, east = self.flattened(point)
        direction = _COMPASS[round(np.arctan2(east, north) / (2 * np.pi) * len(_COMPASS))]
        distance = round(float(globe.surface_distances(point, self.middle)), 2)
        return f"{distance:,.5g} km {direction} of the middle" if distance else "in the middle"

    @property
    def largest_loss(self) -> float:
        """Bound the weighted norm of the rounding error in the points."""
        return _POINT_ERROR * float(np.sqrt(self.row_weights.sum()))

    def exact_loss(self) -> np.ndarray:
        """Return the exact points of the file's degrees minus the clustered ones. This is slow."""
        lost, sine, radius = np.empty(self.values.shape), cache(_sine), Decimal(globe.EARTH_RADIUS)
        with localcontext(prec=_DIGITS):
            for rows, kept in self.runs(3):
                degrees = zip(*(self.table.exact(index, rows, self.is_kept[rows]) for index in self.used), strict=True)
                for row, (latitude, longitude) in enumerate(degrees, kept.start):
                    from_axis = sine(90 - abs(latitude))
                    exact = from_axis * sine(90 - longitude), from_axis * sine(longitude), sine(latitude)
                    lost[row] = [radius * x - Decimal(own) for x, own in zip(exact, self.values[row], strict=True)]
        return lost


def _sine(degrees: Decimal) -> Decimal:
    """Sum Taylor's series. The angle is first brought within ±90 degrees, so that equal sines come out equal."""
    half_turns = round(degrees / 180)
    term = total = angle = (-1) ** (half_turns % 2) * (degrees - 180 * half_turns) * _PI / 180
    for power in range(3, 2 * _SINE_TERMS, 2):
        term *= -angle * angle / (power * (power - 1))
        total += term
    return total


def on_globe(features: Features, used: list[int]) -> Places:
    """Turn two columns of degrees into places. `used` has the index of the latitude, and then of the longitude."""
    table, notes = features.table, list(features.notes)
    with naming_totals(features):
        _check_degrees(features, used)
    if [globe.coordinate_named(table.names[index]) for index in used] == ["longitude", "latitude"]:
        notes.append(Caution(f"by their names, the columns are swapped. Pass {_option(features, used[::-1])}"))
    points = table.store.empty((features.n_rows, 3), np.dtype(np.float64))
    for rows, kept in features.runs(3):
        degrees = np.column_stack([table.values(index, rows) for index in used])
        points[kept] = globe.points_of(degrees[features.is_kept[rows]])
    values = points if isinstance(points, np.ndarray) else points.mapped()
    given = {field.name: getattr(features, field.name) for field in fields(Features)}
    return Places(**given | {"used": used, "values": values, "notes": notes})


def _check_degrees(raw: Selection, used: list[int]) -> None:
    for index, name in zip(used, globe.RANGES, strict=True):
        if not len(rows := globe.out_of_range(raw.column(index), name)):
            continue
        value, (low, high), in_table = raw.column(index)[rows[0]], globe.RANGES[name], raw.table_rows(rows)
        cause = f"{raw.table.place(in_table[0], index)}: {plain(value)} is no {name} in degrees, from {low} to {high}."
        if raw.named.issuperset(rows.tolist()):  # A warning then has the advice.
            raise ValueError(cause)
        if _are_degrees(raw, used[::-1]):
            raise ValueError(f"{cause} If the columns are swapped, pass {_option(raw, used[::-1])}")
        is_marker = len(rows) > 1 and not np.ptp(raw.column(index)[rows])
        marking = as_missing([plain(value)], len(rows), raw.n_rows)
        raise ValueError(cause + (marking if is_marker else excluding_rows(raw, rows)))


def on_coordinates(features: Features) -> list[str]:
    """Warn if columns that are named and valued like coordinates are clustered as plain numbers."""
    named = {globe.coordinate_named(features.table.names[index]): index for index in reversed(features.used)}
    pair = [named[name] for name in globe.RANGES if name in named]
    if len(pair) < 2 or not _are_degrees(features, pair):
        return []
    latitude, longitude = (features.table.column(index).quoted for index in pair)
    alone = " alone" * (len(features.used) > 2)
    return [
        Caution(
            f"columns {latitude} and {longitude} look like places on the globe, and degrees are no measure of "
            f"distance. To cluster the places{alone}, in km, pass {_option(features, pair)}"
        )
    ]


def _are_degrees(raw: Selection, pair: list[int]) -> bool:
    """Tell whether two columns could be a latitude and a longitude, but for the rows that a warning has named."""
    outside = (globe.out_of_range(raw.column(index), name) for index, name in zip(pair, globe.RANGES, strict=True))
    return all(len(rows) <= len(raw.named) and raw.named.issuperset(rows.tolist()) for rows in outside)


def _option(raw: Selection, pair: list[int]) -> str:
    return option("geographic", *(raw.table.column(index).argument for index in pair))
