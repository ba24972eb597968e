# Our fit in the time of SuperKMeans at its defaults. Needs the rivals extra.
race_superkmeans:
  _target_: experiments.benchmarks.frontier.race
  rival: baselines.super_kmeans.super_kmeans
  settings: {}
  _look_:
    label: Ours, against SuperKMeans
    colour: '#8DBF2E'
    marker: '>'
    curve: deadline
    rival: superkmeans
    family: superkmeans
