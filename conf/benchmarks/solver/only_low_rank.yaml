only_low_rank:
  _target_: experiments.benchmarks.exact.one_bound
  bound: low_rank
  effort: 1.0
  _look_: {label: The low-rank bound, colour: '#9467BD', marker: ^, family: one_bound}
