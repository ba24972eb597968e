dask_against_numpy:
  _target_: experiments.benchmarks.large.against_numpy
