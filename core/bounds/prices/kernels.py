"""These kernels pass over the rows for the pool's problem. See `pool` for the mathematics."""

from typing import NamedTuple

import numpy as np

from core.bounds.prices.peaks import TileArrays, row_distances, tile_distances
from core.rows.arrays import Array, Labels
from core.runtime.jit import kernel

_MOST_ROOT_STEPS = 40
_ROOT_TOLERANCE = 1e-9


class Reach(NamedTuple):
    """Tile t can reach the centres `members[starts[t]:starts[t + 1]]`, at those rows of squared `distances`."""

    starts: Labels
    members: Labels
    distances: Array


class Terms(NamedTuple):
    anchor: Array  # λ⁰, tiled like the others.
    pull: Array  # κ
    band: Array  # ε


@kernel
def within_reach(tiles: TileArrays, reach: Array, farthest: Array, centres: Array) -> Reach:
    """List, for each tile, the centres that lie within the squared `reach` of one of its rows."""
    points, corners, _ = tiles
    n_tiles, _, width = points.shape
    apart, count = np.empty((len(centres), n_tiles)), 0
    for index in range(len(centres)):
        tile_distances(corners, centres[index], apart[index])
        for tile in range(n_tiles):
            count += apart[index, tile] < farthest[tile]
    starts, members, distances = np.zeros(n_tiles + 1, np.intp), np.zeros(count, np.intp), np.empty((count, width))
    count = 0
    for tile in range(n_tiles):
        for index in range(len(centres)):
            if apart[index, tile] < farthest[tile]:
                row_distances(points, tile, centres[index], distances[count])
                reached = 0
                for i in range(width):
                    reached += distances[count, i] < reach[tile, i]
                members[count] = index
                count += reached > 0
        starts[tile + 1] = count
    return Reach(starts, members[:count], distances[:count])


@kernel
def respond(
    first: int, end: int, reach: Reach, weights: Array, terms: Terms, shares: Array, prices: Array, slopes: Array
) -> tuple[float, Array, int]:
    """Solve each row's equation Σ_j y_j h′(λ − d_j) + κ(λ − λ⁰) = 1 for its price, from and into `prices`.

    `slopes` gets w over the slope of each equation. Return Φ(y), the smoothed profits and the number of tiles visited.
    """
    starts, members, distances = reach
    width = weights.shape[1]
    value, profits, visits = 0.0, np.zeros(len(shares)), 0
    price, sharpness, excess, slope = np.empty(width), np.empty(width), np.empty(width), np.empty(width)
    low, high = np.empty(width), np.empty(width)
    for tile in range(first // width, end // width):
        anchor, pull, band = terms.anchor[tile], terms.pull[tile], terms.band[tile]
        for i in range(width):
            price[i], sharpness[i], low[i], high[i] = prices[tile, i], 0.5 / band[i], -np.inf, np.inf
        for step in range(_MOST_ROOT_STEPS):
            for i in range(width):
                excess[i], slope[i] = 0.0, 0.0
            for entry in range(starts[tile], starts[tile + 1]):
                share = shares[members[entry]]
                for i in range(width):
                    served = (price[i] - distances[entry, i]) * sharpness[i] + 0.5
                    floored = served if served > 0 else 0.0
                    clipped = floored if floored < 1 else 1.0
                    excess[i] += share * clipped
                    slope[i] += share if clipped == served else 0.0
            visits += starts[tile + 1] - starts[tile] + 4
            unsettled = 0
            for i in range(width):
                error = excess[i] + pull[i] * (price[i] - anchor[i]) - 1
                slope[i] = slope[i] * sharpness[i] + pull[i]
                if abs(error) > _ROOT_TOLERANCE and step < _MOST_ROOT_STEPS - 1:
                    # The slope is at least κ, so the root lies within error/κ. Newton's step, or else bisection.
                    if error > 0:
                        high[i], low[i] = price[i], max(low[i], price[i] - 1.000001 * error / pull[i])
                    else:
                        low[i], high[i] = price[i], min(high[i], price[i] - 1.000001 * error / pull[i])
                    guess = price[i] - error / slope[i]
                    price[i] = guess if low[i] < guess < high[i] else (low[i] + high[i]) / 2
                    unsettled += 1
            if not unsettled:
                break
        for i in range(width):
            prices[tile, i], slopes[tile, i] = price[i], weights[tile, i] / slope[i]
            value += weights[tile, i] * (price[i] - pull[i] / 2 * (price[i] - anchor[i]) ** 2)
        for entry in range(starts[tile], starts[tile + 1]):
            profit = 0.0
            for i in range(width):
                payment = price[i] - distances[entry, i]
                served = payment * sharpness[i] + 0.5
                floored = served if served > 0 else 0.0
                profit += weights[tile, i] * (band[i] * floored * floored if floored < 1 else payment)
            profits[members[entry]] += profit
            value -= shares[members[entry]] * profit
    return value, profits, visits


@kernel
def curvature(
    first: int, end: int, reach: Reach, terms: Terms, prices: Array, slopes: Array, order: int, span: int
) -> tuple[Array, int]:
    """Return ∇²Φ = Σ_i w_i a_i a_iᵀ/slope_i with a_ij = h′(λ_i − d_ij), and how many products of two tiles it took.

    Entry (j, l) is at [j, l − j], which is LAPACK's band storage. No tile's members are `span` or more apart.
    """
    starts, members, distances = reach
    width = prices.shape[1]
    hessian, count = np.zeros((order, span)), 0
    block, serving = np.empty((order, width)), np.zeros(order, np.intp)
    root, sharpness = np.empty(width), np.empty(width)
    for tile in range(first // width, end // width):
        for i in range(width):
            root[i], sharpness[i] = np.sqrt(slopes[tile, i]), 0.5 / terms.band[tile, i]
        height = 0
        for entry in range(starts[tile], starts[tile + 1]):
            total = 0.0
            for i in range(width):
                served = (prices[tile, i] - distances[entry, i]) * sharpness[i] + 0.5
                floored = served if served > 0 else 0.0
                scaled = root[i] * (floored if floored < 1 else 1.0)
                block[height, i] = scaled
                total += scaled
            serving[height] = members[entry]
            height += total > 0
        if height:
            products = np.dot(block[:height], block[:height].T)
            for row in range(height):
                for column in range(row, height):
                    hessian[serving[row], serving[column] - serving[row]] += products[row, column]
            count += height * height
    return hessian, count
