"""ADMM's spectral step finds the nearest Z ⪰ 0 with Zq = q and tr Z = K, from an eigenspace that it carries along."""

import numpy as np

from core.runtime.threads import Workers

WORTH_THREADS = 400
"""A block of this many rows or more is worked on in two halves."""

_SPARE_SHARE, _SPARE = 0.15, 8  # Vectors kept below the level, so that those about to cross it are known.
_RESIDUAL_SHARE = 0.6  # Of the vectors, those that get a correction. All are no better, and at 0.3 the space is lost.
_DEPENDENT = 1e-4  # A squared length, below which a unit residual is taken to be in the span of the others.


class Subspace:
    """`vectors` are orthonormal columns, orthogonal to the unit vector `along`."""

    def __init__(self, guess: np.ndarray, along: np.ndarray, workers: Workers) -> None:
        self.along, self._workers = along, workers
        self.vectors = np.linalg.qr(np.column_stack([along, guess]))[0][:, 1:].astype(along.dtype)

    def project(self, target: np.ndarray, n_clusters: int) -> np.ndarray:
        """Return Y with Z = YYᵀ, after one Rayleigh–Ritz step on the vectors and their largest residuals."""
        vectors, dtype = self.vectors, target.dtype
        images = self.product(target, vectors)
        corner = vectors.T @ images
        extra = self._corrections(images - self.product(vectors, corner))
        basis = np.hstack([vectors, extra])
        count = len(corner)
        small = np.zeros((basis.shape[1],) * 2)
        small[:count, :count], small[count:] = corner, self.product(target, extra).T @ basis
        values, rotation = np.linalg.eigh(small)
        values, rotation = values[::-1], rotation[:, ::-1]
        level = ((np.cumsum(values) - (n_clusters - 1)) / np.arange(1, len(values) + 1)).max()
        rank = int(np.count_nonzero(values > level))
        kept = max(rank + int(_SPARE_SHARE * rank), n_clusters) + _SPARE
        self.vectors = self.product(basis, rotation[:, :kept].astype(dtype))
        return np.column_stack([self.vectors[:, :rank] * np.sqrt(values[:rank] - level).astype(dtype), self.along])

    def straighten(self) -> None:
        """Undo the drift from orthonormality, by a step of Newton and Schulz."""
        vectors = self.vectors - np.outer(self.along, self.along @ self.vectors)
        self.vectors = 1.5 * vectors - self.product(vectors, vectors.T @ vectors / 2)

    def product(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        result = np.empty((len(left), right.shape[1]), left.dtype)
        half = len(left) // 2
        halves = [slice(half), slice(half, None)] if len(left) >= WORTH_THREADS else [slice(None)]
        self._workers.map(lambda rows: np.matmul(left[rows], right, out=result[rows]), halves)
        return result

    def _corrections(self, residuals: np.ndarray) -> np.ndarray:
        """Return an orthonormal basis of the largest residuals, orthogonal to all that is known."""
        residuals -= np.outer(self.along, self.along @ residuals)
        lengths = np.sqrt(np.einsum("ij,ij->j", residuals, residuals))
        chosen = np.argsort(-lengths, kind="stable")[: max(int(_RESIDUAL_SHARE * len(lengths)), _SPARE)]
        extra = residuals.take(chosen, axis=1) / (lengths[chosen] + 1e-30)
        extra -= np.outer(self.along, self.along @ extra)
        extra -= self.product(self.vectors, self.vectors.T @ extra)
        squares, axes = np.linalg.eigh(extra.T @ extra)
        is_new = squares > _DEPENDENT
        return extra @ (axes[:, is_new] / np.sqrt(squares[is_new]))
