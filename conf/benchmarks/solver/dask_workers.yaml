dask_workers:
  _target_: experiments.benchmarks.large.one_and_two_workers
  n_rows: 6000000
  most_rows: ${budget.max_rows}
