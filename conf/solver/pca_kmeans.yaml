pca_kmeans:
  _target_: baselines.kmeans.pca_kmeans
  n_init: 10
