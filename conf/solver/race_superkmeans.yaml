# Our fit in the time of SuperKMeans at its defaults. Needs the rivals extra.
race_superkmeans:
  _target_: experiments.race.race
  rival: baselines.super_kmeans.super_kmeans
  settings: {}
