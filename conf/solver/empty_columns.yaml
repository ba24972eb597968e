empty_columns:
  _target_: experiments.benchmarks.in_memory.empty_columns
