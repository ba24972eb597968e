kmeans1:
  _target_: baselines.kmeans.kmeans
  n_init: 1
  _look_: {label: 'K-means++, 1 start', colour: '#888888', marker: x, curve: kmeans, is_default: true, paper_label: KM++}
