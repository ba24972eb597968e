# k-means-constrained with ten starts, for clusters of equal size.
kmeans_constrained:
  _target_: baselines.kmeans_constrained.kmeans_constrained
  n_init: 10
  _look_: {label: 'k-means-constrained, 10 starts', colour: '#1A1A2E', marker: x, curve: kmeans_constrained}
