estimator:
  _target_: experiments.adapters.estimator
  init: relaxation
  n_init: auto
  effort: 1.0
