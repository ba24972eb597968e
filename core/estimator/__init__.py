"""This package holds the scikit-learn estimator and the stages of its `fit`."""

from core.estimator.kmeans import RiemannianKMeans  # Pickles of the releases name it here.

__all__ = ["RiemannianKMeans"]
