# k-means-constrained with one start, for clusters of equal size.
kmeans_constrained1:
  _target_: baselines.kmeans_constrained.kmeans_constrained
  n_init: 1
  _look_: {label: 'k-means-constrained, 1 start', colour: '#4F9DC4', marker: +, curve: kmeans_constrained}
