# Ablation: the bounds of `certify`, from the prices that the partition suggests.
prices_own:
  _target_: experiments.benchmarks.ablation.ascent_start
  multipliers: false
  _look_: {label: Prices from the partition, colour: '#1F4E9E'}
