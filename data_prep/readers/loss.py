"""What reading numbers as doubles, and transforming them, has taken from a file's values."""

from decimal import Decimal, localcontext

import numpy as np

from data_prep.readers.features import Features
from data_prep.readers.transform import Transform

_ROUNDOFF = 2.0**-53
_TRANSFORM_STEPS = 8  # Units of roundoff that cover asinh, or the three steps of standardising.
_DIGITS = 80


def loss(features: Features, negligible: float) -> tuple[np.ndarray | None, float]:
    """The exact values less the clustered ones, for the columns where that could matter, if there are any.

    Also gives a bound on the weighted norm of the loss in all other columns, which is at most `negligible`.
    """
    bounds = _worst_losses(features)
    matters = bounds > negligible / np.sqrt(len(bounds))
    columns = [_exact_loss(features, place) for place in np.flatnonzero(matters).tolist()]
    return np.column_stack(columns) if columns else None, float(np.hypot.reduce(bounds[~matters], initial=0.0))


def _worst_losses(features: Features) -> np.ndarray:
    """For each column. A step errs by a unit of roundoff in the size of its result, and asinh shrinks errors."""
    values, transform = features.values, features.transform
    sizes = np.maximum(values.max(axis=0), -values.min(axis=0))
    steps = np.array([features.table.may_be_rounded(index) for index in features.used], dtype=float)
    steps += _TRANSFORM_STEPS * ((transform.cofactor is not None) + (transform.scale is not None))
    if transform.origin is not None and transform.mean is not None:
        sizes = sizes + (np.abs(transform.origin) + np.abs(transform.mean)) / transform.scale
    mass = len(values) if features.weights is None else features.weights.sum()
    return steps * _ROUNDOFF * sizes * np.sqrt(mass)


def _exact_loss(features: Features, place: int) -> np.ndarray:
    rows = np.arange(len(features.values)) if features.is_kept is None else np.flatnonzero(features.is_kept)
    with localcontext(prec=_DIGITS):
        cells = features.table.exact(features.used[place], rows)
        exact = {cell: _transformed(cell, features.transform, place) for cell in set(cells)}
        doubles = features.values[:, place].tolist()
        return np.array([float(exact[cell] - Decimal(double)) for cell, double in zip(cells, doubles, strict=True)])


def _transformed(value: Decimal, transform: Transform, place: int) -> Decimal:
    if transform.cofactor is not None:
        size = abs(value) / Decimal(transform.cofactor)
        is_tiny = size.adjusted() < -_DIGITS // 3  # Then asinh x is x, to two thirds of the digits.
        value = (size if is_tiny else (size + (1 + size * size).sqrt()).ln()).copy_sign(value)
    if transform.origin is None or transform.mean is None or transform.scale is None:
        return value
    return (value - Decimal(transform.origin[place]) - Decimal(transform.mean[place])) / Decimal(transform.scale[place])
