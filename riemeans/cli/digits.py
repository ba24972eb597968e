"""Numbers for people to read. A rounded claim stays true: a bound goes down, and a gap up."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import numpy as np

_COST_DIGITS = 7
_SIZE_DIGITS = 9
_GAP_DIGITS = 3
_CENTRE_DIGITS = 4
_FLOAT_DIGITS = 15


def cost(value: float) -> str:
    return f"{value:.{_COST_DIGITS}g}"


def size(value: float) -> str:
    """Write a limit or a load, without the roundoff of a sum."""
    return f"{value:,.{_SIZE_DIGITS}g}"


def bound(value: float) -> str:
    return cost(float(Context(_COST_DIGITS, ROUND_FLOOR).create_decimal(Decimal(value))))


def gap(share: float) -> str:
    percent = Context(_GAP_DIGITS, ROUND_CEILING).multiply(Decimal(share), 100)
    return f"{percent.normalize():f}%"


def column(values: np.ndarray, noise: float = 0.0) -> list[str]:
    """One column's centres, with more digits where they share their first ones. Anything within `noise` is zero."""
    largest, spread = np.abs(values).max(), np.ptp(values)
    shared = int(math.log10(largest / spread)) if 0 < spread < largest else 0
    texts = []
    for value in values:
        whole_digits = len(f"{abs(value):.0f}")
        digits = max(_CENTRE_DIGITS + shared, whole_digits if whole_digits <= _FLOAT_DIGITS else 0)
        texts.append(f"{value:.{min(digits, _FLOAT_DIGITS)}g}" if abs(value) > noise else "0")
    return texts
