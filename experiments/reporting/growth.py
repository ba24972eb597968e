"""Power laws, measured in one way for a figure and for a claim."""

import numpy as np
from numpy.typing import ArrayLike


def slopes(sizes: ArrayLike, values: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """On logarithmic axes: between the two largest sizes, where fixed costs hide the least, and fitted to all.

    The sizes rise along the last axis of `values`.
    """
    x, y = np.log(np.asarray(sizes, float)), np.log(np.asarray(values, float))
    centred = x - x.mean()
    return (y[..., -1] - y[..., -2]) / (x[-1] - x[-2]), y @ centred / (centred @ centred)
