many_rows:
  _target_: experiments.benchmarks.large.many_rows
  n_rows: 2000000
  most_rows: ${budget.max_rows}
