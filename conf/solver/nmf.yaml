nmf:
  _target_: baselines.nmf.nmf
  step: 1.0e-6
  max_iter: 50000
