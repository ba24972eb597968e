# Ablation: the bounds of `certify`, from the multipliers of the solved relaxation.
prices_multipliers:
  _target_: experiments.benchmarks.ablation.ascent_start
  multipliers: true
  _look_: {label: Prices from the multipliers, colour: '#2CA05A'}
