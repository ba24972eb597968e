"""Figures and claims both measure the exponent of a power law here, so that they agree."""

import numpy as np
from numpy.typing import ArrayLike


def exponent(sizes: ArrayLike, values: ArrayLike) -> np.ndarray:
    """Fit a line on logarithmic axes by least squares, and return its slope. Sizes run along the last axis."""
    x, y = np.log(np.asarray(sizes, float)), np.log(np.asarray(values, float))
    centred = x - x.mean()
    return y @ centred / (centred @ centred)
