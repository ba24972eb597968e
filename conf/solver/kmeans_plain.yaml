kmeans_plain:
  _target_: baselines.plain_kmeans.plain_kmeans
