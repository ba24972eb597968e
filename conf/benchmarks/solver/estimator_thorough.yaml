estimator_thorough:
  _target_: experiments.adapters.estimator
  init: auto
  n_init: auto
  effort: 3.0
  tol: 1.0  # No bound.
  _look_: {label: 'Ours, effort 3', colour: '#C071B8', marker: D, curve: effort}
