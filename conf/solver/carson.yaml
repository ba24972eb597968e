# The paper's penalties.
carson:
  _target_: baselines.carson.carson
  penalties: [0, 1.0e+4, 1.0e+6, 1.0e+7]
  max_iter: 10000
