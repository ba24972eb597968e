estimator_light:
  _target_: experiments.adapters.estimator
  init: auto
  n_init: auto
  effort: 0.3
  tol: 1.0  # No bound.
  _look_: {label: 'Ours, effort 0.3', colour: '#F06A25', marker: s, curve: effort}
