# Needs the rivals extra.
superkmeans:
  _target_: baselines.super_kmeans.super_kmeans
