stored_dask_frame:
  _target_: experiments.benchmarks.large.stored_as
  storage: dask_frame
  _look_: {family: storage}
