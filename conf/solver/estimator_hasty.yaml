# The seeds alone: the clock has run out before the first descent.
estimator_hasty:
  _target_: experiments.adapters.estimator
  init: auto
  n_init: 1
  effort: 0.0
  max_time: 0.001
  tol: 1.0  # No bound.
