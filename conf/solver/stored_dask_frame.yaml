stored_dask_frame:
  _target_: experiments.benchmarks.storages.stored_as
  storage: dask_frame
