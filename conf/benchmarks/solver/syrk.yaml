syrk:
  _target_: experiments.benchmarks.speed.syrk
  _look_: {label: One product AᵀA, colour: '#A6A6A6'}
