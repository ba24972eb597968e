kmeans10:
  _target_: baselines.kmeans.kmeans
  n_init: 10
  _look_: {label: 'K-means++, 10 starts', colour: '#000000', marker: x, curve: kmeans}
