"""The scikit-learn estimator, the stages of its `fit`, and `choose_k`."""

from core.estimator.kmeans import RiemannianKMeans  # Pickles of the releases name it here.

__all__ = ["RiemannianKMeans"]
