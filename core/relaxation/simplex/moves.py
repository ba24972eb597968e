"""These passes over the rows move P along a step, and back to h = 0. The layout is that of `kernels`."""

import numpy as np

from core.relaxation.simplex.kernels import dot, invert_diagonal, subtract_weighted_mean, tile_at
from core.rows.arrays import Array
from core.runtime.jit import kernel
from core.runtime.threads import TILE

_SMALLEST_RATIO = 1e-4  # A floor on ρ. Without it an entry that only the barrier holds could grow without bound.
_LARGEST_RATIO = 100.0  # A ceiling on ρ. Without it an entry that is sent below zero would take many steps to return.


@kernel
def _normalise(scaled: Array, out: Array, sums: Array) -> None:
    """Write the rows divided by their totals, and add each column's m and ‖p‖² to `sums`."""
    inverse = np.zeros(scaled.shape[1])
    for k in range(len(scaled)):
        for i in range(len(inverse)):
            inverse[i] += scaled[k, i]
    for i in range(len(inverse)):
        inverse[i] = 1 / inverse[i]
    for k in range(len(scaled)):
        mass = square = 0.0
        for i in range(len(inverse)):
            value = scaled[k, i] * inverse[i]
            out[k, i] = value
            mass += value
            square += value * value
        sums[0, k] += mass
        sums[1, k] += square


@kernel
def along_step(
    first: int, end: int, points: Array, step: Array, length: float, shift: float, curvature: Array, out: Array
) -> Array:
    """Multiply each entry by the y > 0 with (1 − 1/y) + ρ(y − 1) = (1 + ρ)x, x = length·Δ/p, and normalise the rows.

    That is the entry's own Newton equation with the barrier left exact. ρ = p(λ + 2αp/m)/μ is the rest of its
    diagonal over the barrier's; `shift` is λ/μ and `curvature` 2α/(mμ). Return each column's m and ‖p‖².
    """
    rank = len(curvature)
    sums = np.zeros((2, rank))
    for start in range(first, end, TILE):
        p, delta = tile_at(points, rank, start, end), tile_at(step, rank, start, end)
        scaled = np.empty(p.shape)
        for k in range(rank):
            column_curvature = curvature[k]
            for i in range(p.shape[1]):
                value = p[k, i]
                ratio = min(max(value * (shift + value * column_curvature), _SMALLEST_RATIO), _LARGEST_RATIO)
                linear = (1 + ratio) * length * delta[k, i] + (ratio - 1) * value
                root = abs(linear) + np.sqrt(linear * linear + 4 * ratio * value * value)
                scaled[k, i] = (root if linear > 0 else 4 * value * value) / (2 * (ratio if linear > 0 else root))
        _normalise(scaled, tile_at(out, rank, start, end), sums)
    return sums


@kernel
def trace_direction(
    first: int, end: int, points: Array, sums: Array, mu: float, shift: float, curvature: Array, out: Array
) -> Array:
    """Write Δ = |W|∇h at the point whose m and ‖p‖² are `sums`. Return each column's ΣΔ, ΣpΔ and ΣΔ²."""
    rank = len(curvature)
    changes = np.zeros((3, rank))
    for start in range(first, end, TILE):
        p, delta = tile_at(points, rank, start, end), tile_at(out, rank, start, end)
        w = np.empty(p.shape)
        invert_diagonal(p, mu, shift, curvature, w)
        for k in range(rank):
            scale, offset = 2 / sums[0, k], sums[1, k] / sums[0, k] ** 2
            for i in range(p.shape[1]):
                w[k, i] = abs(w[k, i])
                delta[k, i] = scale * p[k, i] - offset
        subtract_weighted_mean(delta, w)
        for k in range(rank):
            total = 0.0
            for i in range(p.shape[1]):
                delta[k, i] *= w[k, i]
                total += delta[k, i]
            changes[0, k] += total
            changes[1, k] += dot(delta[k], p[k])
            changes[2, k] += dot(delta[k], delta[k])
    return changes


@kernel
def along_line(first: int, end: int, points: Array, rank: int, direction: Array, length: float) -> Array:
    """Add length·Δ to P, but an entry that would lose over half follows a hyperbola. Return m and ‖p‖²."""
    sums = np.zeros((2, rank))
    for start in range(first, end, TILE):
        p, delta = tile_at(points, rank, start, end), tile_at(direction, rank, start, end)
        scaled = np.empty(p.shape)
        for k in range(rank):
            for i in range(p.shape[1]):
                value, change = p[k, i], length * delta[k, i]
                scaled[k, i] = value + change if 2 * change > -value else -value * value / (4 * change)
        _normalise(scaled, p, sums)
    return sums
