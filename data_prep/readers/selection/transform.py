"""Transforms the columns before they are clustered."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np


@dataclass(frozen=True)
class Transform:
    """Applies asinh(x/cofactor), then (x − origin − mean)/scale, and then divides each row by its length.

    A step is skipped unless its fields are set.
    """

    cofactor: float | None = None
    origin: np.ndarray | None = None  # A row of the data. Subtracting it makes a constant column exactly zero.
    mean: np.ndarray | None = None
    scale: np.ndarray | None = None
    normalize: bool = False

    def __post_init__(self) -> None:
        if self.cofactor is not None and not 0 < self.cofactor < np.inf:
            raise ValueError(f"The asinh cofactor must be positive, not {self.cofactor!r}.")

    @property
    def is_identity(self) -> bool:
        return self.cofactor is None and self.scale is None and not self.normalize

    def standardizing(self, columns: Iterable[np.ndarray], weights: np.ndarray | None) -> Self:
        """Return this transform, followed by the scaling that gives these columns zero mean and unit variance."""
        origin, mean, spread = moments(map(self.apply, columns), weights)
        return type(self)(self.cofactor, origin, mean, np.where(spread > 0, spread, 1), self.normalize)

    def apply(self, raw: np.ndarray, place: int | slice = slice(None)) -> np.ndarray:
        """Apply the steps that treat each column alone, to whole rows or to the one column at index `place`."""
        values = raw if self.cofactor is None else np.arcsinh(raw / self.cofactor)
        if self.origin is None or self.mean is None or self.scale is None:
            return values
        return (values - self.origin[place] - self.mean[place]) / self.scale[place]

    def invert(self, values: np.ndarray) -> np.ndarray:
        """Undo `apply`, and so return values in the file's own units."""
        if self.scale is not None:
            values = values * self.scale + self.mean + self.origin
        return values if self.cofactor is None else self.cofactor * np.sinh(values)


def moments(columns: Iterable[np.ndarray], weights: np.ndarray | None) -> np.ndarray:
    """Return three rows: each column's first value, its mean less that value, and its standard deviation."""
    found = []
    for column in columns:
        moved = column - column[0]
        unit = _unit(np.abs(moved).max())
        mean = np.average(scaled := moved / unit, weights=weights)
        found.append((column[0], unit * mean, unit * np.sqrt(np.average(np.square(scaled - mean), weights=weights))))
    return np.array(found).T


def _unit(largest: np.ndarray) -> np.ndarray:
    """Return a power of two near the largest value. After division by it, no square overflows or vanishes."""
    return np.ldexp(1.0, np.frexp(largest)[1] - 1)


def row_lengths(values: np.ndarray) -> np.ndarray:
    units = _unit(np.abs(values).max(axis=1))
    return units * np.linalg.norm(values / units[:, None], axis=1)
