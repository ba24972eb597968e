# The schedule of the authors' code.
carson_authors:
  _target_: baselines.carson.carson
  penalties: null
  max_iter: 10000
