# k-means-constrained with ten starts, for clusters of equal size.
kmeans_constrained:
  _target_: baselines.kmeans_constrained.kmeans_constrained
  n_init: 10
