# Our fit in the time of ten KMeans starts.
race_kmeans10:
  _target_: experiments.race.race
  rival: baselines.kmeans.kmeans
  settings: {n_init: 10}
