# The least that `fit` does: seeds from a small sample, and one pass for the labels.
estimator_hasty:
  _target_: experiments.adapters.estimator
  init: auto
  n_init: 1
  effort: 0.0
  max_time: 0.001
  tol: 1.0  # No bound.
  _look_: {label: 'Ours, with no time at all', colour: '#D9C66B', marker: v, curve: effort}
