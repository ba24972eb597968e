kmeans_predict:
  _target_: experiments.benchmarks.frontier.prediction
  ours: false
  _look_: {label: KMeans.predict, colour: '#7F8C2A'}
