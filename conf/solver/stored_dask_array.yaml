stored_dask_array:
  _target_: experiments.benchmarks.storages.stored_as
  storage: dask_array
