# Our fit in the time of ten KMeans starts.
race_kmeans10:
  _target_: experiments.benchmarks.frontier.race
  rival: baselines.kmeans.kmeans
  settings: {n_init: 10}
  _look_:
    label: Ours, against ten KMeans starts
    colour: '#6B3333'
    marker: ^
    curve: deadline
    rival: kmeans10
    family: kmeans
