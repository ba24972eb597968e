kmeans100:
  _target_: baselines.kmeans.kmeans
  n_init: 100
  _look_: {label: 'K-means++, 100 starts', colour: '#4B3FC4', marker: +, curve: kmeans}
