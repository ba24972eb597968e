estimator:
  _target_: experiments.adapters.estimator
  init: auto
  n_init: auto
  effort: 1.0
  tol: 0.0
  _look_: {label: RiemannianKMeans, colour: '#661100', marker: P, curve: effort, is_default: true}
