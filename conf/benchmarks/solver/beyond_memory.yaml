beyond_memory:
  _target_: experiments.benchmarks.large.beyond_memory
  n_rows: 6000000
  limit_bytes: 768000000  # A quarter of the file, at 128 columns.
  most_rows: ${budget.max_rows}
