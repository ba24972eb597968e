# Our fit in the time of a thorough SuperKMeans. Needs the rivals extra.
race_superkmeans_thorough:
  _target_: experiments.benchmarks.frontier.race
  rival: baselines.super_kmeans.super_kmeans
  settings: {passes: 25, rows_per_centre: 1024, share: 1.0}
  _look_:
    label: Ours, against a thorough SuperKMeans
    colour: '#55801A'
    marker: '>'
    curve: deadline
    rival: superkmeans_thorough
    family: superkmeans
