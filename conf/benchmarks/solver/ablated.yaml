# The estimator's search, without a bound. `without` switches off one of its mechanisms, which +exp=ablation lists.
ablated:
  _target_: experiments.benchmarks.ablation.ablated
  without: null
  _look_: {label: 'Our search, less one mechanism', colour: '#7B3F00'}
