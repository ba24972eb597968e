"""Measures the rounding error that comes from reading a file's numbers as float64 and transforming them."""

from decimal import Decimal, localcontext

import numpy as np

from data_prep.readers.selection.features import Features
from data_prep.readers.selection.transform import Transform

_ROUNDOFF = 2.0**-53
_TRANSFORM_STEPS = 8  # Units of roundoff that cover asinh, or the three steps of standardising.
_DIGITS = 80


def loss(features: Features, negligible: float) -> tuple[np.ndarray | None, float]:
    """Return the exact values minus the clustered ones, for the columns where that could matter, or else None.

    Also return a bound on the weighted norm of the rounding error in all other columns, which is at most `negligible`.
    If the rows were normalised, return no columns and one bound for them all, which may be larger.
    """
    if features.lengths is not None:
        return None, _worst_normalized_loss(features, features.lengths)
    bounds = _worst_losses(features)
    matters = bounds > negligible / np.sqrt(len(bounds))
    columns = [_exact_loss(features, place) for place in np.flatnonzero(matters).tolist()]
    return np.column_stack(columns) if columns else None, float(np.hypot.reduce(bounds[~matters], initial=0.0))


def _worst_normalized_loss(features: Features, lengths: np.ndarray) -> float:
    """Bound the weighted norm of the rounding error in all columns together, for rows that were normalised."""
    # Moving a row by δ moves its direction by at most 2δ over its length, and never by more than 2.
    shift, width = float(np.hypot.reduce(_shifts(features))), len(features.used)
    with np.errstate(all="ignore"):
        relative = np.where(lengths > 0, 1 + shift / lengths, np.inf if shift else 0)
    errors = np.minimum(_ROUNDOFF * (2 * (1 + 2 * _TRANSFORM_STEPS) * relative + width + 4), 2)
    errors[(lengths > 0) & (lengths < 1e-290)] = 2  # Its values have lost digits to underflow.
    return float(np.sqrt(np.sum(np.square(errors) * features.row_weights)))


def _worst_losses(features: Features) -> np.ndarray:
    """Bound the weighted norm of the rounding error in each column.

    Each step errs by a unit of roundoff in its result, and asinh shrinks errors.
    """
    transform = features.transform
    steps = np.array([features.table.may_be_rounded(index) for index in features.used], dtype=float)
    steps += _TRANSFORM_STEPS * ((transform.cofactor is not None) + (transform.scale is not None))
    sizes = np.abs(features.extremes).max(axis=0) if steps.any() else steps
    return steps * _ROUNDOFF * (sizes + _shifts(features)) * np.sqrt(features.row_weights.sum())


def _shifts(features: Features) -> np.ndarray:
    """Bound how far standardising moved each column, in its new unit."""
    transform = features.transform
    if transform.origin is None or transform.mean is None:
        return np.zeros(len(features.used))
    return (np.abs(transform.origin) + np.abs(transform.mean)) / transform.scale


def _exact_loss(features: Features, place: int) -> np.ndarray:
    index, transform, lost = features.used[place], features.transform, np.empty(features.n_rows)
    doubles = transform.apply(features.column(index), place)
    with localcontext(prec=_DIGITS):
        for rows, kept in features.runs(1):
            cells = features.table.exact(index, rows, features.is_kept[rows])
            exact = {cell: _transformed(cell, transform, place) for cell in set(cells)}
            pairs = zip(cells, doubles[kept].tolist(), strict=True)
            lost[kept] = [float(exact[cell] - Decimal(double)) for cell, double in pairs]
    return lost


def _transformed(value: Decimal, transform: Transform, place: int) -> Decimal:
    if transform.cofactor is not None:
        size = abs(value) / Decimal(transform.cofactor)
        is_tiny = size.adjusted() < -_DIGITS // 3  # Then asinh x is x, to two thirds of the digits.
        value = (size if is_tiny else (size + (1 + size * size).sqrt()).ln()).copy_sign(value)
    if transform.origin is None or transform.mean is None or transform.scale is None:
        return value
    return (value - Decimal(transform.origin[place]) - Decimal(transform.mean[place])) / Decimal(transform.scale[place])
