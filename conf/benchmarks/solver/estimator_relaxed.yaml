# Ablation: every other start is a relaxation.
estimator_relaxed:
  _target_: experiments.adapters.estimator
  init: relaxation
  n_init: auto
  effort: 1.0
  tol: 0.0
  _look_: {label: 'Ours, relaxation starts', colour: '#E8590C', marker: s, curve: effort}
