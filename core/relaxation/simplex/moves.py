"""These passes over the rows move P along a step, and find the step back to h = 0. The layout is that of `kernels`."""

import numpy as np

from core.relaxation.simplex.kernels import Diagonal, dot, invert_diagonal, solve_rows, tile_at
from core.rows.arrays import Array
from core.runtime.jit import kernel
from core.runtime.threads import TILE

_SMALLEST_RATIO = 1e-4  # A floor on ρ. Without it an entry that only the barrier holds could grow without bound.
_LARGEST_RATIO = 100.0  # A ceiling on ρ. Without it an entry that is sent below zero would take many steps to return.


@kernel
def along_step(first: int, end: int, points: Array, step: Array, diagonal: Diagonal, out: Array) -> Array:
    """Multiply each entry by the y > 0 with (1 − 1/y) + ρ(y − 1) = (1 + ρ)Δ/p, and normalise the rows.

    That is the entry's own Newton equation with the barrier left exact. ρ = p(λ + 2αp/m)/μ is the rest of its
    diagonal over the barrier's. Return each column's m and ‖p‖².
    """
    sums = np.zeros((2, points.shape[1]))
    for start in range(first, end, TILE):
        p, delta, moved = tile_at(points, start), tile_at(step, start), tile_at(out, start)
        totals = np.zeros(p.shape[1])
        for k in range(len(p)):
            shift, curvature = diagonal.shift / diagonal.mu, diagonal.curvature[k] / diagonal.mu
            for i in range(len(totals)):
                value = p[k, i]
                ratio = min(max(value * (shift + value * curvature), _SMALLEST_RATIO), _LARGEST_RATIO)
                linear = (1 + ratio) * delta[k, i] + (ratio - 1) * value
                root = abs(linear) + np.sqrt(linear * linear + 4 * ratio * value * value)
                moved[k, i] = (root if linear > 0 else 4 * value * value) / (2 * (ratio if linear > 0 else root))
                totals[i] += moved[k, i]
        for k in range(len(p)):
            mass = 0.0
            for i in range(len(totals)):
                moved[k, i] /= totals[i]
                mass += moved[k, i]
            sums[0, k] += mass
            sums[1, k] += dot(moved[k], moved[k])
    return sums


@kernel
def trace_direction(first: int, end: int, points: Array, sums: Array, diagonal: Diagonal, out: Array) -> float:
    """Write Δ = |W|∇h at the point whose m and ‖p‖² are `sums`, and return the slope ⟨∇h, Δ⟩."""
    slope = 0.0
    for start in range(first, end, TILE):
        p, delta = tile_at(points, start), tile_at(out, start)
        w, normal = np.empty(p.shape), np.empty(p.shape)
        invert_diagonal(p, diagonal, w)
        for k in range(len(p)):
            scale, offset = 2 / sums[0, k], sums[1, k] / sums[0, k] ** 2
            for i in range(p.shape[1]):
                w[k, i] = abs(w[k, i])
                delta[k, i] = normal[k, i] = scale * p[k, i] - offset
        solve_rows(delta, w)
        slope += dot(normal.ravel(), delta.ravel())
    return slope
