kmeans_same_time:
  _target_: experiments.benchmarks.known_optima.kmeans_in_our_time
  _look_: {label: 'K-means++, our time', colour: '#2FB5A5', marker: +}
