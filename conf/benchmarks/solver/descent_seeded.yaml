# Ablation: one K-means++ start, Lloyd and Hartigan; no swaps.
descent_seeded:
  _target_: experiments.adapters.estimator
  init: k-means++
  n_init: 1
  effort: 0.0
  _look_: {label: One K-means++ + descent, colour: '#64A8F0', marker: v}
