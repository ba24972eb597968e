only_prices:
  _target_: experiments.benchmarks.exact.one_bound
  bound: prices
  effort: 1.0
  _look_: {label: The price bound, colour: '#5FA832', marker: o, family: one_bound}
