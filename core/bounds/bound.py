"""What every bound hands back."""

from dataclasses import dataclass

from core.rows.arrays import Array, Labels


@dataclass(frozen=True)
class Bound:
    """A lower bound in the unit of the partition's cost, with any prices behind it and a partition met on the way."""

    value: float
    prices: Array | None = None
    labels: Labels | None = None
