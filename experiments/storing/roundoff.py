"""On another processor, roundoff may send a trial another way. Changing the last bit of its data imitates that."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from data_prep.dataset import Dataset
from experiments.storing.agreement import difference
from experiments.storing.matching import Row

_NUDGES = 3
_BEYOND_ROUNDOFF = 10  # A number has changed if it moved this many times as far as a nudge moves it.


def is_roundoff(
    stored: Row, today: Row, ignored: Collection[str], dataset: Dataset, run: Callable[[Dataset], Row]
) -> bool:
    """Tell whether a nudge moves the very column that differs, about as far. Of several, the cost decides."""
    if "cost" not in stored or "cost" not in today:
        return False
    column = next(name for name in ("cost", *stored, *today) if name not in ignored and _differs(name, stored, today))
    for seed in range(_NUDGES):
        nudged = run(replace(dataset, features=_nudged(dataset.features, seed)))
        if "cost" in nudged and _differs(column, today, nudged):
            old, new, moved = (row.get(column) for row in (stored, today, nudged))
            if not (isinstance(old, int | float) and isinstance(new, int | float) and isinstance(moved, int | float)):
                return True  # A status has no distance.
            if abs(old - new) <= _BEYOND_ROUNDOFF * abs(moved - new):
                return True
    return False


def _differs(column: str, first: Row, second: Row) -> bool:
    return bool(difference(first, second, ignored={*first, *second} - {column}))


def _nudged(features: Any, seed: int) -> Any:
    nudged = features.copy()
    values = nudged.data if sparse.issparse(nudged) else nudged
    if values.dtype.kind == "f":
        values *= 1 + np.finfo(values.dtype).eps * np.random.default_rng(seed).integers(-1, 2, values.shape, np.int8)
    return nudged
