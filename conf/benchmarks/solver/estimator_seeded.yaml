# Ablation: the same search without the relaxation.
estimator_seeded:
  _target_: experiments.adapters.estimator
  init: k-means++
  n_init: auto
  effort: 1.0
  tol: 0.0
  _look_: {label: 'Ours, K-means++ starts', colour: '#E377C2', marker: X, curve: effort}
