kmeans_plain:
  _target_: baselines.plain_kmeans.plain_kmeans
  _look_: {label: K-means seeded by distance, colour: '#999933', marker: +}
