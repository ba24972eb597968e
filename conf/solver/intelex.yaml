# Needs the rivals extra.
intelex:
  _target_: baselines.kmeans.intelex
