# k-means-constrained with one start, for clusters of equal size.
kmeans_constrained1:
  _target_: baselines.kmeans_constrained.kmeans_constrained
  n_init: 1
