# Our fit in the time of KMeans at its defaults, which is one start.
race_kmeans1:
  _target_: experiments.race.race
  rival: baselines.kmeans.kmeans
  settings: {n_init: 1}
