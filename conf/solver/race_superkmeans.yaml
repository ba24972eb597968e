# Our time to reach the cost of superkmeans. Needs the rivals extra.
race_superkmeans:
  _target_: experiments.adapters.race
  rival: baselines.super_kmeans.super_kmeans
