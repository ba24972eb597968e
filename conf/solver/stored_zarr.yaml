stored_zarr:
  _target_: experiments.benchmarks.storages.stored_as
  storage: zarr
