"""These kernels find local maxima of the profit f(c) = Σ w_i (λ_i − ‖x_i − c‖²)₊. No proof rests on this file."""

from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array
from core.runtime.jit import helper, kernel


class TileArrays(NamedTuple):
    points: Array  # Of shape (tiles, d, width).
    corners: Array  # Of shape (2, d, tiles), with each tile's lowest and highest corner.
    weights: Array


@helper
def tile_distances(corners: Array, centre: Array, out: Array) -> None:
    """Write the squared distance from a centre to each tile's box."""
    for tile in range(len(out)):
        out[tile] = 0.0
    for j in range(len(centre)):
        place, low, high = centre[j], corners[0, j], corners[1, j]
        for tile in range(len(out)):
            below, above = low[tile] - place, place - high[tile]
            outside = below if below > above else above
            out[tile] += outside * outside if outside > 0 else 0.0


@helper
def row_distances(points: Array, tile: int, centre: Array, out: Array) -> None:
    """Write the squared distance from a centre to each row of a tile."""
    for i in range(len(out)):
        out[i] = 0.0
    for j in range(len(centre)):
        place = centre[j]
        for i in range(len(out)):
            out[i] += (points[tile, j, i] - place) ** 2


@kernel
def climb(
    tiles: TileArrays, prices: Array, dearest: Array, centres: Array, steps: int, max_profit: float
) -> tuple[Array, Array, int]:
    """Move each centre in place, up to `steps` times, to the mean of the rows that pay it.

    Where a profit ends above `max_profit`, those rows' prices are lowered in place until it does not. `dearest`
    is each tile's highest price. Return the profits before that, the paying weights, and the number of tiles visited.
    """
    points, corners, weights = tiles
    n_tiles, n_features, width = points.shape
    profits, masses, visits = np.zeros(len(centres)), np.zeros(len(centres)), 0
    apart, distances, paying, total = np.empty(n_tiles), np.empty(width), np.empty(width), np.empty(n_features)
    for index in range(len(centres)):
        centre = centres[index]
        for step in range(steps + 1):
            tile_distances(corners, centre, apart)
            profit = mass = 0.0
            for j in range(n_features):
                total[j] = 0.0
            visits += 1 + n_tiles // width
            for tile in range(n_tiles):
                if apart[tile] < dearest[tile]:
                    row_distances(points, tile, centre, distances)
                    visits, before = visits + 1, mass
                    for i in range(width):
                        payment = prices[tile, i] - distances[i]
                        weight = weights[tile, i] * (payment > 0)
                        paying[i] = weight
                        profit += weight * payment
                        mass += weight
                    for j in range(n_features if mass > before else 0):
                        moment = 0.0
                        for i in range(width):
                            moment += paying[i] * points[tile, j, i]
                        total[j] += moment
            profits[index], masses[index], shift = profit, mass, 0.0
            for j in range(n_features):
                shift += (total[j] - mass * centre[j]) ** 2
            if step == steps or shift <= 1e-15 * mass * profit:  # A step gains at least shift/mass.
                break
            for j in range(n_features):
                centre[j] = total[j] / mass
        if profits[index] > max_profit:
            cut = 1 - max_profit / profits[index]
            for tile in range(n_tiles):
                if apart[tile] < dearest[tile]:
                    row_distances(points, tile, centre, distances)
                    for i in range(width):
                        prices[tile, i] -= cut * max(prices[tile, i] - distances[i], 0.0)
    return profits, masses, visits


@kernel
def distinct(centres: Array, n_kept: int, radii: Array, groups: np.ndarray, quotas: np.ndarray) -> np.ndarray:
    """Beside the first `n_kept` centres, keep each later one that has no kept one within its squared radius.

    Each uses up one of its group's quota. `radii` and `groups` are for the later centres, as is the mask returned.
    """
    kept, chosen = np.arange(len(centres)), np.zeros(len(radii), dtype=np.bool_)
    count = n_kept
    for index in range(len(radii)):
        is_apart = quotas[groups[index]] > 0
        for other in range(count - 1, -1, -1):
            if not is_apart:
                break
            squared = 0.0
            for j in range(centres.shape[1]):
                squared += (centres[n_kept + index, j] - centres[kept[other], j]) ** 2
            is_apart = squared > radii[index]
        if is_apart:
            chosen[index], kept[count], count = True, n_kept + index, count + 1
            quotas[groups[index]] -= 1
    return chosen
