empty_columns:
  _target_: experiments.benchmarks.large.empty_columns
