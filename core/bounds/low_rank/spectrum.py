"""The leading eigenvalues of a centred G + B are bounded from above, in time linear in n.

G + B = WCWᵀ, where W holds the data and the factors as columns and C pairs them. If WᵀW = LLᵀ, the nonzero
eigenvalues are those of LᵀCL. The computed WᵀW is first inflated past its roundoff. That amounts to
adding rows to W, which by interlacing can only raise the leading eigenvalues.
"""

import numpy as np
from scipy.linalg import cholesky

from core.bounds.low_rank.factors import Factors, partners
from core.bounds.low_rank.residuals import Residuals
from core.rows.arrays import EPSILON, Array
from core.runtime.threads import interruptibly


class Spectrum:
    """These are the eigenvalues of J(G + B)J, or with `within` of P(G + B)P, where P centres each cluster on its own.

    `values` are in rising order, and include an allowance for roundoff. `total` is 1ᵀB1/n, `gain` an upper
    bound on ‖B‖, and `sums` holds the sum of each factor row.
    """

    def __init__(self, partition: Residuals, factors: Factors, within: bool = False) -> None:
        self._partition = partition
        self.blocks = [block.reshape(-1, block.shape[2]) for block in factors]
        self.partners = partners(partition.n_clusters, factors[0].shape[1])
        self.sums = np.concatenate(
            [(block * root).sum(axis=1) for block, root in zip(self.blocks, partition.roots, strict=True)]
        )
        self._norms = np.sqrt(np.concatenate([np.einsum("ji,ji->j", block, block) for block in self.blocks]))
        self.total = float(self.sums @ self.sums[self.partners]) / partition.total_mass
        self.gain = float(self._norms @ self._norms[self.partners])
        has_few_rows = partition.n_samples <= partition.n_features + len(self.sums)
        matrix = self._full_matrix(within) if has_few_rows else self._small_matrix(within)
        size = self.gain + (partition.cost if within else partition.scatter)
        allowance = 8 * EPSILON * (len(matrix) + partition.n_features) * size
        self.values = interruptibly(np.linalg.eigvalsh, matrix) + allowance

    def _full_matrix(self, within: bool) -> Array:
        partition = self._partition
        rows = np.vstack(partition.scaled) if within else partition.centred_rows()
        matrix = rows @ rows.T
        edges = np.r_[0, np.cumsum(partition.sizes)]
        factors = [block.reshape(partition.n_clusters - 1, -1, block.shape[1]) for block in self.blocks]
        if within:
            factors = [
                block - (block @ root / mass)[:, :, None] * root
                for block, root, mass in zip(factors, partition.roots, partition.masses, strict=True)
            ]
        for a in range(partition.n_clusters):
            for b in range(a):
                block = factors[a][b].T @ factors[b][a - 1]
                matrix[edges[a] : edges[a + 1], edges[b] : edges[b + 1]] += block
                matrix[edges[b] : edges[b + 1], edges[a] : edges[a + 1]] += block.T
        return double_centre(matrix, partition.all_roots)

    def _small_matrix(self, within: bool) -> Array:
        partition = self._partition
        n_features, height = partition.n_features, len(self.blocks[0])
        order = n_features + len(self.sums)
        gram = np.zeros((order, order))
        gram[:n_features, :n_features] = partition.within_gram if within else partition.gram
        for cluster, (block, residuals) in enumerate(zip(self.blocks, partition.scaled, strict=True)):
            own = slice(n_features + cluster * height, n_features + (cluster + 1) * height)
            sums = self.sums[cluster * height : (cluster + 1) * height]
            gram[own, own] = block @ block.T
            gram[own, :n_features] = block @ residuals
            if within:
                gram[own, own] -= np.outer(sums, sums / partition.masses[cluster])
            else:
                gram[own, :n_features] += np.outer(sums, partition.centres[cluster])
        if not within:
            gram[n_features:, n_features:] -= np.outer(self.sums, self.sums / partition.total_mass)

        # Entry (i, j) errs by at most γ‖w_i‖‖w_j‖, so the error is below γ·order·diag(‖w_i‖²) as a matrix.
        squared_norms = np.r_[gram.diagonal()[:n_features], self._norms**2]
        gamma = 4 * EPSILON * (partition.sizes.max() + order)
        gram[np.diag_indices(order)] += gamma * order * squared_norms + 1e-280
        root = cholesky(gram, lower=True, overwrite_a=True)
        return root.T @ root[np.r_[np.arange(n_features), n_features + self.partners]]


def double_centre(matrix: Array, roots: Array) -> Array:
    """Turn a symmetric M into JMJ in place, for J = I − ssᵀ/sᵀs."""
    direction = roots / np.linalg.norm(roots)
    image = matrix @ direction
    image -= direction @ image / 2 * direction
    matrix -= np.outer(direction, image)
    matrix -= np.outer(image, direction)
    return matrix


def bound_from(partition: Residuals, total: float, values: Array) -> float:
    """Return tr G − 1ᵀB1/n − the K − 1 largest eigenvalues, less the roundoff of those sums and of the residuals."""
    leading = float(np.maximum(values[1 - partition.n_clusters :], 0).sum())
    terms = partition.n_samples + partition.n_features + partition.n_clusters**2
    return partition.scatter - total - leading - 16 * EPSILON * terms * (partition.scatter + abs(total))


def principal_bound(partition: Residuals) -> float:
    """Return the bound for B = 0, which is the scatter that K − 1 principal components leave."""
    if partition.n_features > partition.n_samples:
        rows = partition.centred_rows()
        gram = rows @ rows.T
    else:
        gram = partition.gram
    allowance = 8 * EPSILON * (partition.n_samples + partition.n_features) * partition.scatter
    return bound_from(partition, 0.0, interruptibly(np.linalg.eigvalsh, gram) + allowance)
