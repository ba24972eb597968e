# Our fit in the time of a hurried SuperKMeans. Needs the rivals extra.
race_superkmeans_hurried:
  _target_: experiments.benchmarks.frontier.race
  rival: baselines.super_kmeans.super_kmeans
  settings: {passes: 3, rows_per_centre: 64}
  _look_:
    label: Ours, against a hurried SuperKMeans
    colour: '#B5D96B'
    marker: '>'
    curve: deadline
    rival: superkmeans_hurried
    family: superkmeans
