# Our fit in the time of KMeans at its defaults, which is one start.
race_kmeans1:
  _target_: experiments.benchmarks.frontier.race
  rival: baselines.kmeans.kmeans
  settings: {n_init: 1}
  _look_:
    label: Ours, against one KMeans start
    colour: '#9E5F5F'
    marker: ^
    curve: deadline
    rival: kmeans1
    family: kmeans
