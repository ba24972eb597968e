# Ablation: one relaxation, Lloyd and Hartigan; no swaps.
descent_relaxed:
  _target_: experiments.adapters.estimator
  init: relaxation
  n_init: 1
  effort: 0.0
