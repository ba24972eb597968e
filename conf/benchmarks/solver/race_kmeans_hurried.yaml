# Our fit in the time of KMeans with five passes.
race_kmeans_hurried:
  _target_: experiments.benchmarks.frontier.race
  rival: baselines.kmeans.kmeans
  settings: {n_init: 1, passes: 5}
  _look_:
    label: Ours, against a hurried KMeans
    colour: '#C49A9A'
    marker: ^
    curve: deadline
    rival: kmeans_hurried
    family: kmeans
