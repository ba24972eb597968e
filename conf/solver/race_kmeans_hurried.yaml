# Our fit in the time of KMeans with five passes.
race_kmeans_hurried:
  _target_: experiments.race.race
  rival: baselines.kmeans.kmeans
  settings: {n_init: 1, passes: 5}
