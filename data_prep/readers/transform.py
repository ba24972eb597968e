"""What is done to the columns before they are clustered."""

from dataclasses import dataclass
from typing import Self

import numpy as np


@dataclass(frozen=True)
class Transform:
    """asinh(x/cofactor), then (x − origin − mean)/scale, and then each row over its length, as far as each is given."""

    cofactor: float | None = None
    origin: np.ndarray | None = None  # A row of the data. Subtracting it makes a constant column exactly zero.
    mean: np.ndarray | None = None
    scale: np.ndarray | None = None
    normalize: bool = False

    def __post_init__(self) -> None:
        if self.cofactor is not None and not 0 < self.cofactor < np.inf:
            raise ValueError(f"The asinh cofactor must be positive, not {self.cofactor!r}.")

    def standardizing(self, raw: np.ndarray, weights: np.ndarray | None) -> Self:
        """This transform, followed by the scaling that gives these rows zero mean and unit variance."""
        values = self.apply(raw)
        origin = values[0].copy()
        values = values - origin
        unit = np.ldexp(1.0, np.frexp(np.abs(values).max(axis=0))[1] - 1)  # So that no square overflows or vanishes.
        mean = unit * np.average(values / unit, axis=0, weights=weights)
        spread = unit * np.sqrt(np.average(np.square((values - mean) / unit), axis=0, weights=weights))
        return type(self)(self.cofactor, origin, mean, np.where(spread > 0, spread, 1), self.normalize)

    def apply(self, raw: np.ndarray) -> np.ndarray:
        """The steps that treat each column alone."""
        values = raw if self.cofactor is None else np.arcsinh(raw / self.cofactor)
        return values if self.scale is None else (values - self.origin - self.mean) / self.scale

    def invert(self, values: np.ndarray) -> np.ndarray:
        """The inverse of `apply`."""
        if self.scale is not None:
            values = values * self.scale + self.mean + self.origin
        return values if self.cofactor is None else self.cofactor * np.sinh(values)


def row_lengths(values: np.ndarray) -> np.ndarray:
    """Also where squares would overflow or vanish."""
    units = np.ldexp(1.0, np.frexp(np.abs(values).max(axis=1))[1] - 1)
    return units * np.linalg.norm(values / units[:, None], axis=1)
