# Needs the rivals extra.
superkmeans:
  _target_: baselines.super_kmeans.super_kmeans
  _look_: {label: SuperKMeans, colour: '#1B7F3B', marker: X, curve: superkmeans, is_default: true}
