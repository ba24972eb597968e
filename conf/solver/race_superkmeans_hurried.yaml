# Our fit in the time of a hurried SuperKMeans. Needs the rivals extra.
race_superkmeans_hurried:
  _target_: experiments.race.race
  rival: baselines.super_kmeans.super_kmeans
  settings: {passes: 3, rows_per_centre: 64}
