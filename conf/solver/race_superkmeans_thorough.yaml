# Our fit in the time of a thorough SuperKMeans. Needs the rivals extra.
race_superkmeans_thorough:
  _target_: experiments.race.race
  rival: baselines.super_kmeans.super_kmeans
  settings: {passes: 25, rows_per_centre: 1024, share: 1.0}
