pca_kmeans:
  _target_: baselines.kmeans.pca_kmeans
  n_init: 10
  _look_: {label: 'PCA, then K-means++', colour: '#5B6FD6', marker: '1'}
