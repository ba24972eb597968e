# The default search. No bound is sought, beyond the outright proof.
estimator_unbounded:
  _target_: experiments.adapters.estimator
  init: auto
  n_init: auto
  effort: 1.0
  tol: 1.0
  _look_: {label: 'Ours, without the bound', colour: '#E4002B', marker: h, curve: effort}
