estimator_quick:
  _target_: experiments.adapters.estimator
  init: auto
  n_init: 1
  effort: 0.0
  tol: 1.0  # No bound.
  _look_: {label: 'Ours, effort 0, one start', colour: '#F2A900', marker: o, curve: effort}
