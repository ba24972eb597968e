"""Every lower bound hands back the same record."""

from dataclasses import dataclass

from core.rows.arrays import Array, Labels


@dataclass(frozen=True)
class Bound:
    """No partition costs less than `value`, which is in the unit that the problem measures its bounds in.

    `prices` are the dual variables behind it, if it has any, and `labels` are a partition that was met on the way.
    `converged` says that the bound has stopped rising, so that more work would not narrow the gap by much.
    """

    value: float = 0.0
    prices: Array | None = None
    labels: Labels | None = None
    converged: bool = False
