kmeans1:
  _target_: baselines.kmeans.kmeans
  n_init: 1
