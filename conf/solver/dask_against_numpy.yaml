dask_against_numpy:
  _target_: experiments.benchmarks.dask_workers.against_numpy
