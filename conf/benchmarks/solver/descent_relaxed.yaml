# Ablation: one relaxation, Lloyd and Hartigan; no swaps.
descent_relaxed:
  _target_: experiments.adapters.estimator
  init: relaxation
  n_init: 1
  effort: 0.0
  _look_: {label: One relaxation + descent, colour: '#C9A400', marker: ^}
