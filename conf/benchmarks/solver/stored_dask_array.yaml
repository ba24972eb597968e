stored_dask_array:
  _target_: experiments.benchmarks.large.stored_as
  storage: dask_array
  _look_: {family: storage}
